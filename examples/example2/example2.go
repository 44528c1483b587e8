// Package example2 is Example 2 of Smith and Winter: deadlock.
//
// Every call of Waiter waits for a first element that nobody can push. Nothing
// returns, so it is linearizable. But its trace ends where Stack can always go
// on with a Push, so trace refinement fails. The broken constraint is
// Constraint 1.
package example2

import "github.com/linrefine/linrefine/model"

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

type node struct{ val string }

// Waiter starts empty, and both of its operations wait until it is not.
//
//linrefine:impl
type Waiter struct{ head *node }

func (w *Waiter) Push(v string) {
	model.Await(func() bool { return w.head != nil })
}

func (w *Waiter) Pop() string {
	model.Await(func() bool { return w.head != nil })
	return w.head.val
}
