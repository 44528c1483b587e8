package simulation

// This file finds a model's class.

import (
	"context"
	"errors"
	"fmt"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation/internal/game"
	"github.com/linrefine/linrefine/refine/simulation/internal/points"
)

// Explain says why a model is linearizable: it sets the report's Class, and for
// any points that it finds, or that the model marks, checks the obligations of
// forward simulation. The function linearizability, such as lin.Check, gives
// the first verdict. A limit makes the class unknown.
func Explain(
	ctx context.Context, m *lts.Model, linearizability func(context.Context, *lts.Model) (*verdict.Report, error),
) (*verdict.Report, error) {
	s := &search{model: m, meter: system.NewMeter(ctx, m.Settings)}
	first, err := linearizability(ctx, m)
	if err != nil {
		return nil, err
	}
	// Its notes say what all that follows relies on, such as an abort of the specification.
	linear := first.Checks[verdict.Linearizability]
	if linear.Verdict == verdict.Holds && first.Overall(verdict.RaceFreedom) == verdict.Fails {
		linear.Notes = append(linear.Notes, "The model has a data race, which lin shows. "+
			"This takes memory to be sequentially consistent, and Go does not promise that of racy code.")
	}
	r, err := system.Settled(func() (*verdict.Report, error) {
		r := verdict.NewReport(m)
		r.Observe, r.Class = "", verdict.ClassUnknown
		r.Checks[verdict.Linearizability] = linear
		if linear.Verdict == verdict.Fails {
			r.Class = verdict.ClassNone
		} else if linear.Verdict == verdict.Holds {
			return r, s.explain(r)
		}
		return r, nil
	})
	if err != nil {
		return nil, err
	}
	r.Explanation = explanation(r)
	r.Stats = verdict.Stats{States: first.Stats.States + s.states, Seconds: s.meter.Elapsed().Seconds()}
	return r, nil
}

// explain fills in the report of a linearizable model.
func (s *search) explain(r *verdict.Report) error {
	strong, err := orUnknown(s.strong())
	r.Checks[verdict.StrongLinearizability] = strong
	if err != nil || strong.Verdict == verdict.Unknown {
		return err
	}
	a, err := s.arena(everyStep)
	if err != nil {
		return err
	}
	r.Simulation = &verdict.Simulation{Sources: s.model.Sources}
	var choice *points.Choice
	if strong.Verdict == verdict.Fails {
		r.Class = verdict.ClassFuture
		choice, err = points.Infer(a.follower(), a.start, points.ByBranch, true)
	} else {
		choice, err = a.fixedOrHelped(r)
	}
	var forward *verdict.Check
	if err == nil && r.Class != verdict.ClassUnknown {
		forward, err = a.forward(r, choice)
	}
	forward, err = orUnknown(forward, err)
	if forward != nil {
		r.Checks[verdict.ForwardSimulation] = forward
	}
	s.states = max(s.states, int64(a.graph.Len()))
	return err
}

// fixedOrHelped decides between the two classes that have a forward simulation.
func (a *arena) fixedOrHelped(r *verdict.Report) (*points.Choice, error) {
	choice, lost, err := a.findPoints()
	check := &verdict.Check{Verdict: verdict.Holds}
	if choice != nil {
		r.Class = verdict.ClassFixed
	} else if err == nil {
		r.Class, check.Verdict = verdict.ClassHelped, verdict.Fails
		if lost != nil {
			check.Witnesses, r.Simulation.Points, err = a.helpingStep(lost)
		} else if a.won != nil {
			check.Witnesses, r.Simulation.Points, err = a.sharedDecision()
		}
		if limit, ok := errors.AsType[*system.LimitError](err); ok {
			check.Notes = []string{"There is no witness, because the search for one was " + limit.Reason + "."}
			err = nil
		}
	}
	r.Checks[verdict.FixedPoints], err = orUnknown(check, err)
	return choice, err
}

// follower returns one for this arena, with no choice of points yet.
func (a *arena) follower() points.Follower {
	if a.steps == nil {
		a.steps = points.NewSteps(a.model, a.graph)
	}
	return points.Follower{Steps: a.steps, Level: a.level}
}

// enoughPositions cuts the game of own steps short. The class does not rest on
// it: it is a quick way to rule fixed points out, and gives the better witness.
const enoughPositions = 1_000_000

// findPoints returns fixed points if there are any. If it finds that not even the
// whole run so far lets each call take effect at a step of its own, it returns
// the game that shows that.
func (a *arena) findPoints() (*points.Choice, *defeat, error) {
	if choice, err := points.Infer(a.follower(), a.start, points.ByBranch, false); choice != nil || err != nil {
		return choice, nil, err
	}
	if lost, err := a.play(game.Own, nil, enoughPositions); lost != nil || err != nil {
		return nil, lost, err
	}
	choice, err := points.Infer(a.follower(), a.start, points.ByLocals, false)
	return choice, nil, err
}

// explanation says in plain words what the report's class means.
func explanation(r *verdict.Report) []string {
	const bounded = "The class holds within these bounds; " +
		"more threads or calls can move a model to a later one (fixed, helped, future, none)."
	switch r.Class {
	case verdict.ClassNone:
		return []string{fmt.Sprintf("%s is not linearizable, so there are no linearization points to find.", r.Impl)}
	case verdict.ClassFixed:
		return []string{
			"Each call takes effect at a step of its own, which its place in the code and its own local state decide.",
			bounded,
		}
	case verdict.ClassHelped:
		return []string{
			"The run so far always tells which calls have taken effect, but a call cannot always tell by itself.",
			helpedReason(r.Checks[verdict.FixedPoints]),
			bounded,
		}
	case verdict.ClassFuture:
		instead := "A backward simulation proves it linearizable all the same; --certificate writes one."
		if len(r.Simulation.Points) > 0 {
			instead = "Potential points are enough to explain it: a call that changes nothing may take effect at one " +
				"(status INOUT), and that counts only if it goes on to return that result."
		}
		return []string{
			"No forward simulation exists: in some run the order of the calls so far is decided only by what comes later.",
			instead,
			bounded,
		}
	}
	return []string{"A limit ended the search before the class was known: lower the bounds, or raise the limit."}
}

func helpedReason(fixed *verdict.Check) string {
	switch {
	case len(fixed.Witnesses) == 0:
		return "Another thread's step, or shared state, decides."
	case fixed.Witnesses[0].Kind == verdict.KindShared:
		return "State that it does not hold decides whether one of its steps is its point."
	}
	return "Some call takes effect at a step of another thread, " +
		"and no choice of observation points gives trace refinement."
}
