package historycheck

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
		if near := closure.Of(h[max(0, at-reach):]); len(near) < len(h)/2 && ck.probe(object, near) == span.Fails {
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
	lo, hi := indexOf(r.Explained), len(returns)-1 // it fails by return hi, and is not known to before lo
	next := indexOf(r.Suspect)
	if r.Certain {
		hi, next = next, next-1
	}
	f := &failure{first: true}
	for stride, fell, rose := 1, false, false; lo < hi; stride = min(8*stride, len(returns)) {
		next = max(lo, min(next, hi-1))
		prefix := span.Prefix(h, h[returns[next]].End+1)
		var d decision
		if v := ck.attempt(len(prefix), func() (_ span.Result, err error) {
			d, err = object.decide(prefix, method{monitor: !ck.NoReduce}, ck.budget)
			return d.Result, err
		}).Verdict; v == span.Fails {
			hi, next, fell, f.monitor = next, next-stride, true, d.algorithm != generalSearch
		} else {
			lo, next, rose, f.first = next+1, next+stride, true, v == span.Holds
		}
		if ck.budget.Err() != nil {
			f.first = false
			break
		}
		if fell && rose {
			next = (lo + hi) / 2
		}
	}
	f.culprit = h[returns[hi]]
	return f
}
