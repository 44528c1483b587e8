// Package treibersteps derives Treiber's stack from its atomic version by hand,
// after Section 5 of Jonsson, "Using Refinement Calculus Techniques to Prove
// Linearizability". Each type refines the next, which refine --histories checks:
//
//	Stack, Cancelled, Absorbed, Atomic
//
// Hasty is a wrong step.
package treibersteps

import (
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

type node struct {
	value int
	next  *node
}

// assume blocks for ever unless the condition holds.
func assume(condition bool) { model.Await(func() bool { return condition }) }

//linrefine:impl spec=stack threads=2 ops=2
type Stack struct{ top atomic.Pointer[node] }

func (s *Stack) Push(v int) {
	n := &node{value: v}
	for {
		n.next = s.top.Load()
		if s.top.CompareAndSwap(n.next, n) {
			return
		}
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

// Cancelled has lost the rounds that fail: what is left is the last one.
type Cancelled struct{ top atomic.Pointer[node] }

func (s *Cancelled) Push(v int) {
	n := &node{value: v, next: s.top.Load()}
	assume(s.top.CompareAndSwap(n.next, n))
}

func (s *Cancelled) Pop() (int, bool) {
	top := s.top.Load()
	if top == nil {
		return 0, false
	}
	assume(s.top.CompareAndSwap(top, top.next))
	return top.value, true
}

// Absorbed reads the top in one step with the compare-and-swap that confirms it.
type Absorbed struct{ top *node }

func (s *Absorbed) Push(v int) {
	n := &node{value: v}
	model.Atomic(func() { n.next, s.top = s.top, n })
}

func (s *Absorbed) Pop() (int, bool) {
	var top *node
	model.Atomic(func() {
		if top = s.top; top != nil {
			s.top = top.next
		}
	})
	if top == nil {
		return 0, false
	}
	return top.value, true
}

// Atomic takes in the accesses that conflict with none.
type Atomic struct{ top *node }

func (s *Atomic) Push(v int) {
	model.Atomic(func() { s.top = &node{v, s.top} })
}

func (s *Atomic) Pop() (v int, ok bool) {
	model.Atomic(func() {
		if s.top != nil {
			v, ok, s.top = s.top.value, true, s.top.next
		}
	})
	return v, ok
}

// Hasty drops the test along with the loop, so it does not refine Absorbed.
type Hasty struct{ Cancelled }

func (s *Hasty) Push(v int) { s.top.Store(&node{value: v, next: s.top.Load()}) }
