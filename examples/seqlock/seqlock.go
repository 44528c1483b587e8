// Package seqlock is the Linux reader-writer mechanism, as in Section 7.1.1 of
// Smith and Winter.
//
// It is linearizable. But if a writer is never scheduled again after making the
// counter odd, a reader spins for ever: a livelock, which breaks Constraint 4
// and trace refinement. With --fair the writer must go on, and both hold.
package seqlock

import (
	"sync"
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

// Pair is two values that are written and read together.
//
//linrefine:spec
type Pair struct{ x1, x2 int32 }

func (p *Pair) Write(d1, d2 int32) { p.x1, p.x2 = d1, d2 }

func (p *Pair) Read() (int32, int32) { return p.x1, p.x2 }

// Seqlock lets readers take no lock. They retry if a write overlapped them.
//
//linrefine:impl
type Seqlock struct {
	writer sync.Mutex
	c      atomic.Uint32 // odd while a write is in progress
	x1, x2 atomic.Int32
}

func (s *Seqlock) Write(d1, d2 int32) {
	s.writer.Lock()
	s.c.Add(1)
	s.x1.Store(d1)
	s.x2.Store(d2)
	s.c.Add(1)
	model.Observe() // readers can see the new pair from here
	s.writer.Unlock()
}

func (s *Seqlock) Read() (int32, int32) {
	for {
		c0 := s.c.Load()
		if c0%2 != 0 {
			continue // wait for the writer
		}
		d1 := s.x1.Load()
		d2 := s.x2.Load()
		if s.c.Load() == c0 {
			model.Observe(d1, d2) // no write began since c0 was read
			return d1, d2
		}
	}
}
