// Package progress decides obstruction-freedom, lock-freedom and wait-freedom.
//
// Each forbids a run in which one call, the victim, is scheduled for ever and
// does not return. They differ in what the other threads may do meanwhile. A
// blocked call counts as one that spins, so it breaks all three. Otherwise a
// failure is a cycle among the pairs of a state and a pending call. A panic or an
// abort ends the run, and is no failure of progress.
//
// The graph merges only steps that commute with every step of another thread
// (system.FairTraces), which neither hides a cycle nor changes who is blocked. The
// stronger reductions make a critical section one move, and so hide the wait
// for its lock. Threads are interchanged, and the victim is followed through that.
package progress

import (
	"errors"
	"math"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// A Condition is a progress condition.
type Condition struct {
	Name verdict.Name
	// beside reports whether another thread may make a move while the victim gets nowhere.
	beside func(system.Label) bool
}

// The conditions, weakest first.
var (
	ObstructionFreedom = Condition{verdict.ObstructionFreedom, func(system.Label) bool { return false }}
	LockFreedom        = Condition{verdict.LockFreedom, doesNotReturn}
	WaitFreedom        = Condition{verdict.WaitFreedom, func(system.Label) bool { return true }}
)

func doesNotReturn(move system.Label) bool { return !move.Events.Has(system.Returned) }

// admits reports whether a move can be part of a cycle that breaks the condition.
func (c Condition) admits(move system.Label, victim int) bool {
	if int(move.Thread) == victim {
		return doesNotReturn(move)
	}
	return c.beside(move)
}

// The graph may be infinite, so it is searched each time that it has grown so much.
const (
	firstRound = 1 << 10
	growth     = 8
)

// Check decides the conditions on one graph, inside a round of system.Settled. It
// also returns the number of states.
func Check(
	m *system.Model, meter *system.Meter, conditions ...Condition,
) (map[verdict.Name]*verdict.Check, int, error) {
	options := system.StepOptions{NoMarks: true}
	if !m.Settings.NoReduce {
		options.Preserve, options.Symmetry = system.FairTraces, true
	}
	g, err := explore.NewGraph(m.Impl, options, meter)
	if err != nil {
		return nil, 0, err
	}
	checks := map[verdict.Name]*verdict.Check{}
	var limit *system.LimitError
	expanded := 0
	for goal := firstRound; len(checks) < len(conditions); goal *= growth {
		for ; expanded < min(goal, g.Len()) && limit == nil; expanded++ {
			if err := g.Expand(explore.State(expanded)); err != nil && !errors.As(err, &limit) {
				return nil, 0, err
			}
		}
		if uint64(g.Len())*uint64(m.Impl.Threads()) > math.MaxUint32 {
			const reason = "stopped at the most states that a search for cycles can hold; lower the bounds"
			return nil, 0, &system.LimitError{Reason: reason}
		}
		for _, c := range conditions {
			if checks[c.Name] != nil {
				continue
			}
			s := newSearch(c, g, m)
			switch {
			case s.found():
				if checks[c.Name], err = s.failure(m); err != nil {
					return nil, 0, err
				}
			case limit != nil:
				checks[c.Name] = &verdict.Check{Verdict: verdict.Unknown, Reason: limit.Reason}
			case expanded == g.Len():
				checks[c.Name] = &verdict.Check{Verdict: verdict.Holds}
			}
		}
	}
	return checks, g.Len(), nil
}
