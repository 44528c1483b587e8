// Package twolockqueue is the blocking queue of Michael and Scott ("Simple,
// Fast, and Practical Non-Blocking and Blocking Concurrent Queue Algorithms").
//
// A dummy node at the head keeps the two ends apart, so each has its own lock.
// They meet only at the last node's link, which must therefore be atomic.
package twolockqueue

import (
	"sync"
	"sync/atomic"
)

type node struct {
	value int
	next  atomic.Pointer[node]
}

//linrefine:impl spec=queue threads=3 ops=2
type Queue struct {
	headLock, tailLock sync.Mutex
	head, tail         *node
}

func NewQueue() *Queue {
	dummy := new(node)
	return &Queue{head: dummy, tail: dummy}
}

func (q *Queue) Enqueue(v int) {
	n := &node{value: v}
	q.tailLock.Lock()
	q.tail.next.Store(n)
	q.tail = n
	q.tailLock.Unlock()
}

func (q *Queue) Dequeue() (int, bool) {
	q.headLock.Lock()
	defer q.headLock.Unlock()
	first := q.head.next.Load()
	if first == nil {
		return 0, false
	}
	q.head = first
	return first.value, true
}

// Broken links after it unlocks. Until it has, later elements are out of reach.
type Broken struct{ *Queue }

func NewBroken() *Broken { return &Broken{NewQueue()} }

func (q *Broken) Enqueue(v int) {
	n := &node{value: v}
	q.tailLock.Lock()
	last := q.tail
	q.tail = n
	q.tailLock.Unlock()
	last.next.Store(n)
}
