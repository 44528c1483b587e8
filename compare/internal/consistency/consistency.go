// Package consistency decides sequential and quiescent consistency.
//
// Both ask, as linearizability does, for an order of a history's calls that the
// specification can follow, but they keep less of real time. So a call that has
// returned can still be overtaken, and the search must remember it: it runs the
// implementation beside the calls made since the latest point that nothing may
// cross. With unbounded calls that product is in general infinite.
//
// Calls are made as late and returned as early as they can be (system.Histories).
// That keeps each thread's calls and outputs and only adds idle moments, so a
// history that fails turns into one that fails. Threads are interchanged only
// for quiescent consistency: to the other, two idle threads differ by their pasts.
package consistency

import (
	"fmt"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// A Condition says which part of real time an order of the calls must keep.
type Condition uint8

const (
	// Sequential keeps the order of each thread's calls, with the setup calls
	// first and the final calls last. It judges every history.
	Sequential Condition = iota
	// Quiescent keeps the order of two calls if at some moment between them no
	// call is pending. It judges the histories that end in such a moment.
	Quiescent
)

// A Result is a verdict, and how far its search came.
type Result struct {
	*verdict.Check
	States int
	// GaveUp says that the verdict is unknown because the budget ran out.
	// No history of at most Cleared calls fails.
	GaveUp  bool
	Cleared int
}

// Check decides the condition, inside a round of system.Settled. A budget other
// than 0 bounds the work, in units of about one move.
func (c Condition) Check(m *system.Model, meter *system.Meter, budget int) (*Result, error) {
	options := system.StepOptions{NoMarks: true}
	if !m.Settings.NoReduce {
		options.Preserve, options.Symmetry = system.Histories, c == Quiescent
	}
	g, err := explore.NewGraph(m.Impl, options, meter)
	if err != nil {
		return nil, err
	}
	mon, start, err := newMonitor(c, m, g, budget)
	if err != nil {
		return nil, err
	}
	p := explore.NewProduct(g, start, mon.follow)
	fails := func(n explore.Node) bool { return p.Mark(n) == unordered || p.Mark(n) == panicked }
	// The search takes runs in the order of their numbers of calls.
	route, found, err := p.PathTo(func(n explore.Node) bool { return fails(n) || p.Stopped() == errBudget })
	if err != nil {
		return nil, err
	}
	result := &Result{Check: &verdict.Check{Verdict: verdict.Holds}, States: p.Len()}
	switch limit := p.Stopped(); {
	case found && fails(route.End):
		run, err := g.Stepper.Replay(route.Path())
		if err != nil {
			return nil, err
		}
		w, err := c.witness(m, run)
		if err != nil {
			return nil, err
		}
		result.Verdict, result.Witnesses = verdict.Fails, []*verdict.Witness{w}
	case limit != nil:
		result.Verdict, result.Reason = verdict.Unknown, limit.Reason
		// The latest past may be that of a move's call, on the way to its return.
		result.GaveUp, result.Cleared = limit == errBudget, max(mon.longest-2, 0)
	case mon.excuse != nil:
		result.Notes = []string{prose.ReliesOnAbort + fmt.Sprintf(
			"a permitted order puts %s in the state {%s}, where that is undefined, and anything is allowed from then on.",
			m.Alphabet.Call(mon.excuse.call), m.Spec.Describe(mon.excuse.state))}
	}
	return result, nil
}

// witness holds a run to the literal definition, and says what it shows.
func (c Condition) witness(m *system.Model, run *system.Run) (*verdict.Witness, error) {
	h, last := histories.Of(run), len(run.Steps)-1
	panics := run.Steps[last].Events.Has(system.Panicked)
	if allowed, err := c.Allows(m, h, panics); err != nil {
		return nil, err
	} else if allowed {
		return nil, &system.Fault{What: "a witness against consistency has a history that the condition allows"}
	}
	w := verdict.NewWitness(verdict.KindOrder, m, run)
	w.HideObservations()
	w.Blocked = nil
	if panics {
		w.Kind, w.Summary = verdict.KindAbort, describePanic(m, w)
		return w, nil
	}
	w.Culprit, w.Summary = new(len(w.History)-1), c.describe(m, w, h)
	return w, nil
}
