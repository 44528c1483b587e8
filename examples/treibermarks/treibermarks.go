// Package treibermarks is Treiber's stack, observed at its linearization
// points as in Section 7.1.3 of Smith and Winter.
//
// Each model.Observe follows the access at which its call takes effect. Calls
// are then observed in the order of their linearization, all four constraints
// hold, and the two notions agree. With --observe return the marks are ignored
// and trace refinement fails, as in Example 4.
package treibermarks

import (
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

// Stack is total: Pop says when it is empty, so no call is excused.
//
//linrefine:spec
type Stack struct{ items []int }

func (s *Stack) Push(v int) { s.items = append(s.items, v) }

func (s *Stack) Pop() (int, bool) {
	if len(s.items) == 0 {
		return 0, false
	}
	v := s.items[len(s.items)-1]
	s.items = s.items[:len(s.items)-1]
	return v, true
}

type node struct {
	val  int
	next *node
}

// Treiber is a linked list whose head changes only by compare-and-swap. The
// garbage collector keeps a node from being reused while a thread holds it.
//
//linrefine:impl
type Treiber struct{ head atomic.Pointer[node] }

func (s *Treiber) Push(v int) {
	n := &node{val: v}
	for {
		top := s.head.Load()
		n.next = top
		if s.head.CompareAndSwap(top, n) {
			model.Observe() // at the successful CAS
			return
		}
	}
}

func (s *Treiber) Pop() (int, bool) {
	for {
		top := s.head.Load()
		if top == nil {
			model.Observe(0, false) // at the load that found no node
			return 0, false
		}
		next, v := top.next, top.val
		if s.head.CompareAndSwap(top, next) {
			model.Observe(v, true) // at the successful CAS
			return v, true
		}
	}
}
