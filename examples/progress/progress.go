// Package progress is one object on each rung of the progress conditions.
//
// All five are linearizable. Each keeps one promise less than the one before:
// that every call returns, that some call does, that a call running alone does,
// and that some schedule lets a call return.
package progress

import (
	"sync"
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

// Cell has finitely many states, so that calls can be unbounded.
//
//linrefine:spec
type Cell struct{ value int32 }

func (c *Cell) Swap(v int32) int32 {
	old := c.value
	c.value = v
	return old
}

// WaitFree takes one step.
//
//linrefine:impl threads=2 ops=unbounded
type WaitFree struct{ value atomic.Int32 }

func (w *WaitFree) Swap(v int32) int32 { return w.value.Swap(v) }

// LockFree tries again only if another call has succeeded, which can happen for ever.
type LockFree struct{ value atomic.Int32 }

func (l *LockFree) Swap(v int32) int32 {
	for {
		if old := l.value.Load(); l.value.CompareAndSwap(old, v) {
			return old
		}
	}
}

// ObstructionFree claims the cell, and writes if the claim still stands. Two
// calls can take the claim from each other for ever.
type ObstructionFree struct {
	word atomic.Int32 // the value in the low byte, and above it the claimant
}

func (o *ObstructionFree) Swap(v int32) int32 {
	claim := int32(model.Thread()+1) << 8
	for {
		word := o.word.Load()
		old := word & 0xff
		if o.word.CompareAndSwap(word, claim|old) && o.word.CompareAndSwap(claim|old, v) {
			return old
		}
	}
}

// Blocking waits for as long as the holder of its lock is not scheduled.
type Blocking struct {
	mu   sync.Mutex
	cell Cell
}

func (b *Blocking) Swap(v int32) int32 {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.cell.Swap(v)
}

// Hanging forgets to unlock when the value does not change.
type Hanging struct {
	mu   sync.Mutex
	cell Cell
}

func (h *Hanging) Swap(v int32) int32 {
	h.mu.Lock()
	old := h.cell.Swap(v)
	if old != v {
		h.mu.Unlock()
	}
	return old
}
