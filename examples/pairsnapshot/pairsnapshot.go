// Package pairsnapshot is the pair snapshot of Qadeer, Sezgin and Tasiran
// ("Back and Forth: Prophecy Variables for Static Verification of Concurrent
// Programs").
//
// Read takes x, then y, and checks by a version that x has not changed. Its
// linearization point is the read of y, but only if that later check passes.
package pairsnapshot

import "github.com/linrefine/linrefine/model"

//linrefine:spec
type Pair struct{ x, y int }

func (p *Pair) WriteX(v int)     { p.x = v }
func (p *Pair) WriteY(v int)     { p.y = v }
func (p *Pair) Read() (x, y int) { return p.x, p.y }

// A cell is read and written as one word.
type cell struct{ value, version int }

func (c *cell) store(v int) { model.Atomic(func() { *c = cell{v, c.version + 1} }) }

func (c *cell) load() (now cell) {
	model.Atomic(func() { now = *c })
	return now
}

// Snapshot's writer makes four calls, enough to change x and change it back
// around two values of y.
//
//linrefine:impl threads=2 ops=4 setup='WriteX(1)' roles='Read | WriteX, WriteY'
type Snapshot struct{ x, y cell }

func (s *Snapshot) WriteX(v int) { s.x.store(v) }
func (s *Snapshot) WriteY(v int) { s.y.store(v) }

func (s *Snapshot) Read() (int, int) {
	x, y := s.x.load(), s.y.load()
	for s.x.load().version != x.version {
		x, y = s.x.load(), s.y.load() // retry: x was written meanwhile
	}
	return x.value, y.value
}

// Broken compares values, and misses a change that was undone.
type Broken struct{ Snapshot }

func (s *Broken) Read() (int, int) {
	for {
		if x, y := s.x.load(), s.y.load(); s.x.load().value == x.value {
			return x.value, y.value
		}
	}
}
