// Package ticketlock is a ticket lock: a thread draws the next number and
// spins until that number is served.
package ticketlock

import (
	"runtime"
	"sync/atomic"
)

// Lock's client unlocks only what it has locked, since anything else is
// undefined and would excuse every behaviour.
//
//linrefine:impl spec=lock scenario='Lock(); Unlock(); Lock(); Unlock() | Lock(); Unlock() | Lock(); Unlock()'
type Lock struct {
	next, serving atomic.Uint32
}

func (l *Lock) Lock() { l.await(l.next.Add(1) - 1) }

func (l *Lock) await(ticket uint32) {
	for l.serving.Load() != ticket {
		runtime.Gosched() // retry: an earlier ticket is being served
	}
}

// Unlock needs no read-modify-write, as only the holder writes serving.
func (l *Lock) Unlock() { l.serving.Store(l.serving.Load() + 1) }

// Broken draws in two steps, so two threads can hold the same ticket.
type Broken struct{ lock Lock }

func (b *Broken) Lock() {
	ticket := b.lock.next.Load()
	b.lock.next.Store(ticket + 1)
	b.lock.await(ticket)
}

func (b *Broken) Unlock() { b.lock.Unlock() }
