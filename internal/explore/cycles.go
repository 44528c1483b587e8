package explore

// This file finds the infinite runs of a Product, as lassos: a stem and a cycle.
//
// Every cycle lies in one strongly connected component, and a component has a
// cycle through all of its edges. A query only ever asks that a cycle include
// something, so a component holds a cycle of the query just if that one is.

import "github.com/linrefine/linrefine/internal/system"

// A CycleQuery describes a set of cycles.
type CycleQuery struct {
	// Without excludes the edges that have any of these events.
	Without system.Events
	// Through, if not nil, must hold for some hop of the cycle.
	Through func(Hop) bool
	// Fair has a bit for each thread that must be treated fairly: somewhere on
	// the cycle it steps, or has no step but a new call. The graph must have
	// been made without Symmetry, unless Fair is 0.
	Fair uint64
}

// Cycles is the answer to a CycleQuery about the nodes found so far.
type Cycles struct {
	product *Product
	query   CycleQuery
	// component numbers, from 1, the strongly connected components that hold a
	// cycle of the query. Each of their nodes is then on one.
	component []uint32
	count     uint32 // of those components
}

// Cycles finds the nodes that lie on a cycle of the query.
func (p *Product) Cycles(query CycleQuery) (*Cycles, error) {
	c := &Cycles{product: p, query: query}
	var failure error
	hops := func(n Node, visit func(Hop)) {
		for i, e := range p.Graph.Edges(p.State(n)) {
			if p.Graph.Label(e).Events.Has(query.Without) {
				continue
			}
			if to, err := p.next(n, e, false); err != nil {
				failure = err
			} else if to != NoNode {
				visit(Hop{n, to, i, e})
			}
		}
	}
	var roots []Node
	for n := range Node(p.Len()) {
		if p.Graph.leadsBack(p.State(n), query.Without) {
			roots = append(roots, n)
		}
	}
	Components(p.Len(), roots, func(buffer []Node, n Node) []Node {
		hops(n, func(h Hop) { buffer = append(buffer, h.To) })
		return buffer
	}, func(component []Node) {
		if len(component) > 1 || c.loops(component[0]) {
			c.consider(component, hops)
		}
	})
	return c, failure
}

// loops reports whether the state of n has an edge to itself.
func (c *Cycles) loops(n Node) bool {
	s := c.product.State(n)
	for _, e := range c.product.Graph.Edges(s) {
		if e.To == s {
			return true
		}
	}
	return false
}

// consider numbers a component if a cycle through all of it meets the query.
func (c *Cycles) consider(component []Node, hops func(Node, func(Hop))) {
	if c.component == nil {
		c.component = make([]uint32, c.product.Len())
	}
	c.count++
	for _, n := range component {
		c.component[n] = c.count
	}
	left := c.duties(component[0])
	for i := 0; i < len(component) && !left.met(); i++ {
		hops(component[i], func(h Hop) {
			if c.component[h.To] == c.count {
				left = c.after(left, h)
			}
		})
	}
	if !left.met() {
		c.count--
		for _, n := range component {
			c.component[n] = 0
		}
	}
}

// duties is what a cycle has yet to do.
type duties struct {
	threads uint64 // to let step, or to find disabled
	through bool   // to take a hop that satisfies Through
}

func (d duties) met() bool { return d == duties{} }

// duties returns those of a cycle that has yet to leave its start.
func (c *Cycles) duties(start Node) duties { return duties{c.obliged(start), true} }

// after returns the duties that are left after a hop.
func (c *Cycles) after(d duties, h Hop) duties {
	if d.threads != 0 {
		d.threads &^= 1 << c.product.Graph.Label(h.Edge).Thread // it has stepped
		d.threads &= c.obliged(h.To)                            // the others are disabled
	}
	d.through = d.through && c.query.Through != nil && !c.query.Through(h)
	return d
}

// obliged returns the threads that fairness would have step at a node.
func (c *Cycles) obliged(n Node) (threads uint64) {
	g := c.product.Graph
	for _, e := range g.Edges(c.product.State(n)) {
		if label := g.Label(e); !label.Events.Has(system.Called) {
			threads |= 1 << label.Thread
		}
	}
	return threads & c.query.Fair
}

// Any reports whether there is a cycle.
func (c *Cycles) Any() bool { return c.count > 0 }

// On reports whether a node lies on a cycle.
func (c *Cycles) On(n Node) bool { return int(n) < len(c.component) && c.component[n] != 0 }

// Lasso extends a route that ends On a cycle by such a cycle.
func (c *Cycles) Lasso(stem Route) (Route, error) {
	p, lasso := c.product, stem
	within := func(h Hop) bool {
		return c.On(h.To) && c.component[h.To] == c.component[stem.End] &&
			!p.Graph.Label(h.Edge).Events.Has(c.query.Without)
	}
	// Each leg is a shortest route that meets a duty, and the last one closes the cycle.
	left := c.duties(stem.End)
	for !left.met() || lasso.End != stem.End {
		leg := routeSearch{product: p, allow: within, goal: func(h Hop) bool {
			if left.met() || c.query.Through == nil && left.threads == 0 {
				return h.To == stem.End
			}
			after := c.after(left, h)
			return after.threads != left.threads || c.query.Through != nil && after != left
		}}
		thread := uint8(noThread)
		if n := len(lasso.Hops); n > 0 {
			thread = p.lastThread(lasso.Hops[n-1].Edge)
		}
		_, hops, ok, err := leg.run([]Node{lasso.End}, thread, false)
		if err != nil {
			return Route{}, err
		} else if !ok {
			return Route{}, &system.Fault{What: "a component has no cycle through one of its nodes"}
		}
		for _, h := range hops {
			left = c.after(left, h)
			lasso.Hops = append(lasso.Hops, h)
			lasso.End = h.To
			lasso.Cycle++
		}
	}
	p.tighten(&lasso)
	return lasso, nil
}

// tighten shortens a lasso to the least one with the same infinite run. The
// monitor may have needed several rounds where the graph needs one, so the
// lasso then closes in its states only, and not in its marks.
func (p *Product) tighten(r *Route) {
	repeats := func(i, distance int) bool {
		a, b := r.Hops[i], r.Hops[i-distance]
		return a.Move == b.Move && p.State(a.From) == p.State(b.From)
	}
	// A cycle that repeats a shorter one becomes that one.
	for period := 1; period < r.Cycle; period++ {
		periodic := r.Cycle%period == 0
		for i := len(r.Hops) - r.Cycle + period; periodic && i < len(r.Hops); i++ {
			periodic = repeats(i, period)
		}
		if periodic {
			r.Hops, r.Cycle = r.Hops[:len(r.Hops)-r.Cycle+period], period
		}
	}
	// A stem that ends as the cycle does lets the cycle start earlier.
	for len(r.Hops) > r.Cycle && repeats(len(r.Hops)-1, r.Cycle) {
		r.Hops = r.Hops[:len(r.Hops)-1]
	}
	r.End = r.Hops[len(r.Hops)-1].To
}

// HasCycle reports whether the edges known so far that have none of the events form a cycle.
func (g *Graph) HasCycle(without system.Events) (found bool) {
	successors := func(buffer []State, s State) []State {
		for _, e := range g.Edges(s) {
			if e.To != End && !g.Label(e).Events.Has(without) {
				buffer = append(buffer, e.To)
				found = found || e.To == s
			}
		}
		return buffer
	}
	var roots []State
	for s := range State(g.Len()) {
		if g.leadsBack(s, without) {
			roots = append(roots, s)
		}
	}
	Components(g.Len(), roots, successors, func(component []State) { found = found || len(component) > 1 })
	return found
}

// leadsBack reports whether s has an edge without the events that does not lead
// to a later state. Every cycle has one.
func (g *Graph) leadsBack(s State, without system.Events) bool {
	for _, e := range g.Edges(s) {
		if e.To <= s && !g.Label(e).Events.Has(without) {
			return true
		}
	}
	return false
}
