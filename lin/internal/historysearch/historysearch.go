// Package historysearch decides a recorded history for any specification.
//
// A configuration is a state of the specification and the set of open calls
// that have taken effect. Calls take effect just in time: only when some call
// returns, and only until that call has (Lowe, "Testing for linearizability").
// Level n of a search is the n-th return. Four rules cut the choices down, and
// each only drops a configuration in favour of one that can do all that it can:
//
//   - A call that cannot change the state takes effect as soon as it can.
//   - Of open calls that do the same, the one that returns first goes first.
//   - Of two configurations that differ only in the pending calls that they have
//     used up, one that has used a subset is enough.
//   - A pending call is not used if the next call would do the same without it.
//
// Two searches take turns. A depth-first one is quick to find a linearization,
// but keeps only a window of its past. A breadth-first one holds a level at a
// time, and is complete. Neither's memory grows with the length of the history,
// beyond the linearization itself.
package historysearch

import (
	"math"
	"slices"

	"github.com/linrefine/linrefine/lin/internal/span"
)

// A Machine is a specification, applied to the calls of one history.
type Machine[S any] interface {
	Initial() []S
	// Step appends to next each state that the call can leave, given its recorded
	// result, or any result if it is pending. It must not change s.
	Step(s S, c span.Call, next []S) []S
	Hash(s S) uint64
	Equal(a, b S) bool
	Traits(c span.Call) Traits
}

// Traits is what a search may assume of a call. The zero value assumes nothing.
type Traits struct {
	// Class, if not 0, is shared only by calls for which Step is the same.
	// Pending calls are not compared with completed ones.
	Class int64
	// Pure says that the call never changes the state.
	Pure bool
	// SameIfPending says that the recorded result does not restrict how the call
	// changes the state, as for a write. It could do no more if it were pending.
	SameIfPending bool
}

// Decide reports whether the history is linearizable. The result has an Order
// at least if ordered is set.
func Decide[S any](m Machine[S], h []span.Call, ordered bool, budget *span.Budget) (span.Result, error) {
	defer func() { budget.Held = 0 }()
	return newPlan(m, h, budget).decide(ordered, 1024, depthFirstRoom)
}

// decide lets the two searches take turns, of quota steps at first and then of ever
// more. The depth-first one may hold room configurations, or more if the other does.
//
// The breadth-first search first runs with the width merge, which can only prove
// failure. If that settles nothing it runs again with ever greater widths. Those
// can only prove success, until one is great enough to lose no configuration.
func (p *plan[S]) decide(ordered bool, quota, room int) (span.Result, error) {
	budget, deep := p.budget, newDepthFirst(p)
	var wide *breadthFirst[S]
	last := len(p.returns)
	reached := 0  // some configuration gets to this level
	bound := last // none gets past this one
	for ; ; quota = min(2*quota, 1<<28) {
		if wide != nil && room > 0 {
			room = max(room, 4*wide.peak)
		}
		status, err := deep.run(quota, room)
		reached = max(reached, deep.furthest)
		switch {
		case err != nil:
			return span.Result{}, err
		case status == found:
			return span.Result{Verdict: span.Holds, Order: p.callsOf(deep.trail)}, budget.Err()
		case status == exhausted, reached == bound && bound < last:
			return p.failure(reached, reached), budget.Err()
		case wide == nil:
			wide = newBreadthFirst(p, merge, ordered)
		}

		status, err = wide.run(2 * quota)
		if err != nil {
			return span.Result{}, err
		}
		if status == paused {
			continue
		}
		invented := wide.inexact && wide.width == merge // it has configurations that are not real
		lost := wide.inexact && wide.width != merge     // it lacks some that are
		if !invented {
			reached = max(reached, wide.level)
			if status == found {
				return span.Result{Verdict: span.Holds, Order: wide.order()}, budget.Err()
			}
		}
		if !lost {
			bound = min(bound, wide.level)
		}
		// After a failure under merge, one more round may find the exact level.
		if bound < last && (reached == bound || wide.width != merge) {
			return p.failure(reached, bound), budget.Err()
		}
		wide = newBreadthFirst(p, max(2, 8*wide.width), ordered)
	}
}

// failure is the result when the search ends at a level from reached to bound.
func (p *plan[S]) failure(reached, bound int) span.Result {
	at := p.calls[p.returns[bound]].End
	r := span.Result{Verdict: span.Fails, Explained: p.calls[p.returns[reached]].End, Suspect: at}
	// The search has used the results of the calls that are still open there. If one
	// could do more without its result, the history that is cut there may not fail.
	r.Certain = !slices.ContainsFunc(p.calls, func(c span.Call) bool {
		if c.Start > at || c.End <= at || c.Pending() {
			return false
		}
		traits := p.Traits(span.Call{ID: c.ID, Start: c.Start, End: span.Open})
		return !traits.Pure && !traits.SameIfPending
	})
	return r
}

// A Cut sums up a history before some position. If the history is linearizable,
// then so are, from one of the Starts, the calls that have not returned by then.
type Cut[S any] struct {
	Starts []Start[S] // nil if there are too many
	// Over holds the IDs of the open calls that can be left out after every start.
	Over map[int32]bool
}

// A Start is a state, and the IDs of the further open calls that have taken effect in it.
type Start[S any] struct {
	State S
	Over  []int32
}

// Cuts returns a Cut of at most so many starts for each of the ascending
// positions. After an error it returns those that it got to.
func Cuts[S any](m Machine[S], h []span.Call, positions []int32, most int, budget *span.Budget) ([]Cut[S], error) {
	defer func() { budget.Held = 0 }()
	wide := newBreadthFirst(newPlan(m, h, budget), merge, false)
	var cuts []Cut[S]
	for _, position := range positions {
		for wide.level < len(wide.returns) && wide.target().End < position {
			if status, err := wide.runLevel(math.MaxInt); status != found {
				return cuts, err
			}
		}
		cuts = append(cuts, wide.cut(most))
	}
	return cuts, budget.Err()
}

// Finals returns the states in which the linearizations of the history can end,
// perhaps more than once each. The last calls that are pending may be left out.
func Finals[S any](m Machine[S], h []span.Call, budget *span.Budget) ([]S, error) {
	defer func() { budget.Held = 0 }()
	wide := newBreadthFirst(newPlan(m, h, budget), all, false)
	if status, err := wide.run(math.MaxInt); status != found {
		return nil, err
	}
	var states []S
	for _, e := range wide.frontier.entries {
		states = append(states, e.state)
	}
	return states, budget.Err()
}

// A status is how a search's turn ended.
type status uint8

const (
	paused    status = iota // it has more to do
	found                   // it got past the last return, or for runLevel past the current one
	exhausted               // no configuration is left
)
