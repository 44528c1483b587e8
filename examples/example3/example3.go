// Package example3 is Example 3 of Smith and Winter: an observable change,
// followed by deadlock.
//
// Both sides block for ever, so blocking is not the fault. But Leaker shows its
// output first. A history has only the pending call, which linearizability may
// drop; a trace has the output, and nothing can drop that. The broken
// constraint is Constraint 2.
package example3

import "github.com/linrefine/linrefine/model"

func never() bool { return false }

// Stuck refuses every call: its only trace is the empty one.
//
//linrefine:spec
type Stuck struct{}

func (s *Stuck) Op() string {
	model.Await(never)
	return "a"
}

// Leaker is the paper's "out = a; await(false)".
//
//linrefine:impl threads=1
type Leaker struct{}

func (l *Leaker) Op() string {
	model.Observe("a")
	model.Await(never)
	return "a"
}
