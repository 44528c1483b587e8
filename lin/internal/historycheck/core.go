package historycheck

// This file finds a small core of calls that proves a failure.
//
// To leave calls out at will proves nothing: without the write that it saw, any
// read fails. So calls are left out only in ways that keep a linearizable
// history linearizable, which a Closure or a window vouches for.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/span"
)

const (
	handful       = 8    // calls; a core of several times as many is worth another try
	largestCore   = 200  // a larger one is of no use to a reader
	longestWindow = 4096 // calls
)

// A core is some calls of a history that is cut after its culprit's return.
type core struct {
	calls  []span.Call
	reason string  // why the others cannot help; "" if this is no proof, only an excerpt
	window *window // if it does not start from the initial state
	// early says that it fails before the culprit returns, given what the open calls return later.
	early bool
}

func (c *core) betterThan(other *core) bool {
	return c != nil && (other == nil || len(c.calls) < len(other.calls))
}

func (ck *checker) findCore(object Object, prefix []span.Call, culprit span.Call) (*core, error) {
	fails := func(h []span.Call) bool { return ck.probe(object, h) == span.Fails }
	var best *core
	if closure := support(object, prefix, Scope{LaterResults: true}); closure != nil {
		best = ck.shrink(prefix, culprit, closure, fails)
		if best != nil && closure.UsesLaterResults && fails(span.Prefix(best.calls, culprit.End)) {
			best.early = true
			if plain := ck.shrink(prefix, culprit, support(object, prefix, Scope{}), fails); plain != nil && len(plain.calls) <= 2*handful {
				best = plain
			}
		}
	} else if len(prefix) <= longestWindow {
		best = ck.shrink(prefix, culprit, closureOf(object, prefix, Scope{}), fails)
	}
	if best == nil || len(best.calls) > 3*handful {
		if c := ck.coreInWindow(object, prefix, culprit); c.betterThan(best) {
			best = c
		}
	}
	if best == nil || len(best.calls) > largestCore {
		return excerpt(prefix, culprit), nil
	}
	if best.window == nil {
		// The general search shares nothing with the monitors.
		again := ck.attempt(len(best.calls), func() (span.Result, error) {
			d, err := object.decide(best.calls, method{}, ck.budget)
			return d.Result, err
		})
		if again.Verdict == span.Holds {
			return nil, &system.Fault{What: "the calls that should prove the failure are linearizable"}
		}
	}
	return best, nil
}

func support(object Object, base []span.Call, scope Scope) *Closure {
	if support := object.shortcuts().Support; support != nil {
		return support(base, scope)
	}
	return nil
}

// closureOf returns the object's closure, or else one that leaves out only calls that change nothing.
func closureOf(object Object, base []span.Call, scope Scope) *Closure {
	if closure := support(object, base, scope); closure != nil {
		return closure
	}
	changing := slices.DeleteFunc(slices.Clone(base), object.isPure)
	return &Closure{
		Of:     func(seeds []span.Call) []span.Call { return Sorted(slices.Concat(changing, seeds)) },
		Reason: "no other call changes anything",
	}
}

// Sorted puts calls in order of start, and drops repeats.
func Sorted(calls []span.Call) []span.Call {
	span.SortBy(calls, func(c span.Call) int32 { return c.Start })
	return slices.Compact(calls)
}

// shrink looks for few seeds whose closure fails: first among ever more of the
// latest calls, and then by leaving out ever shorter runs of those.
func (ck *checker) shrink(base []span.Call, culprit span.Call, closure *Closure, fails func([]span.Call) bool) (best *core) {
	_ = ck.budget.Within(4*ck.effort(len(base)), func() error { // when that is spent, nothing more fails
		try := func(seeds ...[]span.Call) bool {
			if ck.budget.Spend(1) != nil {
				return false
			}
			calls := closure.Of(append(slices.Concat(seeds...), culprit))
			if best != nil && len(calls) == len(best.calls) { // a subset, so the same
				return true
			}
			if !fails(calls) {
				return false
			}
			best = &core{calls: calls, reason: closure.Reason}
			return true
		}
		var seeds []span.Call
		for n := 4; !try(seeds); n *= 4 {
			if len(seeds) == len(base) {
				return nil
			}
			seeds = base[max(0, len(base)-n):]
		}
		for run := len(seeds); run > 1; {
			run = (min(run, len(seeds)) + 1) / 2
			for from := 0; from < len(seeds); {
				to := min(from+run, len(seeds))
				if try(seeds[:from], seeds[to:]) {
					seeds = slices.Concat(seeds[:from], seeds[to:])
				} else {
					from = to
				}
			}
		}
		// A seed may be there only for the sake of a call that goes with it.
		if seeds = slices.Clone(best.calls); len(seeds) <= largestCore {
			for i := len(seeds) - 1; i >= 0; i-- {
				if try(seeds[:i], seeds[i+1:]) {
					seeds = slices.Delete(seeds, i, i+1)
				}
			}
		}
		return nil
	})
	return best
}

// excerpt returns the culprit and the calls around it, for want of a core.
func excerpt(prefix []span.Call, culprit span.Call) *core {
	calls := []span.Call{culprit}
	return &core{calls: Sorted(append(calls, prefix[max(0, len(prefix)-2*handful):]...))}
}
