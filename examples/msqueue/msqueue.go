// Package msqueue is the non-blocking queue of Michael and Scott ("Simple,
// Fast, and Practical Non-Blocking and Blocking Concurrent Queue Algorithms").
//
// The head is a dummy node. An enqueue links its node and then swings the tail;
// whoever finds the tail lagging between those two steps helps it along.
package msqueue

import "sync/atomic"

type node struct {
	value int
	next  atomic.Pointer[node]
}

//linrefine:impl spec=queue threads=2 ops=3
type Queue struct {
	head, tail atomic.Pointer[node]
}

func NewQueue() *Queue {
	q, dummy := new(Queue), new(node)
	q.head.Store(dummy)
	q.tail.Store(dummy)
	return q
}

func (q *Queue) Enqueue(v int) {
	n := &node{value: v}
	for {
		tail := q.tail.Load()
		next := tail.next.Load()
		if tail != q.tail.Load() {
			continue
		}
		if next != nil {
			q.tail.CompareAndSwap(tail, next) // helping: finish another enqueue
			continue
		}
		if tail.next.CompareAndSwap(nil, n) {
			q.tail.CompareAndSwap(tail, n)
			return
		}
	}
}

func (q *Queue) Dequeue() (int, bool) {
	for {
		head := q.head.Load()
		tail := q.tail.Load()
		next := head.next.Load()
		lagging := head == tail
		if head != q.head.Load() {
			continue
		}
		if lagging {
			if next == nil {
				return 0, false
			}
			q.tail.CompareAndSwap(head, next) // helping: the head must not pass the tail
			continue
		}
		if q.head.CompareAndSwap(head, next) {
			return next.value, true
		}
	}
}

// Broken links with a plain store, so one of two enqueues can be lost.
type Broken struct{ *Queue }

func NewBroken() *Broken { return &Broken{NewQueue()} }

func (q *Broken) Enqueue(v int) {
	n := &node{value: v}
	for {
		tail := q.tail.Load()
		if next := tail.next.Load(); next != nil {
			q.tail.CompareAndSwap(tail, next)
			continue
		}
		tail.next.Store(n)
		q.tail.CompareAndSwap(tail, n)
		return
	}
}
