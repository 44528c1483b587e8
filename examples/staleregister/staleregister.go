// Package staleregister is a register that is sequentially consistent, but
// neither linearizable nor quiescently consistent.
//
// A thread may read its own copy long after another has written. That read can
// be ordered before the write, but only against real time.
package staleregister

import (
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

//linrefine:spec
type Register struct{ value int32 }

func (r *Register) Write(v int32) { r.value = v }

func (r *Register) Read() int32 { return r.value }

// Cached writes through, and refreshes a thread's copy only now and then.
//
//linrefine:impl threads=2 ops=2
type Cached struct {
	value  atomic.Int32
	copies []int32 // by thread
}

func NewCached() *Cached { return &Cached{copies: make([]int32, model.Threads())} }

func (c *Cached) Write(v int32) {
	c.value.Store(v)
	c.copies[model.Thread()] = v
}

func (c *Cached) Read() int32 {
	if model.Choose(2) == 0 {
		c.copies[model.Thread()] = c.value.Load()
	}
	return c.copies[model.Thread()]
}
