package sets

import "github.com/linrefine/linrefine/model/lts"

// FromProduct returns the Initial and Arcs of a source whose states are the
// nodes of a product. Fairness concerns the threads that have a bit in fair.
func FromProduct(p *lts.Product, fair uint64, letters func(lts.Edge) []string) Source {
	source := Source{Arcs: func(state uint32) ([]Arc, error) {
		edges, err := p.Edges(lts.Node(state))
		if err != nil {
			return nil, err
		}
		arcs := make([]Arc, len(edges))
		for i, e := range edges {
			to, err := p.Next(lts.Node(state), e)
			if err != nil {
				return nil, err
			}
			label := p.Graph.Label(e)
			arcs[i] = Arc{Letters: letters(e), To: uint32(to), Thread: fair & (1 << label.Thread), Obliged: !label.Events.Has(lts.Called)}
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
func ExtentOf(m *lts.Model) Extent {
	switch {
	case m.Machines != nil:
		return Finite
	case m.Settings.Ops == lts.Unbounded:
		return Unknown
	}
	return Acyclic
}

// ByKind memoises letters that depend only on an edge's label.
func ByKind(g *lts.Graph, letters func(lts.Label) []string) func(lts.Edge) []string {
	known := map[uint32][]string{}
	return func(e lts.Edge) []string {
		if _, ok := known[e.Kind]; !ok {
			known[e.Kind] = letters(g.Label(e))
		}
		return known[e.Kind]
	}
}
