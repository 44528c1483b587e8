package historycheck

// This file finds a core where no closure gives a small one.

import (
	"slices"

	"github.com/linrefine/linrefine/lin/internal/historysearch"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// mostStarts is the most configurations that a window starts from.
const mostStarts = 256

// A window is the end of a history, from the states that the rest can leave.
// It makes a core for any specification, but one that rests on a search of the rest.
type window struct {
	cut    int32                         // the position at which it starts
	starts []historysearch.Start[string] // with their states described
	over   map[int32]bool                // by ID, the calls open at the cut that are no part of it
	// decide decides calls of the window, from any of its starts. With orInitial the
	// initial state is one more, so that calls which fail also fail as a history of their own.
	decide func(h []span.Call, orInitial bool) (span.Result, error)
}

// coreInWindow prefers a core that also fails as a history of its own, unless that is large.
func (ck *checker) coreInWindow(object Object, prefix []span.Call, culprit span.Call) *core {
	var cuts []int32 // ever further apart, going back from the end
	last := len(prefix) - 1
	for back := 0; back < min(last, longestWindow); back += 1 + back/3 {
		cuts = append(cuts, prefix[last-back].Start)
	}
	slices.Reverse(cuts)
	var windows []*window
	_ = ck.budget.Within(4*ck.effort(len(prefix)), func() (err error) { // it returns those that it got to
		windows, err = object.windows(prefix, cuts, ck.budget)
		return err
	})
	c := ck.shortestWindow(object, prefix, culprit, windows, true)
	if c != nil && len(c.calls) <= 5*handful {
		return c
	}
	return ck.shortestWindow(object, prefix, culprit, windows, false)
}

// shortestWindow finds the shortest window that fails, and shrinks that.
func (ck *checker) shortestWindow(
	object Object, prefix []span.Call, culprit span.Call, windows []*window, orInitial bool,
) *core {
	for _, w := range slices.Backward(windows) {
		var base []span.Call
		for _, c := range prefix {
			if c.End >= w.cut && !w.over[c.ID] {
				base = append(base, c)
			}
		}
		fails := func(h []span.Call) bool {
			result := ck.attempt(len(h), func() (span.Result, error) { return w.decide(h, orInitial) })
			return result.Verdict == span.Fails
		}
		if w.over[culprit.ID] || !fails(base) {
			continue
		}
		c := ck.shrink(base, culprit, closureOf(object, base, Scope{Cut: w.cut}), fails)
		if c != nil {
			c.window = w
		}
		return c
	}
	return nil
}

// windows returns a window for each of the ascending cuts at which the starts are few.
func (s *Spec[S]) windows(prefix []span.Call, cuts []int32, budget *span.Budget) ([]*window, error) {
	m := s.searched()
	summaries, err := historysearch.Cuts(m, prefix, cuts, mostStarts, budget)
	var windows []*window
	for i, summary := range summaries {
		if summary.Starts == nil {
			continue
		}
		w := &window{cut: cuts[i], over: summary.Over}
		w.decide = func(h []span.Call, orInitial bool) (span.Result, error) {
			r := &resumed[S]{m: m, cut: cuts[i], starts: slices.Clip(summary.Starts)}
			if orInitial {
				for _, state := range m.Initial() {
					r.starts = append(r.starts, historysearch.Start[S]{State: state})
				}
			}
			return historysearch.Decide(r, h, false, budget)
		}
		for _, start := range summary.Starts {
			w.starts = append(w.starts, historysearch.Start[string]{State: m.Describe(start.State), Over: start.Over})
		}
		windows = append(windows, w)
	}
	return windows, err
}

// A resumed machine starts at a cut. A call that has already taken effect in its start does nothing.
type resumed[S any] struct {
	m       Machine[S]
	cut     int32
	starts  []historysearch.Start[S]
	scratch []S
}

func (r *resumed[S]) Initial() []historysearch.Start[S] { return r.starts }

// isOver reports whether a call took effect before the cut, in the start that s came from.
func (r *resumed[S]) isOver(s historysearch.Start[S], c span.Call) bool {
	return c.Start < r.cut && slices.Contains(s.Over, c.ID)
}

func (r *resumed[S]) Step(
	s historysearch.Start[S], c span.Call, next []historysearch.Start[S],
) []historysearch.Start[S] {
	if r.isOver(s, c) {
		return append(next, s)
	}
	r.scratch = r.m.Step(s.State, c, r.scratch[:0])
	for _, state := range r.scratch {
		next = append(next, historysearch.Start[S]{State: state, Over: s.Over})
	}
	return next
}

func (r *resumed[S]) Hash(s historysearch.Start[S]) uint64 {
	hash := r.m.Hash(s.State)
	for _, id := range s.Over {
		hash = 1_000_003*hash + uint64(id)
	}
	return hash
}

func (r *resumed[S]) Equal(a, b historysearch.Start[S]) bool {
	return slices.Equal(a.Over, b.Over) && r.m.Equal(a.State, b.State)
}

func (r *resumed[S]) Traits(c span.Call) historysearch.Traits {
	traits := r.m.Traits(c)
	if slices.ContainsFunc(r.starts, func(s historysearch.Start[S]) bool { return r.isOver(s, c) }) {
		traits.Class = 0 // it no longer does the same as others of its class
	}
	return traits
}
