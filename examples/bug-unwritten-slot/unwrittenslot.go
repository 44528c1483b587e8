// Package unwrittenslot is an array queue whose reader can pass a slot that has
// been reserved but not yet written.
//
// The reader takes the slot for a hole and moves on. The element that arrives
// a moment later is lost.
package unwrittenslot

import (
	"runtime"
	"sync/atomic"
)

// Queue holds elements other than 0, and has room for twelve enqueues in all.
//
//linrefine:impl spec=queue threads=2 ops=2
type Queue struct {
	read, reserved atomic.Int32
	slots          [12]atomic.Int32
}

func (q *Queue) Enqueue(v int32) { q.slots[q.reserved.Add(1)-1].Store(v) }

// claim returns the oldest reserved slot that no reader has had, or nil.
func (q *Queue) claim() *atomic.Int32 {
	for i := q.read.Load(); i < q.reserved.Load(); i = q.read.Load() {
		if q.read.CompareAndSwap(i, i+1) {
			return &q.slots[i]
		}
	}
	return nil
}

func (q *Queue) Dequeue() (int32, bool) {
	for slot := q.claim(); slot != nil; slot = q.claim() {
		if v := slot.Load(); v != 0 { // the bug: 0 may mean "not yet"
			return v, true
		}
	}
	return 0, false
}

// Repaired waits for the slot's writer.
type Repaired struct{ Queue }

func (q *Repaired) Dequeue() (int32, bool) {
	slot := q.claim()
	if slot == nil {
		return 0, false
	}
	for slot.Load() == 0 {
		runtime.Gosched()
	}
	return slot.Load(), true
}
