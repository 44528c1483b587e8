package sets

import (
	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
)

// FromProduct returns the Initial and Arcs of a source whose states are the
// nodes of a product. Fairness concerns the threads that have a bit in fair.
func FromProduct(p *explore.Product, fair uint64, letters func(explore.Edge) []string) Source {
	source := Source{Arcs: func(state uint32) ([]Arc, error) {
		edges, err := p.Edges(explore.Node(state))
		if err != nil {
			return nil, err
		}
		arcs := make([]Arc, len(edges))
		for i, e := range edges {
			to, err := p.Next(explore.Node(state), e)
			if err != nil {
				return nil, err
			}
			label := p.Graph.Label(e)
			arcs[i] = Arc{Letters: letters(e), To: uint32(to), Thread: fair & (1 << label.Thread)}
			arcs[i].Obliged = !label.Events.Has(system.Called) // an idle thread need never call
		}
		if limit := p.Stopped(); limit != nil {
			return nil, limit
		}
		return arcs, nil
	}}
	for _, n := range p.Initial() {
		source.Initial = append(source.Initial, Arc{To: uint32(n)})
	}
	return source
}

// ExtentOf returns what the bounds of a model say of its traces and histories.
func ExtentOf(m *system.Model) Extent {
	switch {
	case m.Machines != nil:
		return Finite
	case m.Settings.Ops == system.Unbounded:
		return Unknown
	}
	return Acyclic
}

// ByKind memoises letters that depend only on an edge's label.
func ByKind(g *explore.Graph, letters func(system.Label) []string) func(explore.Edge) []string {
	known := map[uint32][]string{}
	return func(e explore.Edge) []string {
		if _, ok := known[e.Kind]; !ok {
			known[e.Kind] = letters(g.Label(e))
		}
		return known[e.Kind]
	}
}
