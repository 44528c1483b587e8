// Package gonumgraph lets gonum's algorithms run on an explored graph.
package gonumgraph

import (
	"slices"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/linrefine/linrefine/model/lts"
)

// Directed returns a view of the states and edges that g holds now. A node's ID
// is its lts.State. Parallel edges are one, and panics are left out.
func Directed(g *lts.Graph) graph.Directed {
	d := directed{make([][]lts.State, g.Len()), make([][]lts.State, g.Len())}
	for s := range lts.State(g.Len()) {
		for _, e := range g.Edges(s) {
			if e.To != lts.End && !slices.Contains(d.successors[s], e.To) {
				d.successors[s] = append(d.successors[s], e.To)
				d.predecessors[e.To] = append(d.predecessors[e.To], s)
			}
		}
	}
	return d
}

type directed struct {
	successors, predecessors [][]lts.State
}

func (d directed) has(id int64) bool { return id >= 0 && id < int64(len(d.successors)) }

func (d directed) Node(id int64) graph.Node {
	if !d.has(id) {
		return nil
	}
	return simple.Node(id)
}

func (d directed) Nodes() graph.Nodes {
	return iterator.NewImplicitNodes(0, len(d.successors), func(id int) graph.Node { return simple.Node(id) })
}

func (d directed) From(id int64) graph.Nodes { return d.neighbours(d.successors, id) }

func (d directed) To(id int64) graph.Nodes { return d.neighbours(d.predecessors, id) }

func (d directed) neighbours(lists [][]lts.State, id int64) graph.Nodes {
	if !d.has(id) || len(lists[id]) == 0 {
		return graph.Empty
	}
	nodes := make([]graph.Node, len(lists[id]))
	for i, s := range lists[id] {
		nodes[i] = simple.Node(s)
	}
	return iterator.NewOrderedNodes(nodes)
}

func (d directed) HasEdgeFromTo(from, to int64) bool {
	return d.has(from) && d.has(to) && slices.Contains(d.successors[from], lts.State(to))
}

func (d directed) HasEdgeBetween(x, y int64) bool {
	return d.HasEdgeFromTo(x, y) || d.HasEdgeFromTo(y, x)
}

func (d directed) Edge(from, to int64) graph.Edge {
	if !d.HasEdgeFromTo(from, to) {
		return nil
	}
	return simple.Edge{F: simple.Node(from), T: simple.Node(to)}
}
