// Package compare sets linearizability beside trace refinement, as Smith and
// Winter do in Section 6 of "Relating trace refinement and linearizability".
//
// It computes both verdicts and the paper's four constraints, each on its own.
// The two theorems then check the tool:
//
//	Theorem 1. Trace refinement implies linearizability.
//	Theorem 2. Linearizability and the four constraints imply trace refinement.
package compare

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
)

// Options ask for checks beyond the two notions and the four constraints.
type Options struct {
	// Literal adds Constraint 3's formula as the paper prints it.
	Literal bool
	// AllNotions adds the notions of verdict.Lattice.
	AllNotions bool
}

var constraints = []verdict.Name{verdict.Constraint1, verdict.Constraint2, verdict.Constraint3, verdict.Constraint4}

// Check compares the two notions on a model, and explains the outcome. A result
// that contradicts a theorem is an *lts.Fault, and comes with its report.
//
// Only trace refinement is reported for a reading of aborts other than
// lts.AbortCall, and for explicit machines without call and return events.
func Check(ctx context.Context, m *lts.Model, options Options) (*verdict.Report, error) {
	if m.Impl == nil || m.Settings.Abort == system.AbortPrefix || m.Settings.Abort == system.AbortInitial {
		report, err := refine.Check(ctx, m)
		if err == nil {
			report.Explanation = explainRefinementAlone(m, report)
		}
		return report, err
	}
	meter := system.NewMeter(ctx, m.Settings)
	report := verdict.NewReport(m)
	linear, err := lin.Check(ctx, m)
	if err != nil {
		return nil, err
	}
	report.Checks[verdict.Linearizability] = linear.Checks[verdict.Linearizability]
	if linear.Overall(verdict.RaceFreedom) != verdict.Unknown { // nobody asked, so only an answer is worth a line
		report.Checks[verdict.RaceFreedom] = linear.Checks[verdict.RaceFreedom]
	}
	states, err := system.Settled(func() (int, error) { return checkTraces(m, meter, report.Checks) })
	if err != nil {
		return nil, err
	}
	if options.Literal {
		literal, err := system.Settled(func() (*refine.Result, error) { return orUnknown(printedFormula(m, meter)) })
		if err != nil {
			return nil, err
		}
		report.Checks[verdict.Constraint3Literal] = literal.Check(verdict.KindOverlap)
	}
	refinement := report.Checks[verdict.TraceRefinement]
	for _, note := range system.AllNotes(m) { // the searches of traces may have relied on more than lin's did
		if !slices.Contains(report.Checks[verdict.Linearizability].Notes, note) {
			refinement.Notes = append(refinement.Notes, note)
		}
	}
	report.Stats = verdict.Stats{States: linear.Stats.States + int64(states), Seconds: meter.Elapsed().Seconds()}
	if err := checkTheorems(report); err != nil {
		return report, err
	}
	report.Explanation = explain(m, report)
	if err := adviseAuto(ctx, m, report); err != nil {
		return nil, err
	}
	if options.AllNotions {
		return addNotions(ctx, m, meter, report, linear)
	}
	return report, nil
}

// checkTraces fills in the checks that share the graph of traces, and returns its size.
func checkTraces(m *system.Model, meter *system.Meter, checks map[verdict.Name]*verdict.Check) (states int, err error) {
	checker, startErr := refine.NewChecker(m, meter)
	run := func(search func(*refine.Checker) (*refine.Result, error)) (*refine.Result, error) {
		if startErr != nil {
			return orUnknown(nil, startErr)
		}
		result, err := search(checker)
		states = checker.States()
		return orUnknown(result, err)
	}
	// Refinement goes first, since it may be finite where the whole graph is not.
	refinement, err := run((*refine.Checker).Refinement)
	if err != nil {
		return 0, err
	}
	overlap, err := run(findOverlap)
	if err != nil {
		return 0, err
	}
	stuck, err := run(findStuck)
	if err != nil {
		return 0, err
	}
	checks[verdict.TraceRefinement] = refinement.Check()
	checks[verdict.Constraint1] = refinement.Check(verdict.KindDeadlock)
	checks[verdict.Constraint2] = stuck.Check(verdict.KindStuck)
	checks[verdict.Constraint3] = overlap.Check(verdict.KindOverlap)
	if at, ok := m.Finitely(); ok {
		refinement.Witnesses = append(refinement.Witnesses, branching(m, at))
	}
	checks[verdict.Constraint4] = refinement.Check(verdict.KindLivelock, verdict.KindBranching)
	return states, nil
}

// orUnknown turns a limit into a result that decides nothing.
func orUnknown(result *refine.Result, err error) (*refine.Result, error) {
	if limit, ok := errors.AsType[*system.LimitError](err); ok {
		return &refine.Result{Stopped: limit}, nil
	}
	return result, err
}

// branching is the witness that a specification is not finitely branching. It has no run.
func branching(m *system.Model, at system.Position) *verdict.Witness {
	w := verdict.NewWitness(verdict.KindBranching, m, &system.Run{})
	what := "calls model.Finitely"
	if m.Machines != nil {
		what = `has a "finitely" step`
	}
	w.Summary = fmt.Sprintf("The specification %s at %s, which stands for a hidden choice among infinitely many bounds.",
		what, at)
	return w
}

// checkTheorems fails if the verdicts contradict a theorem.
func checkTheorems(r *verdict.Report) error {
	linearizable, refines := r.Overall(verdict.Linearizability), r.Overall(verdict.TraceRefinement)
	switch {
	case refines == verdict.Holds && linearizable == verdict.Fails:
		return &system.Fault{What: fmt.Sprintf("%s came out as a trace refinement of %s but not linearizable, "+
			"which contradicts Theorem 1", r.Impl, r.Spec)}
	case linearizable == verdict.Holds && r.Overall(constraints...) == verdict.Holds && refines == verdict.Fails:
		return &system.Fault{What: fmt.Sprintf("%s came out as linearizable and within the four constraints "+
			"but no trace refinement of %s, which contradicts Theorem 2", r.Impl, r.Spec)}
	}
	return nil
}
