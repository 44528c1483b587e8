package compare

// This file says whether observing calls at inferred points would close the gap.

import (
	"context"
	"errors"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
)

// Advice that nobody asked for must not cost much: it is given after a small
// comparison only, and its own search is cut short.
const (
	smallComparison = 20_000
	maxAdviceStates = 150_000
)

// adviseAuto rewrites the explanation's last sentence to say what --observe auto
// does, if Constraint 3 alone keeps a linearizable model in Go from being a refinement.
func adviseAuto(ctx context.Context, m *system.Model, r *verdict.Report) error {
	onlyConstraint3 := r.Overall(verdict.Constraint3) == verdict.Fails &&
		r.Overall(verdict.TraceRefinement) == verdict.Fails &&
		r.Overall(verdict.Linearizability, verdict.Constraint1, verdict.Constraint2, verdict.Constraint4) == verdict.Holds
	canInfer := m.Machines == nil && m.Settings.Observe != system.ObserveAuto
	if !onlyConstraint3 || !canInfer || r.Stats.States > smallComparison {
		return nil
	}
	auto := *m
	auto.Settings.Observe = system.ObserveAuto
	if limits := &auto.Settings.Limits; limits.MaxStates <= 0 || limits.MaxStates > maxAdviceStates {
		limits.MaxStates = maxAdviceStates
	}
	tried, err := refine.Check(ctx, &auto)
	const asAutoShows = "each call is observed at the instant when it takes effect, as --observe auto shows"
	var advice string
	noPoints, isModelError := errors.AsType[*system.ModelError](err)
	switch {
	case isModelError:
		advice = ", and observing each call at the instant when it takes effect does not close it: " + noPoints.Cause
	case err != nil:
		return err
	case tried.Overall(verdict.TraceRefinement) == verdict.Holds:
		advice = ", and it closes if " + asAutoShows
	case tried.Overall(verdict.TraceRefinement) == verdict.Fails:
		advice = ", and it stays open even if " + asAutoShows
	default:
		return nil
	}
	r.Explanation[len(r.Explanation)-1] = onlyWithOverlap + advice + "."
	return nil
}
