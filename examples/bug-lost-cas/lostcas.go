// Package lostcas is a bounded queue whose Offer reports "full" after one lost
// compare-and-swap, however much room there is.
//
// If callers expect that, say so with --spurious 'Offer=false', and it passes.
package lostcas

import "sync/atomic"

const capacity = 2

// contents never change: an update replaces them.
type contents struct {
	items [capacity]int
	count int
}

//linrefine:impl spec=bounded-queue:2 threads=2 ops=2
type Queue struct {
	now atomic.Pointer[contents]
}

func NewQueue() *Queue {
	q := new(Queue)
	q.now.Store(new(contents))
	return q
}

func (q *Queue) Offer(v int) bool {
	old := q.now.Load()
	return old.count < capacity && q.add(old, v) // the bug: false for two reasons
}

func (q *Queue) add(old *contents, v int) bool {
	next := *old
	next.items[next.count] = v
	next.count++
	return q.now.CompareAndSwap(old, &next)
}

func (q *Queue) Poll() (int, bool) {
	for {
		old := q.now.Load()
		if old.count == 0 {
			return 0, false
		}
		next := contents{count: old.count - 1}
		copy(next.items[:], old.items[1:])
		if q.now.CompareAndSwap(old, &next) {
			return old.items[0], true
		}
	}
}

// Repaired tries again until it succeeds or sees a full queue.
type Repaired struct{ *Queue }

func NewRepaired() *Repaired { return &Repaired{NewQueue()} }

func (q *Repaired) Offer(v int) bool {
	for old := q.now.Load(); old.count < capacity; old = q.now.Load() {
		if q.add(old, v) {
			return true
		}
	}
	return false
}
