// Package example6 is Example 6 of Smith and Winter: the smallest behaviour
// that needs overlapping calls.
//
// Op2 sets the flag; before it returns, a whole Op1 sees the flag and gives 2.
// Linearizability puts the pending Op2 first. Observed at the returns, 2 comes
// before 1, which Ordered does not allow. The broken constraint is Constraint 3.
package example6

import "sync/atomic"

// Ordered gives 0 for Op1 until there has been an Op2, and 2 from then on.
//
//linrefine:spec
type Ordered struct{ seenOp2 bool }

func (o *Ordered) Op1() int {
	if !o.seenOp2 {
		return 0
	}
	return 2
}

func (o *Ordered) Op2() int {
	o.seenOp2 = true
	return 1
}

// Flag is the same code, no longer atomic: its return is a step of its own.
//
//linrefine:impl observe=return
type Flag struct{ a atomic.Int32 }

func (f *Flag) Op1() int {
	if f.a.Load() == 0 {
		return 0
	}
	return 2
}

func (f *Flag) Op2() int {
	f.a.Store(1)
	return 1
}
