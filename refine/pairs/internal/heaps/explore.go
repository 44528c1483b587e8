package heaps

// This file searches the reachable states.

import (
	"fmt"

	"github.com/linrefine/linrefine/refine/pairs/internal/lang"
)

// A node is a state and a run that reaches it.
type node struct {
	*state
	parent *node
	move   move
}

func (n *node) then(mv move) *node { return &node{mv.to.retired(), n, mv} }

func isFirst(step *lang.Step) bool { return step.Parent == nil }

// search visits each combination of a state and what a monitor knows once, by
// a run with the fewest calls. advance gives what the monitor knows after a
// move, and appends it to the key; search ends when it reports a find.
func search[M any](
	m *Machine, d detail, start M, advance func(before M, n *node, key []byte) (M, []byte, bool),
) (all []*node, found *node, err error) {
	all, monitors := []*node{{state: m.initial}}, []M{start}
	seen := map[string]bool{}
	var key []byte
	expand := func(i, limit int, wanted func(*lang.Step) bool) {
		m.fault = nil
		for mv := range m.moves(all[i].state, limit, wanted) {
			if m.fault != nil {
				break
			}
			n := all[i].then(mv)
			after, longer, hit := advance(monitors[i], n, append(key[:0], m.encoder.encode(n.state, d)...))
			key = longer
			m.fault = nil // the monitor may have run steps of its own
			if hit {
				found = n
				return
			}
			if !seen[string(key)] {
				seen[string(key)] = true
				all, monitors = append(all, n), append(monitors, after)
				m.States++
			}
		}
		err = m.stopped
		if m.fault != nil {
			for _, e := range m.describe(all[i]) {
				line := fmt.Sprintf("call %d, %v: %s  %s", e.Serial+1, e.Call, e.Step.Label, e.Step.Text)
				m.fault.Run = append(m.fault.Run, line)
			}
			err = m.fault
		}
	}
	going := func() bool { return found == nil && err == nil }
	// Each round starts one more call from the states of the last, and then takes all other steps.
	for layer, calls := 0, 1; calls <= m.bounds.Calls && layer < len(all) && going(); calls++ {
		next := len(all)
		for i := layer; i < next && going(); i++ {
			expand(i, calls, isFirst)
		}
		for i := next; i < len(all) && going(); i++ {
			expand(i, 0, nil)
		}
		layer = next
	}
	if going() {
		err = m.meter.Check("enumerating heaps", m.States)
	}
	return all, found, err
}

// A goal remembers from which states some run gets to it.
type goal struct {
	reached func(*state) bool
	known   map[string]*budgets
}

// budgets holds numbers of further calls: the most known to be too few, and the
// fewest known to be enough.
type budgets struct{ tooFew, enough int }

func newGoal(reached func(*state) bool) *goal { return &goal{reached, map[string]*budgets{}} }

func idle(s *state) bool { return len(s.calls) == 0 }

// canReach reports whether the goal can be reached with limit calls in all.
func (m *Machine) canReach(g *goal, s *state, limit int) bool {
	if g.reached(s) {
		return true
	}
	key, budget := m.encoder.encode(s, liveOnly), max(limit-s.started, 0)
	b := g.known[string(key)]
	if b == nil {
		b = &budgets{-1, m.bounds.Calls + 1}
		g.known[string(key)] = b
	}
	if budget <= b.tooFew || budget >= b.enough {
		return budget >= b.enough
	}
	for mv := range m.moves(s, limit, nil) {
		if m.canReach(g, mv.to.retired(), limit) {
			b.enough = min(b.enough, budget)
			return true
		}
	}
	b.tooFew = max(b.tooFew, budget)
	return false
}

// complete extends a run, which must allow it, until every call has finished.
func (m *Machine) complete(finishing *goal, n *node) *node {
	for !idle(n.state) && m.stopped == nil {
		for mv := range m.moves(n.state, m.bounds.Calls, nil) {
			if m.canReach(finishing, mv.to.retired(), m.bounds.Calls) {
				n = n.then(mv)
				break
			}
		}
	}
	return n
}
