// Package mpmcring is a bounded queue for many producers and consumers, in the
// style of Vyukov's ring.
//
// A call claims a position by compare-and-swap, and a stamp in each slot says
// which position may use it next. A slot that is not ready may just be in use,
// so the ring answers full or empty only when the other end's counter agrees.
package mpmcring

import (
	"runtime"
	"sync/atomic"
)

const size = 2

// A slot is free for position p when its stamp is p, and filled when it is p+1.
type slot struct {
	stamp atomic.Uint32
	value int
}

//linrefine:impl spec=bounded-queue:2 threads=2 ops=3
type Ring struct {
	head, tail atomic.Uint32
	slots      [size]slot
}

func NewRing() *Ring {
	r := new(Ring)
	for i := range r.slots {
		r.slots[i].stamp.Store(uint32(i))
	}
	return r
}

func (r *Ring) Offer(v int) bool {
	for {
		p := r.tail.Load()
		s := &r.slots[p%size]
		if s.stamp.Load() == p && r.tail.CompareAndSwap(p, p+1) {
			s.value = v
			s.stamp.Store(p + 1)
			return true
		}
		if r.head.Load()+size == p {
			return false
		}
		runtime.Gosched() // retry: a lost race, or a Poll is still reading the slot
	}
}

func (r *Ring) Poll() (int, bool) {
	for {
		p := r.head.Load()
		if v, ok := r.take(p); ok || r.tail.Load() == p {
			return v, ok
		}
		runtime.Gosched() // retry: a lost race, or an Offer is still filling the slot
	}
}

// take removes the element at position p, if it is there and still the oldest.
func (r *Ring) take(p uint32) (v int, ok bool) {
	s := &r.slots[p%size]
	if s.stamp.Load() != p+1 || !r.head.CompareAndSwap(p, p+1) {
		return 0, false
	}
	v, s.value = s.value, 0
	s.stamp.Store(p + size)
	return v, true
}

// Broken trusts the stamp alone. One slow Offer makes it answer empty, although
// a later Offer has returned.
type Broken struct{ *Ring }

func NewBroken() *Broken { return &Broken{NewRing()} }

func (r *Broken) Poll() (int, bool) {
	for {
		p := r.head.Load()
		if v, ok := r.take(p); ok || r.slots[p%size].stamp.Load() == p {
			return v, ok
		}
	}
}
