package compare_test

// This file reads the definitions of the notions by brute force, on the whole
// unreduced graph. On purpose, it shares no search with the checks.

import (
	"fmt"
	"slices"
	"testing"

	"github.com/linrefine/linrefine/compare/internal/consistency"
	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/verdict"
)

// A pastRun is a history, and whether a panic can follow it.
type pastRun struct {
	history histories.History
	panics  bool
}

// listHistories returns the histories of at most so many events, or nil if they are too many.
func listHistories(g *testkit.Graph, events int) []pastRun {
	const most = 4000
	var all []pastRun
	g.Histories(events, func(h histories.History, panics bool) bool {
		all = append(all, pastRun{h, panics})
		return len(all) <= most
	})
	if len(all) > most {
		return nil
	}
	return all
}

// fewestInconsistent returns the fewest calls of a history that the condition forbids, or 0.
func fewestInconsistent(t *testing.T, c consistency.Condition, m *system.Model, all []pastRun) (fewest int) {
	for _, run := range all {
		calls := len(run.history.Operations())
		if fewest > 0 && calls >= fewest {
			continue
		}
		allowed, err := c.Allows(m, run.history, run.panics)
		if err != nil {
			t.Fatal(err)
		}
		if !allowed {
			fewest = max(calls, 1)
		}
	}
	return fewest
}

// dropsPendingCalls is Constraint 3's printed formula, for the listed histories.
func dropsPendingCalls(all []pastRun) bool {
	known := map[string]bool{}
	for _, run := range all {
		known[fmt.Sprint(run.history)] = true
	}
	for _, run := range all {
		for _, op := range run.history.Operations() {
			without := slices.Delete(slices.Clone(run.history), op.Invoked, op.Invoked+1)
			if op.Pending() && !known[fmt.Sprint(without)] {
				return false
			}
		}
	}
	return true
}

// progresses reports whether no pending call can be scheduled for ever in vain.
func progresses(g *testkit.Graph, name verdict.Name) bool {
	for _, s := range g.States {
		for victim, thread := range s.Threads {
			if thread.Pending && (isBlocked(g.Model, s, victim) || getsNowhere(s, victim, name)) {
				return false
			}
		}
	}
	return true
}

// isBlocked reports whether a thread has no step. Where an explicit machine aborts, the run ends and nobody waits.
func isBlocked(m *system.Model, s *testkit.State, thread int) bool {
	return !slices.ContainsFunc(s.Moves, func(move testkit.Move) bool {
		return int(move.Thread) == thread || m.Machines != nil && move.To == nil
	})
}

// getsNowhere reports whether the victim has a step from
// start after which the moves that the condition allows lead back.
func getsNowhere(start *testkit.State, victim int, name verdict.Name) bool {
	var queue []testkit.Move
	for _, move := range start.Moves {
		if int(move.Thread) == victim {
			queue = append(queue, move)
		}
	}
	for seen := map[*testkit.State]bool{nil: true}; len(queue) > 0; queue = queue[1:] {
		move := queue[0]
		own, returns := int(move.Thread) == victim, move.Events.Has(system.Returned)
		switch {
		case own && returns, seen[move.To]:
		case name == verdict.LockFreedom && returns, name == verdict.ObstructionFreedom && !own:
		case move.To == start:
			return true
		default:
			seen[move.To], queue = true, append(queue, move.To.Moves...)
		}
	}
	return false
}
