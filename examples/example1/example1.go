// Package example1 is Example 1 of Smith and Winter: livelock.
//
// No call of Spinner returns, so every history consists of pending calls.
// Linearizability may drop those, and the empty history suits any
// specification. Trace refinement keeps infinite stuttering, which Stack does
// not have, so it fails. The broken constraint is Constraint 4.
package example1

//lint:file-ignore SA5002 the endless loop is the point of the example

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

// Spinner takes steps for ever and changes nothing.
//
//linrefine:impl
type Spinner struct{}

func (s *Spinner) Push(v string) {
	for {
	}
}

func (s *Spinner) Pop() string {
	for {
	}
}
