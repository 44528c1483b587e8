// Package treiber is Treiber's lock-free stack ("Systems Programming: Coping
// with Parallelism"): a linked list whose top moves by compare-and-swap.
package treiber

import "sync/atomic"

// A node never changes once it is pushed.
type node struct {
	value int
	next  *node
}

//linrefine:impl spec=stack threads=2 ops=3
type Stack struct {
	top atomic.Pointer[node]
}

func (s *Stack) Push(v int) {
	n := &node{value: v}
	for {
		top := s.top.Load()
		n.next = top
		if s.top.CompareAndSwap(top, n) {
			return
		}
		n.next = nil // retry: another call moved the top
	}
}

func (s *Stack) Pop() (int, bool) {
	for {
		top := s.top.Load()
		if top == nil {
			return 0, false
		}
		if s.top.CompareAndSwap(top, top.next) {
			return top.value, true
		}
	}
}

// Broken pops with a plain store, so two pops can take the same node.
type Broken struct{ Stack }

func (s *Broken) Pop() (int, bool) {
	top := s.top.Load()
	if top == nil {
		return 0, false
	}
	s.top.Store(top.next)
	return top.value, true
}
