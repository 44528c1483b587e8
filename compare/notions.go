package compare

// This file adds the other notions to a report, and holds them to the lattice.

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/linrefine/linrefine/compare/internal/consistency"
	"github.com/linrefine/linrefine/compare/internal/progress"
	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation"
)

// Budgets for a search for an order of the calls, in its units of work.
const (
	// selfCheckBudget is for one whose verdict follows from linearizability.
	selfCheckBudget = 500_000
	// endlessBudget is for one that may have infinitely many histories to judge.
	endlessBudget = 5_000_000
)

// A notions is a report that is being extended.
type notions struct {
	model  *system.Model
	meter  *system.Meter
	report *verdict.Report
}

// addNotions extends a report on linearizability and trace refinement. Verdicts
// that contradict the lattice are an *lts.Fault, which comes with the report.
func addNotions(
	ctx context.Context, m *system.Model, meter *system.Meter, report, linear *verdict.Report,
) (*verdict.Report, error) {
	for _, name := range []verdict.Name{verdict.HangFreedom, verdict.RaceFreedom} {
		if check := linear.Checks[name]; check != nil {
			report.Checks[name] = check
		}
	}
	n := notions{m, meter, report}
	if err := n.addStrong(ctx); err != nil {
		return nil, err
	}
	if err := n.addProgress(); err != nil {
		return nil, err
	}
	if err := n.addConsistency(verdict.QuiescentConsistency, consistency.Quiescent); err != nil {
		return nil, err
	}
	if err := n.addConsistency(verdict.SequentialConsistency, consistency.Sequential); err != nil {
		return nil, err
	}
	report.Stats.Seconds = meter.Elapsed().Seconds()
	if err := checkLattice(m, report); err != nil {
		return report, err
	}
	n.fillIn()
	report.Explanation = append(report.Explanation, explainNotions(report)...)
	return report, nil
}

// endless reports whether a run can have any number of calls. A machine's may.
func endless(m *system.Model) bool { return m.Settings.Ops == system.Unbounded || m.Machines != nil }

// orGiveUp turns a limit into the verdict unknown for the named checks.
func (n notions) orGiveUp(err error, names ...verdict.Name) error {
	limit, ok := errors.AsType[*system.LimitError](err)
	if !ok {
		return err
	}
	for _, name := range names {
		n.report.Checks[name] = &verdict.Check{Verdict: verdict.Unknown, Reason: limit.Reason}
	}
	return nil
}

func (n notions) addStrong(ctx context.Context) error {
	// The game has a meter of its own, which must not start the clock again.
	if timeout := n.model.Settings.Limits.Timeout; timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, timeout-n.meter.Elapsed())
		defer cancel()
	}
	check, states, err := simulation.Strong(ctx, n.model)
	n.report.Checks[verdict.StrongLinearizability] = check
	n.report.Stats.States += states
	return err
}

func (n notions) addProgress() error {
	var states int
	checks, err := system.Settled(func() (checks map[verdict.Name]*verdict.Check, err error) {
		checks, states, err = progress.Check(n.model, n.meter,
			progress.ObstructionFreedom, progress.LockFreedom, progress.WaitFreedom)
		return checks, err
	})
	if err != nil {
		return n.orGiveUp(err, verdict.ObstructionFreedom, verdict.LockFreedom, verdict.WaitFreedom)
	}
	if wait := checks[verdict.WaitFreedom]; wait.Verdict == verdict.Holds && !endless(n.model) {
		// It would hold of every lock-free model, and say nothing more.
		const reason = "only endless other calls can starve a call; try --ops unbounded"
		*wait = verdict.Check{Verdict: verdict.Unknown, Reason: reason}
	}
	maps.Copy(n.report.Checks, checks)
	n.report.Stats.States += int64(states)
	return nil
}

// addConsistency decides a condition by a search of its own, even if it follows
// from linearizability: the search then checks the tool, on a budget.
func (n notions) addConsistency(name verdict.Name, condition consistency.Condition) error {
	m := n.model
	implied := n.report.Overall(verdict.Linearizability) == verdict.Holds && implies(m, verdict.Linearizability, name)
	budget := 0
	switch {
	case implied && !m.Settings.NoReduce:
		budget = selfCheckBudget
	case endless(m):
		budget = endlessBudget
	}
	result, err := system.Settled(func() (*consistency.Result, error) { return condition.Check(m, n.meter, budget) })
	if err != nil {
		return n.orGiveUp(err, name)
	}
	check := result.Check
	switch {
	case check.Verdict == verdict.Holds && implied:
		// Its own orders may reach an abort that the verdict has no need of.
		check.Notes = slices.Clone(n.report.Checks[verdict.Linearizability].Notes) // it relies on the same
	case result.GaveUp:
		check.Reason = "with unbounded calls there are too many histories to order"
		if result.Cleared > 1 {
			check.Reason += fmt.Sprintf("; none of up to %d calls fails", result.Cleared)
		}
	case check.Verdict == verdict.Fails && len(m.Settings.Spurious) > 0:
		check.Notes = append(check.Notes, "This makes no allowance for --spurious.")
	case check.Verdict == verdict.Holds && condition == consistency.Quiescent &&
		n.report.Overall(verdict.ObstructionFreedom) != verdict.Holds:
		check.Notes = append(check.Notes, "Results are judged only once no call is pending, "+
			"so this says nothing of a run in which some call never returns.")
	}
	n.report.Checks[name] = check
	n.report.Stats.States += int64(result.States)
	return nil
}

// fillIn decides the further notions whose searches did not finish, where the
// lattice does. The two that give compare its outcome stand on their own.
func (n notions) fillIn() {
	r := n.report
	for _, edge := range verdict.Lattice() { // which lists the stronger first
		check := r.Checks[edge.Weaker]
		if check == nil || check.Verdict != verdict.Unknown || edge.Weaker == verdict.Linearizability {
			continue
		}
		if r.Overall(edge.Stronger) == verdict.Holds && implies(n.model, edge.Stronger, edge.Weaker) {
			note := fmt.Sprintf("This follows from %s. A search of its own found no failure, but did not finish.",
				title(edge.Stronger))
			notes := append(slices.Clone(r.Checks[edge.Stronger].Notes), note)
			r.Checks[edge.Weaker] = &verdict.Check{Verdict: verdict.Holds, Notes: notes}
		}
	}
	linear := r.Checks[verdict.Linearizability]
	if linear.Verdict == verdict.Fails && r.Overall(verdict.StrongLinearizability) == verdict.Unknown {
		r.Checks[verdict.StrongLinearizability] = &verdict.Check{Verdict: verdict.Fails, Witnesses: linear.Witnesses}
	}
}

func title(name verdict.Name) string { return report.NotionOf(name).Title }

// implies reports whether one notion lies above another in the lattice, as far
// as that is sound for the model.
func implies(m *system.Model, stronger, weaker verdict.Name) bool {
	for _, edge := range verdict.Lattice() {
		// Spurious failures weaken linearizability, and nothing below it.
		if edge.Stronger != stronger || stronger == verdict.Linearizability && len(m.Settings.Spurious) > 0 {
			continue
		}
		if edge.Weaker == weaker || implies(m, edge.Weaker, weaker) {
			return true
		}
	}
	return false
}

// checkLattice fails if a notion holds and one that it implies does not.
func checkLattice(m *system.Model, r *verdict.Report) error {
	for _, above := range verdict.Lattice() {
		for _, below := range verdict.Lattice() {
			stronger, weaker := above.Stronger, below.Weaker
			if r.Overall(stronger) == verdict.Holds && r.Overall(weaker) == verdict.Fails && implies(m, stronger, weaker) {
				return &system.Fault{What: fmt.Sprintf("%s came out with %s but without %s, which that implies",
					r.Impl, title(stronger), title(weaker))}
			}
		}
	}
	return nil
}
