package historycheck

// This file finds the first return that cannot be explained. Every prefix of a
// linearizable history is linearizable, so that return can be found by bisection.

import (
	"slices"

	"github.com/linrefine/linrefine/lin/internal/span"
)

// locate finds the earliest return by which a history that fails is known to.
func (ck *checker) locate(object Object, h []span.Call, r span.Result) *failure {
	if !r.Certain && len(h) > 16*nearby {
		r.Suspect = ck.improveGuess(object, h, r.Suspect)
	}
	return ck.bisect(object, h, r)
}

// nearby is the number of calls on each side of a suspect that improveGuess starts with.
const nearby = 1024

// improveGuess improves a guess by finding the first failure among the calls near
// it, which takes far less than one pass over a long history.
func (ck *checker) improveGuess(object Object, h []span.Call, suspect int32) int32 {
	at, _ := slices.BinarySearchFunc(h, suspect, func(c span.Call, t int32) int { return int(c.Start - t) })
	if end := at + nearby; end < len(h) {
		h = span.Prefix(h, h[end].Start)
	}
	closure := support(object, h, Scope{})
	for reach := nearby; closure != nil && reach < len(h)/4; reach *= 8 {
		near := closure.Of(h[max(0, at-reach):])
		if len(near) < len(h)/2 && ck.probe(object, near).Verdict == span.Fails {
			return ck.bisect(object, near, span.Result{Suspect: suspect}).culprit.End
		}
	}
	return suspect
}

// bisect starts where the result points, and takes ever longer strides until it
// has passed the first failure. Then it halves what lies between.
func (ck *checker) bisect(object Object, h []span.Call, r span.Result) *failure {
	returns := span.Returns(h)
	indexOf := func(position int32) int {
		i, _ := slices.BinarySearchFunc(returns, position, func(call, t int32) int { return int(h[call].End - t) })
		return min(i, len(returns)-1)
	}
	// Invariant: h fails by return hi, and is not known to fail before return lo.
	lo, hi := indexOf(r.Explained), len(returns)-1
	next := indexOf(r.Suspect)
	if r.Certain {
		hi = next
		next--
	}
	f := &failure{earliest: true}
	lowered, raised := false, false // hi and lo, by a probe
	for stride := 1; lo < hi; stride = min(8*stride, len(returns)) {
		next = max(lo, min(next, hi-1))
		d := ck.probe(object, span.Prefix(h, h[returns[next]].End+1))
		if d.Verdict == span.Fails {
			f.monitored = d.algorithm != generalSearch
			hi, lowered = next, true
			next -= stride
		} else {
			f.earliest = d.Verdict == span.Holds
			lo, raised = next+1, true
			next += stride
		}
		if ck.budget.Err() != nil {
			f.earliest = false
			break
		}
		if lowered && raised {
			next = (lo + hi) / 2
		}
	}
	f.culprit = h[returns[hi]]
	return f
}
