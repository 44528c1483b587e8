package aldebaran

import "github.com/linrefine/linrefine/internal/system"

// valueLabels shows the new value of an explicit machine.
func (x *exporter) valueLabels(l implLabel) (labels []string) {
	if l.Events.Has(system.Observed) {
		labels = append(labels, valueLabel(x.Machines.Value(l.Label)))
	}
	if l.Events.Has(system.Panicked) {
		labels = append(labels, "panic")
	}
	return labels
}

func valueLabel(value string) string { return "value " + value }

// specMachine copies the specification's machine behind a new initial state.
func (x *exporter) specMachine(impl *Graph) *Graph {
	spec := x.Machines.Spec
	g := &Graph{States: len(spec.States) + 1}
	for _, i := range spec.Initial {
		// With events all initial values are equal, and the implementation does not show its own.
		label := Tau
		if x.Impl == nil {
			label = valueLabel(spec.States[i].Value)
		}
		g.Edges = append(g.Edges, Edge{0, int32(i + 1), label})
	}
	for i, s := range spec.States {
		from := int32(i + 1)
		for _, step := range s.Steps {
			label := Tau
			if value := spec.States[step.To].Value; value != s.Value {
				label = valueLabel(value)
			}
			g.Edges = append(g.Edges, Edge{from, int32(step.To + 1), label})
		}
		if s.Aborts {
			for _, label := range impl.visibleLabels() {
				g.Edges = append(g.Edges, Edge{from, from, label})
			}
		}
	}
	return g
}
