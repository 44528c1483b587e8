// Package hwqueue is the queue of Herlihy and Wing ("Linearizability: A
// Correctness Condition for Concurrent Objects").
//
// An enqueue reserves a slot and fills it later. A dequeue sweeps the reserved
// slots until it finds an element, so it waits while the queue is empty. The
// order of two overlapping enqueues is decided by dequeues still to come: no
// line of Enqueue is its linearization point.
package hwqueue

import (
	"runtime"
	"sync/atomic"
)

// The paper's array has no end. This one is enough for so many enqueues.
const slots = 12

// Queue holds elements other than 0, which marks an empty slot.
//
//linrefine:impl spec=blocking-queue threads=3 ops=2
type Queue struct {
	back  atomic.Int32
	items [slots]atomic.Int32
}

func (q *Queue) Enqueue(v int32) {
	i := q.back.Add(1) - 1
	q.items[i].Store(v)
}

func (q *Queue) Dequeue() int32 {
	for {
		for i := range q.back.Load() {
			if v := q.items[i].Swap(0); v != 0 {
				return v
			}
		}
		runtime.Gosched() // retry: every reserved slot was empty
	}
}

// Broken lets a sweep run on into slots reserved after it began, and so can
// take an element that is younger than one it has passed.
type Broken struct{ Queue }

func (q *Broken) Dequeue() int32 {
	for {
		for i := int32(0); i < q.back.Load(); i++ {
			if v := q.items[i].Swap(0); v != 0 {
				return v
			}
		}
	}
}
