package explore

import (
	"errors"
	"math"

	"github.com/linrefine/linrefine/internal/system"
)

// A Mark is the state of a Monitor.
type Mark uint32

const (
	// Final is set in a mark after which a run is followed no further.
	Final Mark = 1 << 31
	// Drop is the mark of an edge that is not to be taken at all.
	Drop Mark = math.MaxUint32
)

// A Monitor is a deterministic automaton that reads the edges of a run. It
// returns the mark after an edge that leaves the state from.
type Monitor func(mark Mark, from State, e Edge) (Mark, error)

// A Node is the number of a state and a mark in a Product.
type Node uint32

// NoNode is where an edge that is not taken leads.
const NoNode Node = math.MaxUint32

// A Product is a Graph run beside a Monitor, built as far as searches go. All
// runs that reach the same Final mark end in one node, whose state is End.
//
// A limit does not make its methods fail. They go on with the nodes and edges
// that there are, all of which are real, and Stopped says that some are missing.
type Product struct {
	Graph *Graph

	monitor Monitor
	initial []Node
	pairs   []pair // by node
	// Most states meet one mark only, so the first that each meets is kept by
	// state, and only the others are hashed.
	first  []firstNode
	others map[pair]Node

	stopped *system.LimitError // the first limit that was reached
	full    bool               // a limit keeps nodes from being added
}

type pair struct {
	state State
	mark  Mark
}

type firstNode struct {
	mark Mark
	node Node // +1, so that 0 is none
}

// NewProduct starts a monitor with a mark in each initial state of a graph. A
// nil monitor keeps its mark.
func NewProduct(g *Graph, initial Mark, monitor Monitor) *Product {
	if monitor == nil {
		monitor = func(mark Mark, _ State, _ Edge) (Mark, error) { return mark, nil }
	}
	p := &Product{Graph: g, monitor: monitor, others: map[pair]Node{}}
	for _, s := range g.Initial() {
		p.initial = append(p.initial, p.node(s, initial, true))
	}
	return p
}

// Len returns the number of nodes found.
func (p *Product) Len() int { return len(p.pairs) }

// Initial returns a node for each initial state.
func (p *Product) Initial() []Node { return p.initial }

// State returns the graph's part of a node.
func (p *Product) State(n Node) State { return p.pairs[n].state }

// Mark returns the monitor's part of a node.
func (p *Product) Mark(n Node) Mark { return p.pairs[n].mark }

// Stopped returns the limit that has kept a node or an edge out, if one has.
func (p *Product) Stopped() *system.LimitError { return p.stopped }

// Edges expands the state of a node and returns its edges.
func (p *Product) Edges(n Node) ([]Edge, error) {
	s := p.State(n)
	if !p.full && !p.Graph.Expanded(s) {
		if err := p.Graph.Expand(s); err != nil {
			return nil, p.unlessLimit(err)
		}
	}
	return p.Graph.Edges(s), nil
}

// Next returns the node after one of the Edges of n, or NoNode.
func (p *Product) Next(n Node, e Edge) (Node, error) { return p.next(n, e, true) }

// next is Next. Unless add, it gives NoNode in place of a new node.
func (p *Product) next(n Node, e Edge, add bool) (Node, error) {
	from := p.pairs[n]
	mark, err := p.monitor(from.mark, from.state, e)
	if err != nil {
		return NoNode, p.unlessLimit(err)
	}
	return p.node(e.To, mark, add), nil
}

// unlessLimit notes a limit, and returns any other error.
func (p *Product) unlessLimit(err error) error {
	limit, ok := errors.AsType[*system.LimitError](err)
	if !ok {
		return err
	}
	if p.stopped == nil {
		p.stopped = limit
	}
	return nil
}

// node returns the number of a pair. If it has none, it gets one if add, and the limits allow.
func (p *Product) node(s State, mark Mark, add bool) Node {
	switch {
	case mark == Drop:
		return NoNode
	case mark&Final != 0:
		s = End
	case s != End:
		for int(s) >= len(p.first) {
			p.first = appendDoubling(p.first, firstNode{})
		}
		first := &p.first[s]
		if first.node == 0 {
			n := p.add(pair{s, mark}, add)
			*first = firstNode{mark, n + 1} // NoNode+1 is 0
			return n
		}
		if first.mark == mark {
			return first.node - 1
		}
	}
	n, ok := p.others[pair{s, mark}]
	if !ok {
		n = p.add(pair{s, mark}, add)
		if n != NoNode {
			p.others[pair{s, mark}] = n
		}
	}
	return n
}

// add makes a node, if it is wanted and the limits leave room. Nodes at End
// are few and are what searches look for, so there is always room for them.
func (p *Product) add(key pair, wanted bool) Node {
	if !wanted {
		return NoNode
	}
	if n := p.Len(); key.state != End && n >= len(p.Graph.initial) {
		meter := p.Graph.meter
		if !p.full && (duePoll(n) || int64(n) > meter.MaxStates()) {
			if err := meter.Check("checking", int64(n)); err != nil {
				p.full = p.unlessLimit(err) == nil
			}
		}
		if p.full {
			return NoNode
		}
	}
	p.pairs = appendDoubling(p.pairs, key)
	return Node(len(p.pairs) - 1)
}

// Explore finds the reachable nodes breadth first. It calls visit with each,
// after following its edges, and ends early if visit returns false.
func (p *Product) Explore(visit func(Node) (more bool, err error)) error {
	for n := Node(0); int(n) < p.Len(); n++ {
		edges, err := p.Edges(n)
		if err != nil {
			return err
		}
		for _, e := range edges {
			if _, err := p.next(n, e, true); err != nil {
				return err
			}
		}
		if visit == nil {
			continue
		}
		if more, err := visit(n); !more || err != nil {
			return err
		}
	}
	return nil
}
