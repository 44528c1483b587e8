// Package traces states trace refinement as Smith and Winter do in Section 2 of
// "Relating trace refinement and linearizability", and lists sets of traces.
//
// A [Judge] holds the rules: what a specification can do after a trace, and
// what its aborts, refusals and loops excuse. [Shows] applies them to one run,
// step by step and with no reduction, to validate a witness. Both are meant to
// be obviously right; package refine makes them fast. On purpose, Shows has a
// search of its own, so that it can catch a fault of the fast ones.
package traces

import (
	"slices"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
)

// A Lasso is the sequence Stem ⁀ Cycle^ω. It is finite if Cycle is empty.
type Lasso[T comparable] struct {
	Stem, Cycle []T
}

// Finite reports whether the sequence ends.
func (l Lasso[T]) Finite() bool { return len(l.Cycle) == 0 }

// At returns the element at an index, which must be below Len.
func (l Lasso[T]) At(i int) T {
	if i < len(l.Stem) {
		return l.Stem[i]
	}
	return l.Cycle[i-len(l.Stem)]
}

// Len returns the length of the stem and one round of the cycle.
func (l Lasso[T]) Len() int { return len(l.Stem) + len(l.Cycle) }

// Next returns the index that follows i. It is Len at the end of a finite sequence.
func (l Lasso[T]) Next(i int) int {
	if i+1 == l.Len() && !l.Finite() {
		return len(l.Stem)
	}
	return i + 1
}

// Shortest returns the same sequence with the shortest cycle and stem. Two
// lassos are the same sequence just if their shortest forms are equal.
func (l Lasso[T]) Shortest() Lasso[T] {
	for period := 1; period < len(l.Cycle); period++ {
		if len(l.Cycle)%period == 0 && slices.Equal(l.Cycle[period:], l.Cycle[:len(l.Cycle)-period]) {
			l.Cycle = l.Cycle[:period]
		}
	}
	for !l.Finite() && len(l.Stem) > 0 && l.Stem[len(l.Stem)-1] == l.Cycle[len(l.Cycle)-1] {
		last := len(l.Stem) - 1
		l.Stem, l.Cycle = l.Stem[:last], slices.Concat(l.Stem[last:], l.Cycle[:len(l.Cycle)-1])
	}
	return l
}

// Trace is the paper's trace(s), for a behaviour given by its global parts.
// Finite stuttering is removed, and infinite stuttering is kept.
func Trace[T comparable](behaviour Lasso[T]) Lasso[T] {
	stem := slices.Compact(slices.Concat(behaviour.Stem, behaviour.Cycle[:min(1, len(behaviour.Cycle))]))
	if behaviour.Finite() {
		return Lasso[T]{Stem: stem}
	}
	// The stem now ends with the cycle's first element, so a round goes on from there and back to it.
	round := slices.Compact(slices.Concat(behaviour.Cycle, behaviour.Cycle[:1]))
	if len(round) > 1 {
		round = round[1:]
	}
	return Lasso[T]{stem, round}.Shortest()
}

// An Observation is what a step that does not stutter shows. Observations of
// one model are the same just if they are equal.
type Observation struct {
	Call   lts.CallID
	Output lts.OutputID
	Thread int    // 0 unless the specification uses the thread
	Value  string // for explicit machines, in place of the other fields
}

// Observe returns the observation of an Observed move.
func Observe(m *lts.Model, move lts.Label) Observation {
	if m.Machines != nil {
		return Observation{Value: m.Machines.Value(move)}
	}
	return Observation{Call: move.Call, Output: move.Output, Thread: visibleThread(m, int(move.Thread))}
}

func visibleThread(m *system.Model, thread int) int {
	if m.Machines == nil && m.Spec.UsesThread() {
		return thread
	}
	return 0
}

// Format returns the observation as Push(1) or Pop() → 1, or a machine's value.
func (o Observation) Format(m *lts.Model) string {
	if m.Machines != nil {
		return o.Value
	}
	text := formatCall(m, o.Call, o.Thread)
	if output := m.Alphabet.Output(o.Output); len(output) > 0 {
		text += " → " + output.String()
	}
	return text
}

func formatCall(m *system.Model, call system.CallID, thread int) string {
	if m.Machines == nil && m.Spec.UsesThread() {
		return m.Impl.ThreadName(thread) + ": " + m.Alphabet.Call(call).String()
	}
	return m.Alphabet.Call(call).String()
}

// Of returns the observations of a run. Each counts, even if it equals the one
// before, as if the global state had a bit that each observation flips.
func Of(m *lts.Model, run *lts.Run) Lasso[Observation] {
	var trace Lasso[Observation]
	for i, step := range run.Steps {
		switch {
		case !step.Events.Has(system.Observed):
		case i < len(run.Steps)-run.Cycle:
			trace.Stem = append(trace.Stem, Observe(m, step.Label))
		default:
			trace.Cycle = append(trace.Cycle, Observe(m, step.Label))
		}
	}
	return trace
}

// A Panic is how a panic shows in a trace for Constraint 3: as a last
// observation that names its call, unless that has been observed.
type Panic struct {
	Named  bool
	Call   lts.CallID
	Thread int // as in Observation
}

// PanicOf describes a move that panics, given the threads before it.
func PanicOf(m *lts.Model, threads []lts.Thread, move lts.Label) Panic {
	if !unobserved(threads, move) {
		return Panic{}
	}
	return Panic{true, move.Call, visibleThread(m, int(move.Thread))}
}

// unobserved reports whether a move is part of a call that, after it, has still not been observed.
func unobserved(threads []system.Thread, move system.Label) bool {
	return int(move.Thread) < len(threads) && !threads[move.Thread].Observed && !move.Events.Has(system.Observed)
}

// Overlaps reports whether a move makes a call while another is pending.
func Overlaps(threads []lts.Thread, move lts.Label) bool {
	return move.Events.Has(system.Called) && anyPending(threads)
}

func anyPending(threads []system.Thread) bool {
	return slices.ContainsFunc(threads, func(t system.Thread) bool { return t.Pending })
}

// Blocked reports whether a state is a deadlock of the implementation, given
// its threads and whether it has any moves and any that are not new calls. An
// idle thread is never obliged to call, so its moves do not count; but an
// explicit machine ends a trace just where it has no step.
func Blocked(m *lts.Model, threads []lts.Thread, canMove, canContinue bool) bool {
	if m.Machines != nil {
		return !canMove
	}
	return !canContinue && anyPending(threads)
}
