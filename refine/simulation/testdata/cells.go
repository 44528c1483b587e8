// Package cells has small objects whose points are hard to find, or wrongly claimed.
package cells

import (
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

//linrefine:spec
type Spec struct{ x, y int32 }

func (s *Spec) SetX()         { s.x = 1 }
func (s *Spec) Either() int32 { return s.x | s.y }

type bits struct{ x, y atomic.Int32 }

func (c *bits) SetX() { c.x.Store(1) }

// ByLocal has no branch: only the value of x says that Either has taken effect.
//
//linrefine:impl spec=Flip scenario='Flip(); Flip(); Flip() | Either()'
type ByLocal struct{ x atomic.Int32 }

type Flip struct{ x int32 }

func (s *Flip) Flip()         { s.x = 1 - s.x }
func (s *Flip) Either() int32 { return s.x }

func (c *ByLocal) Flip() { model.Atomic(func() { c.x.Store(1 - c.x.Load()) }) }

func (c *ByLocal) Either() int32 {
	x := c.x.Load()
	return x | c.x.Load()
}

// ByShared leaves its first result in shared memory, where it cannot see it.
//
//linrefine:impl spec=Flip scenario='Flip(); Flip(); Flip() | Either()'
type ByShared struct{ x, y atomic.Int32 }

func (c *ByShared) Flip() { model.Atomic(func() { c.x.Store(1 - c.x.Load()) }) }

func (c *ByShared) Either() (x int32) {
	model.Atomic(func() { c.y.Store(c.x.Load()) })
	model.Atomic(func() { x = c.y.Load() | c.x.Load() })
	return x
}

//linrefine:abstraction
func (c *ByShared) abs() Flip { return Flip{c.x.Load()} }

// MarkedLate is observed a step after it has taken effect.
type MarkedLate struct{ bits }

func (c *MarkedLate) Either() int32 {
	x := c.x.Load()
	c.y.Load()
	model.Observe(x)
	return x
}

type Crossed struct{ x, y int32 }

func (s *Crossed) SetY()           { s.y = 1 }
func (s *Crossed) SetXGetY() int32 { s.x = 1; return s.y }

// Disturbed is linearizable at its read, but abs makes it take effect at its
// write, after which another thread can still change its result.
type Disturbed struct{ x, y atomic.Int32 }

func (c *Disturbed) SetY()           { c.y.Store(1) }
func (c *Disturbed) SetXGetY() int32 { c.x.Store(1); return c.y.Load() }

//linrefine:abstraction
func (c *Disturbed) abs() Crossed { return Crossed{c.x.Load(), c.y.Load()} }
