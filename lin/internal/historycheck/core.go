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
	handful       = 8    // the calls of a core that is easy to read
	largestCore   = 200  // a core of more calls is of no use to a reader
	longestWindow = 4096 // calls
)

// A core is some calls of a history that is cut after its culprit's return.
type core struct {
	calls  []span.Call
	reason string  // why the others cannot help; "" if this is no proof, only an excerpt
	window *window // if it does not start from the initial state
	// early says that it fails even before the culprit returns. That can be so
	// if it was chosen with Scope.LaterResults.
	early bool
}

func (c *core) betterThan(other *core) bool {
	return c != nil && (other == nil || len(c.calls) < len(other.calls))
}

// findCore returns the smallest core that it finds, or else an excerpt.
func (ck *checker) findCore(object Object, prefix []span.Call, culprit span.Call) (*core, error) {
	best := ck.coreFromStart(object, prefix, culprit)
	if best == nil || len(best.calls) > 3*handful {
		if c := ck.coreInWindow(object, prefix, culprit); c.betterThan(best) {
			best = c
		}
	}
	if best == nil || len(best.calls) > largestCore {
		return excerpt(prefix, culprit), nil
	}
	if best.window == nil {
		// Check the proof by the general search, which shares nothing with the monitors.
		again := ck.probeBy(method{}, object, best.calls)
		if again.Verdict == span.Holds {
			return nil, &system.Fault{What: "the calls that should prove the failure are linearizable"}
		}
	}
	return best, nil
}

// coreFromStart returns a core that fails as a history of its own, or nil.
func (ck *checker) coreFromStart(object Object, prefix []span.Call, culprit span.Call) *core {
	fails := func(h []span.Call) bool { return ck.probe(object, h).Verdict == span.Fails }
	closure := support(object, prefix, Scope{LaterResults: true})
	if closure == nil {
		if len(prefix) > longestWindow {
			return nil
		}
		return ck.shrink(prefix, culprit, closureOf(object, prefix, Scope{}), fails)
	}
	c := ck.shrink(prefix, culprit, closure, fails)
	if c == nil || !closure.UsesLaterResults || !fails(span.Prefix(c.calls, culprit.End)) {
		return c
	}
	// An early core is harder to understand, so prefer another if that is small.
	c.early = true
	other := ck.shrink(prefix, culprit, support(object, prefix, Scope{}), fails)
	if other != nil && len(other.calls) <= 2*handful {
		return other
	}
	return c
}

// support returns the object's own closure, or nil.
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

// shrink looks for few seeds whose closure fails, together with the culprit. It
// returns nil if it finds none. When its allowance is spent nothing fails any
// more, so it returns the best core up to then.
func (ck *checker) shrink(base []span.Call, culprit span.Call, closure *Closure, fails func([]span.Call) bool) *core {
	var best *core
	suffices := func(seeds []span.Call) bool {
		if ck.budget.Spend(1) != nil {
			return false
		}
		calls := closure.Of(append(slices.Clip(seeds), culprit))
		if best != nil && len(calls) == len(best.calls) {
			return true // the seeds only ever get fewer, so these are the same calls
		}
		if !fails(calls) {
			return false
		}
		best = &core{calls: calls, reason: closure.Reason}
		return true
	}
	_ = ck.budget.Within(4*ck.effort(len(base)), func() error {
		// Take ever more of the latest calls, until they suffice.
		var seeds []span.Call
		for n := 4; !suffices(seeds); n *= 4 {
			if len(seeds) == len(base) {
				return nil
			}
			seeds = base[max(0, len(base)-n):]
		}
		dropRuns(seeds, suffices)
		// A seed may be there only for the sake of a call that goes with it. So
		// start again from the whole closure, and drop single calls.
		if len(best.calls) <= largestCore {
			dropEach(best.calls, suffices)
		}
		return nil
	})
	return best
}

// dropRuns leaves ever shorter runs out of the seeds, wherever the rest suffices.
func dropRuns(seeds []span.Call, suffices func([]span.Call) bool) {
	for run := len(seeds); run > 1; {
		run = (min(run, len(seeds)) + 1) / 2
		for from := 0; from < len(seeds); {
			to := min(from+run, len(seeds))
			rest := slices.Concat(seeds[:from], seeds[to:])
			if suffices(rest) {
				seeds = rest
			} else {
				from = to
			}
		}
	}
}

// dropEach leaves out each seed in turn, from the last, wherever the rest suffices.
func dropEach(seeds []span.Call, suffices func([]span.Call) bool) {
	for i := len(seeds) - 1; i >= 0; i-- {
		rest := slices.Concat(seeds[:i], seeds[i+1:])
		if suffices(rest) {
			seeds = rest
		}
	}
}

// excerpt returns the culprit and the calls around it, for want of a core.
func excerpt(prefix []span.Call, culprit span.Call) *core {
	calls := []span.Call{culprit}
	return &core{calls: Sorted(append(calls, prefix[max(0, len(prefix)-2*handful):]...))}
}
