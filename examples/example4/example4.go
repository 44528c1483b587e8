// Package example4 is Example 4 of Smith and Winter: Treiber's stack, with each
// call observed when it returns.
//
// A Pop finds the stack empty; a whole Push("a") runs; then the Pop returns
// "empty". The calls overlap, so linearizability may put the Pop first. The
// trace fixes the other order, Push("a") and then "empty", which Stack does not
// have. The broken constraint is Constraint 3.
//
// The example treiber-marks observes the same algorithm at its linearization
// points, and there trace refinement holds.
package example4

import "sync/atomic"

// Stack is the paper's specification. Pop is undefined on an empty stack,
// which a specification says by panicking.
//
//linrefine:spec
type Stack struct{ items []string }

func (s *Stack) Push(v string) { s.items = append(s.items, v) }

func (s *Stack) Pop() string {
	if len(s.items) == 0 {
		panic("Pop is undefined on an empty stack")
	}
	v := s.items[len(s.items)-1]
	s.items = s.items[:len(s.items)-1]
	return v
}

type node struct {
	val  string
	next *node
}

// Treiber is a linked list whose head changes only by compare-and-swap.
//
//linrefine:impl observe=return
type Treiber struct{ head atomic.Pointer[node] }

func (s *Treiber) Push(v string) {
	n := &node{val: v}
	for {
		top := s.head.Load()
		n.next = top
		if s.head.CompareAndSwap(top, n) {
			return
		}
	}
}

func (s *Treiber) Pop() string {
	for {
		top := s.head.Load()
		if top == nil {
			return "empty" // by now the stack may not be
		}
		next, v := top.next, top.val
		if s.head.CompareAndSwap(top, next) {
			return v
		}
	}
}
