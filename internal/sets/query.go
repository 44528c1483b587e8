package sets

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// A Query chooses a set of a model, and how much of it.
type Query struct {
	Spec  bool // the specification's set, and not the implementation's
	Minus bool // what the implementation has that the specification does not allow
	Raw   bool // behaviours, with their stuttering

	// Depth is the greatest length, which for a lasso is that of its stem and one
	// cycle. If it is 0 a finite set is taken whole, and an infinite one to a small depth.
	Depth int
	// Limit is the most sequences to list, or 0 for all.
	Limit int
}

// An Unfolder builds a set of a model. traces.Unfold and histories.Unfold are two.
type Unfolder func(*system.Model, Query, *system.Meter) (*Set, error)

// Schema is the version of the JSON form of a Listing and of Counts.
const Schema = 1

// A Scope says which part of which set a result covers.
type Scope struct {
	Schema int             `json:"schema"`
	Spec   string          `json:"spec"`
	Impl   string          `json:"impl"`
	Of     string          `json:"of"` // "spec", "impl" or "minus"
	Raw    bool            `json:"raw,omitempty"`
	Bounds *verdict.Bounds `json:"bounds,omitempty"`

	// Depth, if not 0, is a length beyond which the set may go on.
	Depth int `json:"depth,omitempty"`
	// Stopped, if not empty, is the limit that ended the work early.
	Stopped string `json:"stopped,omitempty"`
}

// within runs work on a set, inside system.Settled. A limit becomes Scope.Stopped.
// start returns an empty result, and the Scope inside it.
func within[T any](
	ctx context.Context, m *system.Model, q Query, unfold Unfolder,
	start func(Scope) (*T, *Scope), work func(*walk, *T) error,
) (*T, error) {
	meter := system.NewMeter(ctx, m.Settings)
	if q.Minus && (q.Spec || q.Raw) {
		return nil, &system.ModelError{Cause: "--minus compares the implementation's set with the specification's, " +
			"so it cannot go with --of spec or --raw"}
	}
	return system.Settled(func() (*T, error) {
		result, scope := start(Scope{
			Schema: Schema, Spec: m.SpecName, Impl: m.ImplName,
			Of: q.Of(), Raw: q.Raw, Bounds: verdict.NewReport(m).Bounds,
		})
		set, err := unfold(m, q, meter)
		w := &walk{Set: set, scope: scope, layers: [][]int{{0}}}
		if err == nil {
			w.depth, w.live, err = set.Reach(q.Depth)
		}
		if err == nil {
			err = work(w, result)
		}
		var limit *system.LimitError
		if errors.As(err, &limit) {
			scope.Stopped = limit.Reason
		} else if err != nil {
			return nil, err
		}
		return result, nil
	})
}

// Of names the set: "spec", "impl" or "minus".
func (q Query) Of() string {
	switch {
	case q.Minus:
		return "minus"
	case q.Spec:
		return "spec"
	}
	return "impl"
}

// smallDepth is the depth of an infinite set, unless more is needed to reach all its states.
const smallDepth = 4

// Reach returns the depth to go to, given a Query.Depth that may be 0, and a test for the states
// from which a sequence of the set may go on or end.
func (s *Set) Reach(depth int) (int, func(state int) bool, error) {
	all := func(int) bool { return true }
	switch {
	case depth > 0:
		return depth, all, nil
	case s.source.Extent == Acyclic:
		return math.MaxInt, all, nil
	case s.source.Extent == Unknown:
		return smallDepth, all, nil
	}
	// Unfold the whole set, breadth first. It is infinite just if a live state is on a cycle.
	distance := []int{0}
	live := []bool{}
	for state := 0; state < s.Len(); state++ {
		ends, err := s.Ends(state)
		if err == nil {
			_, err = s.Edges(state)
		}
		if err != nil {
			return 0, nil, err
		}
		live = append(live, len(ends) > 0)
		for len(distance) < s.Len() {
			distance = append(distance, distance[state]+1)
		}
	}
	successors := func(buffer []uint32, state uint32) []uint32 {
		for _, e := range s.states[state].edges {
			buffer = append(buffer, uint32(e.To))
		}
		return buffer
	}
	toLive := func(e Edge) bool { return live[e.To] }
	infinite := false
	explore.Components(s.Len(), []uint32{0}, successors, func(component []uint32) {
		cyclic := len(component) > 1 || slices.Contains(successors(nil, component[0]), component[0])
		alive := cyclic && s.source.Lassos != nil
		for _, state := range component {
			alive = alive || live[state] || slices.ContainsFunc(s.states[state].edges, toLive)
		}
		for _, state := range component {
			live[state] = alive
		}
		infinite = infinite || alive && cyclic
	})
	depth = math.MaxInt
	if infinite {
		depth = max(smallDepth, slices.Max(distance)+1)
	}
	return depth, func(state int) bool { return live[state] }, nil
}

// A walk goes through a set by the length of its sequences.
type walk struct {
	*Set
	scope  *Scope
	depth  int
	live   func(state int) bool
	layers [][]int // the states that sequences of each length lead to
}

// deepen adds a layer, and reports whether there was one within the depth.
func (w *walk) deepen() (bool, error) {
	var next []int
	for _, state := range w.layers[len(w.layers)-1] {
		edges, err := w.Edges(state)
		if err == nil {
			err = w.spend()
		}
		if err != nil {
			return false, err
		}
		for _, e := range edges {
			if w.live(e.To) {
				next = append(next, e.To)
			}
		}
	}
	if len(next) > 0 && len(w.layers) > w.depth {
		w.scope.Depth, next = w.depth, nil
	}
	if len(next) == 0 {
		return false, nil
	}
	slices.Sort(next)
	w.layers = append(w.layers, slices.Compact(next))
	return true, nil
}
