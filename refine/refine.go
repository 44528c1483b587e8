// Package refine decides trace refinement: whether each trace of an
// implementation, finite or infinite, is a trace of its specification.
//
// It runs the implementation's graph beside a deterministic automaton of the
// specification, whose states are the sets S(t). The rules are those of package
// traces, memoised. Bad observations and panics are edges of that product,
// deadlocks are nodes, and livelocks and infinite traces are cycles.
package refine

import (
	"context"
	"errors"
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation"
	"github.com/linrefine/linrefine/traces"
)

// Check decides trace refinement within the model's bounds, and gives a witness
// for each kind of failure that occurs. A limit makes the verdict unknown,
// unless a failure has been found by then.
func Check(ctx context.Context, m *lts.Model) (*verdict.Report, error) {
	meter := system.NewMeter(ctx, m.Settings)
	return system.Settled(func() (*verdict.Report, error) {
		report := verdict.NewReport(m)
		defer func() { report.Stats.Seconds = meter.Elapsed().Seconds() }()
		c, err := NewChecker(m, meter)
		var result *Result
		if err == nil {
			result, err = c.Refinement()
			report.Stats.States = int64(c.States())
		}
		if limit, ok := errors.AsType[*system.LimitError](err); ok {
			result = &Result{Stopped: limit}
		} else if err != nil {
			return nil, err
		}
		check := result.Check()
		check.Notes = append(check.Notes, system.AllNotes(m)...)
		report.Checks[verdict.TraceRefinement] = check
		return report, nil
	})
}

// A Checker holds the graph of a model's traces, for several checks to share.
// It must be made and used inside one round of lts.Settled. Package compare is
// built on it; to decide trace refinement alone, call Check.
type Checker struct {
	Model *lts.Model
	Graph *lts.Graph
	judge *traces.Judge

	smooth   bool // see Smooth
	screened int  // the states of the graph that showed it
}

// States returns the number of states explored so far.
func (c *Checker) States() int { return c.Graph.Len() + c.screened }

// NewChecker returns a checker that has explored nothing yet.
func NewChecker(m *lts.Model, meter *lts.Meter) (*Checker, error) {
	if m.Observable() == nil {
		return nil, &system.ModelError{Cause: "the model has no implementation to check"}
	}
	m = simulation.ObserveAuto(m, meter)
	judge, err := traces.NewJudge(m, meter)
	if err != nil {
		return nil, err
	}
	graph, err := explore.NewGraph(m.Observable(), m.TraceOptions(), meter)
	if err != nil {
		return nil, err
	}
	return &Checker{Model: m, Graph: graph, judge: judge}, nil
}

// A Result is what a search for failures found.
type Result struct {
	Witnesses []*verdict.Witness
	// Stopped, if not nil, is the limit that may have hidden other failures.
	Stopped *lts.LimitError
	// Excuse, if not empty, says that an abort of the specification allowed some run.
	Excuse string
}

// Check returns the verdict on failures of the given kinds, or of all if none is given.
func (r *Result) Check(kinds ...verdict.Kind) *verdict.Check {
	check := &verdict.Check{Verdict: verdict.Holds}
	for _, w := range r.Witnesses {
		if len(kinds) == 0 || slices.Contains(kinds, w.Kind) {
			check.Verdict = verdict.Fails
			check.Witnesses = append(check.Witnesses, w)
		}
	}
	switch failed := check.Verdict == verdict.Fails; {
	case failed && r.Stopped != nil && len(kinds) == 0:
		check.Notes = []string{"It may fail in other ways too. The search did not finish: " + r.Stopped.Reason + "."}
	case !failed && r.Stopped != nil:
		check.Verdict, check.Reason = verdict.Unknown, r.Stopped.Reason
	case !failed && r.Excuse != "":
		check.Notes = []string{r.Excuse}
	}
	return check
}
