package explore

// This file finds the paths through a Product that make the best witnesses.

import (
	"maps"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// A Hop is an edge taken from a node.
type Hop struct {
	From, To Node
	Move     int // the index of Edge among those of From
	Edge     Edge
}

// A Route is a Path through a Product.
type Route struct {
	Initial int // an index into Product.Initial
	Hops    []Hop
	End     Node
	Cycle   int // as in Path
}

// Path returns the route in the stepper's terms.
func (r Route) Path() system.Path {
	path := system.Path{Initial: r.Initial, Cycle: r.Cycle}
	for _, hop := range r.Hops {
		path.Moves = append(path.Moves, hop.Move)
	}
	return path
}

// PathTo returns a route to a node that satisfies goal, if there is one, with
// the fewest calls and then the fewest thread switches. Ties go to the moves
// that the stepper lists first. The node's state is expanded before goal sees it.
func (p *Product) PathTo(goal func(Node) bool) (Route, bool, error) {
	search := routeSearch{product: p, grow: true, goal: func(h Hop) bool { return goal(h.To) }}
	start, hops, ok, err := search.run(p.initial, noThread, true)
	if !ok {
		return Route{}, false, err
	}
	route := Route{Initial: slices.Index(p.initial, start), Hops: hops, End: start}
	if len(hops) > 0 {
		route.End = hops[len(hops)-1].To
	}
	return route, true, nil
}

// noThread is the thread that moved last before the first hop of a run.
const noThread = 63

// lastThread returns who took a hop, as numbered after it.
func (p *Product) lastThread(e Edge) uint8 {
	return uint8(p.Graph.Perm(e).Of(int(p.Graph.Label(e).Thread)))
}

// A routeSearch is Dijkstra's algorithm over pairs of a node and the thread
// that moved last, which decides whether the next hop is a switch. Costs take
// few values, so there is a queue for each in place of a heap. Arrivals are
// settled in order of cost, so the first that is a goal is a cheapest one.
type routeSearch struct {
	product *Product
	grow    bool           // nodes may be added to the product
	allow   func(Hop) bool // nil allows every hop
	goal    func(Hop) bool // of the last hop

	arrivals []arrival               // those settled
	queues   map[routeCost][]arrival // those waiting
	best     []bestArrivals          // by node
}

// A routeCost is calls<<32 | switches, plus one so that 0 is none.
type routeCost uint64

const (
	switchCost routeCost = 1
	callCost   routeCost = 1 << 32
)

// An arrival is one way to reach a node.
type arrival struct {
	node   Node
	parent int32 // in arrivals, or -1
	move   int32 // the index of the parent's edge
	thread uint8 // that took it, as numbered at node
}

// bestArrivals is the least cost of a node, and the threads that reach it for
// that. A costlier arrival is of no use: from a cheapest one, any thread can go
// on at the cost of one switch.
type bestArrivals struct {
	cost    routeCost
	threads uint64
}

// run searches from the starts, which the thread has just reached. They may themselves be goals if orEmpty.
func (s *routeSearch) run(starts []Node, thread uint8, orEmpty bool) (start Node, hops []Hop, ok bool, err error) {
	s.queues = map[routeCost][]arrival{}
	for _, n := range starts {
		s.queues[1] = append(s.queues[1], arrival{n, -1, 0, thread})
	}
	for len(s.queues) > 0 {
		cost := slices.Min(slices.Collect(maps.Keys(s.queues)))
		queue := s.queues[cost]
		delete(s.queues, cost)
		for i := 0; i < len(queue); i++ {
			a := queue[i]
			edges, err := s.edges(a.node)
			if err != nil {
				return 0, nil, false, err
			}
			if (a.parent >= 0 || orEmpty) && s.goal(s.hop(a)) {
				start, hops = s.route(a)
				return start, hops, true, nil
			}
			if !s.settle(a, cost) {
				continue
			}
			if queue, err = s.leave(a, edges, cost, queue); err != nil {
				return 0, nil, false, err
			}
		}
	}
	return 0, nil, false, nil
}

func (s *routeSearch) edges(n Node) ([]Edge, error) {
	if s.grow {
		return s.product.Edges(n)
	}
	return s.product.Graph.Edges(s.product.State(n)), nil
}

// settle records an arrival, and reports whether it is worth going on from.
func (s *routeSearch) settle(a arrival, cost routeCost) bool {
	for int(a.node) >= len(s.best) {
		s.best = appendDoubling(s.best, bestArrivals{})
	}
	best := &s.best[a.node]
	if best.cost != 0 && (best.cost < cost || best.threads>>a.thread&1 != 0) {
		return false
	}
	best.cost = cost
	best.threads |= 1 << a.thread
	s.arrivals = appendDoubling(s.arrivals, a)
	return true
}

// leave queues the hops from the latest arrival. Free ones go on the given queue.
func (s *routeSearch) leave(a arrival, edges []Edge, cost routeCost, queue []arrival) ([]arrival, error) {
	p := s.product
	for i, e := range edges {
		to, err := p.next(a.node, e, s.grow)
		if err != nil {
			return nil, err
		}
		if to == NoNode || s.allow != nil && !s.allow(Hop{a.node, to, i, e}) {
			continue
		}
		label, after := p.Graph.Label(e), cost
		if label.Events.Has(system.Called) {
			after += callCost
		}
		if label.Thread != a.thread && a.thread != noThread {
			after += switchCost
		}
		next := arrival{to, int32(len(s.arrivals) - 1), int32(i), p.lastThread(e)}
		if after == cost {
			queue = append(queue, next)
		} else {
			s.queues[after] = append(s.queues[after], next)
		}
	}
	return queue, nil
}

// hop returns the last hop of an arrival. That of a start has only its To.
func (s *routeSearch) hop(a arrival) Hop {
	if a.parent < 0 {
		return Hop{From: NoNode, To: a.node}
	}
	from := s.arrivals[a.parent].node
	return Hop{from, a.node, int(a.move), s.product.Graph.Edges(s.product.State(from))[a.move]}
}

func (s *routeSearch) route(a arrival) (start Node, hops []Hop) {
	for ; a.parent >= 0; a = s.arrivals[a.parent] {
		hops = append(hops, s.hop(a))
	}
	slices.Reverse(hops)
	return a.node, hops
}
