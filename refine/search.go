package refine

import (
	"errors"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/traces"
)

// A search is the product of the graph and the monitor.
type search struct {
	*monitor
	product *explore.Product
	result  Result
	err     error // the first that a test of a node met, other than a limit
}

// Refinement searches for every kind of failure of trace refinement.
//
// It first builds the product, in which all runs that end in a bad observation
// meet in one node, and so do those that end in a bad panic. Then it looks there
// for each kind in turn, and for a shortest run to each kind that occurs.
func (c *Checker) Refinement() (*Result, error) {
	s := &search{monitor: newMonitor(c)}
	initial, err := s.initial()
	if err != nil {
		return nil, err
	}
	s.product = explore.NewProduct(c.Graph, initial, s.step)
	isBadTrace := func(n explore.Node) bool { return s.product.Mark(n) == badTrace }
	if err := s.product.Explore(func(n explore.Node) (more bool, err error) {
		if isBadTrace(n) && s.worthScreening() { // there is one such node
			err = c.screen()
		}
		return !c.smooth, err
	}); err != nil {
		return nil, err
	}
	s.report(verdict.KindTrace, nil, isBadTrace)
	if c.smooth { // no other kind can occur
		return &s.result, s.err
	}
	s.report(verdict.KindAbort, nil, func(n explore.Node) bool { return s.product.Mark(n) == badAbort })
	s.report(verdict.KindDeadlock, nil, func(n explore.Node) bool { return s.blocked(n) && s.forbids(n, false) })

	// A cycle without an observation has no call or return either, and S(t) stays the same on it.
	silent := s.cycles(explore.CycleQuery{Without: system.Called | system.Observed | system.Returned})
	if silent != nil {
		s.report(verdict.KindLivelock, silent, func(n explore.Node) bool { return silent.On(n) && s.forbids(n, true) })
	}
	// The specification lacks an infinite trace that passes breakpoints for ever: see monitor.
	if s.breakpoints {
		breaks := func(h explore.Hop) bool {
			return c.Graph.Label(h.Edge).Events.Has(system.Observed) && s.atBreakpoint(s.product.Mark(h.To))
		}
		if endless := s.cycles(explore.CycleQuery{Through: breaks}); endless != nil {
			s.report(verdict.KindInfinite, endless, endless.On)
		}
	}
	if stopped := s.product.Stopped(); stopped != nil {
		s.result.Stopped = stopped
	}
	s.result.Excuse = s.excuse()
	return &s.result, s.err
}

// ok keeps an error, and reports whether there was none.
func (s *search) ok(err error) bool {
	if limit, ok := errors.AsType[*system.LimitError](err); ok {
		s.result.Stopped = limit
	} else if s.err == nil {
		s.err = err
	}
	return err == nil
}

// cycles returns the fair cycles of a query, or nil if there are none.
func (s *search) cycles(query explore.CycleQuery) *explore.Cycles {
	if s.err != nil {
		return nil
	}
	query.Fair = s.Model.FairThreads()
	cycles, err := s.product.Cycles(query)
	if !s.ok(err) || !cycles.Any() {
		return nil
	}
	return cycles
}

// blocked reports whether the implementation is deadlocked at a node.
func (s *search) blocked(n explore.Node) bool {
	state := s.product.State(n)
	if !s.Graph.Expanded(state) {
		return false
	}
	edges := s.Graph.Edges(state)
	for _, e := range edges {
		if !s.Graph.Label(e).Events.Has(system.Called) {
			return false
		}
	}
	return traces.Blocked(s.Model, s.Graph.Threads(state), len(edges) > 0, false)
}

// forbids reports whether the specification forbids a deadlock, or a livelock, at a node.
func (s *search) forbids(n explore.Node, livelock bool) bool {
	bad, err := s.forbidsStop(s.product.Mark(n), s.product.State(n), livelock)
	return s.ok(err) && bad
}

// report adds a witness if some node is bad. With cycles it is a lasso.
func (s *search) report(kind verdict.Kind, cycles *explore.Cycles, bad func(explore.Node) bool) {
	occurs := false
	for n := 0; n < s.product.Len() && !occurs && s.err == nil; n++ {
		occurs = bad(explore.Node(n))
	}
	if !occurs {
		return
	}
	route, found, err := s.product.PathTo(bad)
	if err == nil && !found {
		err = &system.Fault{What: "a failure of kind " + string(kind) + " has no path to it"}
	}
	if err == nil && cycles != nil {
		route, err = cycles.Lasso(route)
	}
	if !s.ok(err) {
		return
	}
	if w, _, err := s.Witness(kind, route.Path()); s.ok(err) {
		s.result.Witnesses = append(s.result.Witnesses, w)
	}
}
