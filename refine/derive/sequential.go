package derive

// This file checks the further premise: that calls made one at a time meet the
// specification.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

const mismatch, excused = lts.Final, lts.Final + 1

// sequential returns the premise, or the obstacle that it is false.
func (s *search) sequential() (further []verdict.Premise, obstacle string, err error) {
	m := s.model
	g, err := lts.NewGraph(m.Impl, lts.StepOptions{NoMarks: true, Symmetry: true}, s.meter)
	if err != nil {
		return nil, "", err
	}
	initial, err := m.Spec.Initial()
	if err != nil {
		return nil, "", err
	}
	follower := &follower{model: m, graph: g, marks: map[string]lts.Mark{}}
	product := lts.NewProduct(g, follower.mark(initial), follower.after)
	route, found, err := product.PathTo(func(n lts.Node) bool { return product.Mark(n) == mismatch })
	s.states += int64(product.Len())
	switch {
	case err != nil:
		return nil, "", err
	case found:
		return nil, "Even calls made one at a time do not meet the specification: " + follower.describe(route) + ". To argue for atomicity alone, pass --spec self.", nil
	case product.Stopped() != nil:
		return nil, "", product.Stopped()
	}
	text := "Calls made one at a time meet the specification " + m.SpecName + "."
	if m.SelfSpec {
		text = "Calls made one at a time do not panic; they are their own specification."
	}
	return []verdict.Premise{{Text: text, Basis: verdict.UpToSize, Size: verdict.NewReport(m).Bounds.String()}}, "", nil
}

// A follower is a monitor whose marks are sets of states of the specification.
type follower struct {
	model *lts.Model
	graph *lts.Graph
	sets  [][]lts.SpecState
	marks map[string]lts.Mark
}

func (f *follower) mark(states []lts.SpecState) lts.Mark {
	if len(states) == 0 {
		return mismatch
	}
	states = slices.Compact(slices.Sorted(slices.Values(states)))
	key := fmt.Sprint(states)
	if _, ok := f.marks[key]; !ok {
		f.marks[key], f.sets = lts.Mark(len(f.sets)), append(f.sets, states)
	}
	return f.marks[key]
}

func (f *follower) after(mark lts.Mark, from lts.State, e lts.Edge) (lts.Mark, error) {
	label, thread := f.graph.Label(e), int(f.graph.Label(e).Thread)
	switch {
	case thread >= f.model.Impl.Threads(): // goroutines are refused later
		return lts.Drop, nil
	case label.Events.Has(lts.Called) && slices.ContainsFunc(f.graph.Threads(from), func(t lts.Thread) bool { return t.Pending }):
		return lts.Drop, nil
	case !label.Events.Has(lts.Returned | lts.Panicked):
		return mark, nil
	case thread >= f.model.Settings.Threads: // setup and final calls
		thread = 0
	}
	var next []lts.SpecState
	for _, state := range f.sets[mark] {
		effect, err := f.model.Spec.Apply(state, label.Call, thread)
		if err != nil || effect.Aborts && !f.model.SelfSpec {
			return excused, err
		}
		for _, r := range effect.Results {
			if r.Output == label.Output && label.Events.Has(lts.Returned) {
				next = append(next, r.Next)
			}
		}
	}
	return f.mark(next), nil
}

func (f *follower) describe(route lts.Route) string {
	var calls []string
	for _, hop := range route.Hops {
		switch label, alphabet := f.graph.Label(hop.Edge), f.model.Alphabet; {
		case label.Events.Has(lts.Returned):
			calls = append(calls, verdict.Observation{Call: alphabet.Call(label.Call), Output: alphabet.Output(label.Output)}.String())
		case label.Events.Has(lts.Panicked):
			calls = append(calls, alphabet.Call(label.Call).String()+" panics")
		}
	}
	return strings.Join(calls, "; ")
}
