package compare

// This file decides Constraint 2: from every reachable state, each observed,
// pending call can return by some schedule that makes no new call.
//
// It is a greatest fixed point. At first every observed call is in doubt. A doubt
// is cleared by an edge that is no new call, and that either returns that call or
// leads to a state where its doubt is cleared. The calls left in doubt are stuck.

import (
	"errors"
	"fmt"
	"math/bits"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
)

// A threadSet has a bit for each of the client's threads.
type threadSet uint16

// doubts holds, by state, the observed calls for which no way to return is known.
type doubts struct {
	graph   *explore.Graph
	threads []threadSet
}

// findStuck looks for a failure of Constraint 2.
func findStuck(c *refine.Checker) (*refine.Result, error) {
	result, g := &refine.Result{}, c.Graph
	if c.Smooth() || c.Model.Settings.Observe == system.ObserveReturn && c.Model.Machines == nil {
		return result, nil // every call returns, or none is ever both observed and pending
	}
	if err := g.ExpandAll(); err != nil && !errors.As(err, &result.Stopped) {
		return nil, err
	}
	d := doubts{g, make([]threadSet, g.Len())}
	if !d.settle() {
		return result, nil
	}
	p := explore.NewProduct(g, 0, func(mark explore.Mark, from explore.State, e explore.Edge) (explore.Mark, error) {
		if d.hidesStuck(from, e) {
			return explore.Final, nil
		}
		return mark, nil
	})
	route, found, err := p.PathTo(func(n explore.Node) bool {
		return p.Mark(n) == explore.Final || p.State(n) != explore.End && d.threads[p.State(n)] != 0
	})
	switch {
	case err != nil:
		return nil, err
	case !found && p.Stopped() != nil:
		return nil, p.Stopped()
	case !found:
		return nil, &system.Fault{What: "a call that cannot return has no path to it"}
	}
	w, run, err := c.Witness(verdict.KindStuck, route.Path())
	if err != nil {
		return nil, err
	}
	describeStuck(c.Model, w, run, d.lastMove(p, route))
	result.Witnesses = append(result.Witnesses, w)
	return result, nil
}

// settle clears every doubt that can be, and reports whether a failure remains.
// A state that a limit left unexpanded has no doubts, so what remains is real.
func (d doubts) settle() bool {
	g := d.graph
	for s := range explore.State(g.Len()) {
		if !g.Expanded(s) {
			continue
		}
		for i, t := range g.Threads(s) {
			if t.Observed {
				d.threads[s] |= 1 << i
			}
		}
	}
	// Most edges lead to later states, so one pass backwards leaves little.
	var left []explore.State
	hidden := false
	for i := g.Len() - 1; i >= 0; i-- {
		s := explore.State(i)
		for _, e := range g.Edges(s) {
			if e.To == explore.End {
				hidden = hidden || d.hidesStuck(s, e)
			} else if d.threads[s] != 0 {
				d.clear(s, e)
			}
		}
		if d.threads[s] != 0 {
			left = append(left, s)
		}
	}
	d.propagate(left)
	for _, s := range left {
		if d.threads[s] != 0 {
			return true
		}
	}
	return hidden
}

// propagate clears doubts among the states until none changes.
func (d doubts) propagate(states []explore.State) {
	// Each state is looked at once more, and again whenever the doubts of a successor change.
	queue := append([]explore.State(nil), states...)
	predecessors := map[explore.State][]explore.State{}
	for _, s := range states {
		for _, e := range d.graph.Edges(s) {
			if e.To != explore.End && d.threads[e.To] != 0 && !d.graph.Label(e).Events.Has(system.Called) {
				predecessors[e.To] = append(predecessors[e.To], s)
			}
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		s := queue[0]
		before := d.threads[s]
		for _, e := range d.graph.Edges(s) {
			if e.To != explore.End {
				d.clear(s, e)
			}
		}
		if d.threads[s] != before {
			queue = append(queue, predecessors[s]...)
		}
	}
}

// clear drops the doubts of s that an edge answers.
func (d doubts) clear(s explore.State, e explore.Edge) {
	label := d.graph.Label(e)
	if label.Events.Has(system.Called) {
		return
	}
	if label.Events.Has(system.Returned) {
		d.threads[s] &^= 1 << label.Thread
	}
	perm, next := d.graph.Perm(e), d.threads[e.To]
	for rest := d.threads[s]; rest != 0; rest &= rest - 1 {
		if t := bits.TrailingZeros16(uint16(rest)); next>>perm.Of(t)&1 == 0 {
			d.threads[s] &^= 1 << t
		}
	}
}

// hidesStuck reports whether a merged move passes a state in which an observed call can only panic.
func (d doubts) hidesStuck(from explore.State, e explore.Edge) bool {
	label, threads := d.graph.Label(e), d.graph.Threads(from)
	return label.Events.Has(system.Panicked) && label.Events.Has(system.Doomed) && int(label.Thread) < len(threads) &&
		(label.Events.Has(system.Observed) || threads[label.Thread].Observed)
}

// lastMove returns the index of the stuck thread's last hop, following the
// thread back through the renumberings.
func (d doubts) lastMove(p *explore.Product, route explore.Route) int {
	i := len(route.Hops) - 1
	if p.State(route.End) == explore.End {
		return i
	}
	for thread := bits.TrailingZeros16(uint16(d.threads[p.State(route.End)])); i > 0; i-- {
		e := route.Hops[i].Edge
		thread = d.graph.Perm(e).Inverse().Of(thread)
		if thread == int(d.graph.Label(e).Thread) {
			break
		}
	}
	return i
}

// describeStuck names the stuck call, which is that of the given move, and leaves only it in Blocked.
func describeStuck(m *system.Model, w *verdict.Witness, run *system.Run, move int) {
	thread := 0
	for _, step := range run.Steps {
		if step.Move <= move {
			thread = int(step.Thread)
		}
	}
	w.Blocked = nil
	for _, view := range run.End().Threads {
		if view.Thread == thread {
			w.Block(m, view)
		}
	}
	w.Summary = fmt.Sprintf("%s has been observed, and now no schedule lets it return unless a new call is made.",
		prose.Actor(w, thread))
}
