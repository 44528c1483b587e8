// Package dglmqueue is the queue of Doherty, Groves, Luchangco and Moir
// ("Formal Verification of a Practical Lock-Free Queue Algorithm").
//
// It enqueues as Michael and Scott do. A dequeue looks at the tail only after
// it has moved the head, so for a moment the head can be past the tail.
package dglmqueue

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
	q := new(Queue)
	q.head.Store(new(node))
	q.tail.Store(q.head.Load())
	return q
}

func (q *Queue) Enqueue(v int) {
	n := &node{value: v}
	for {
		last := q.tail.Load()
		switch next := last.next.Load(); {
		case last != q.tail.Load():
		case next != nil:
			q.tail.CompareAndSwap(last, next) // helping: finish another enqueue
		case last.next.CompareAndSwap(nil, n):
			q.tail.CompareAndSwap(last, n)
			return
		}
	}
}

func (q *Queue) Dequeue() (int, bool) {
	for {
		dummy := q.head.Load()
		switch first := dummy.next.Load(); {
		case dummy != q.head.Load():
		case first == nil:
			return 0, false
		case q.head.CompareAndSwap(dummy, first):
			if q.tail.Load() == dummy {
				q.tail.CompareAndSwap(dummy, first) // helping: the head has passed the tail
			}
			return first.value, true
		}
	}
}

// Broken takes a lost race for the head to mean that the queue is empty.
type Broken struct{ *Queue }

func NewBroken() *Broken { return &Broken{NewQueue()} }

func (q *Broken) Dequeue() (int, bool) {
	dummy := q.head.Load()
	first := dummy.next.Load()
	if first == nil || !q.head.CompareAndSwap(dummy, first) {
		return 0, false
	}
	q.tail.CompareAndSwap(dummy, first)
	return first.value, true
}
