// Package broadcast is a semaphore that adds a permit and broadcasts outside
// the lock.
//
// Both can fall between a waiter's test and its Wait, and then it sleeps beside
// a free permit. No call returns a wrong result: this is a hang.
package broadcast

import (
	"sync"
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

//linrefine:spec
type Permits struct{ free int }

func (p *Permits) Release() { p.free++ }

func (p *Permits) Acquire() {
	model.Await(func() bool { return p.free > 0 })
	p.free--
}

//linrefine:impl threads=2 ops=2 strict
type Semaphore struct {
	free    atomic.Int32
	changed *sync.Cond
}

func NewSemaphore() *Semaphore { return &Semaphore{changed: sync.NewCond(new(sync.Mutex))} }

func (s *Semaphore) Acquire() {
	s.changed.L.Lock()
	for s.free.Load() == 0 {
		s.changed.Wait()
	}
	s.free.Add(-1)
	s.changed.L.Unlock()
}

func (s *Semaphore) Release() {
	s.free.Add(1) // the bug: a waiter may be between its test and its Wait
	s.changed.Broadcast()
}

// Repaired adds the permit under the lock. The broadcast may then stay outside.
type Repaired struct{ *Semaphore }

func NewRepaired() *Repaired { return &Repaired{NewSemaphore()} }

func (s *Repaired) Release() {
	s.changed.L.Lock()
	s.free.Add(1)
	s.changed.L.Unlock()
	s.changed.Broadcast()
}
