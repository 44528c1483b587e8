package derive

// This file checks the further premise: that calls made one at a time meet the
// specification.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

const mismatch, excused = explore.Final, explore.Final + 1

// sequential returns the premise, or the obstacle that it is false.
func (s *search) sequential() (further []verdict.Premise, obstacle string, err error) {
	m := s.model
	g, err := explore.NewGraph(m.Impl, system.StepOptions{NoMarks: true, Symmetry: true}, s.meter)
	if err != nil {
		return nil, "", err
	}
	initial, err := m.Spec.Initial()
	if err != nil {
		return nil, "", err
	}
	follower := &follower{model: m, graph: g, marks: map[string]explore.Mark{}}
	product := explore.NewProduct(g, follower.mark(initial), follower.after)
	route, found, err := product.PathTo(func(n explore.Node) bool { return product.Mark(n) == mismatch })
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
	model *system.Model
	graph *explore.Graph
	sets  [][]system.SpecState
	marks map[string]explore.Mark
}

func (f *follower) mark(states []system.SpecState) explore.Mark {
	if len(states) == 0 {
		return mismatch
	}
	states = slices.Compact(slices.Sorted(slices.Values(states)))
	key := fmt.Sprint(states)
	if _, ok := f.marks[key]; !ok {
		f.marks[key], f.sets = explore.Mark(len(f.sets)), append(f.sets, states)
	}
	return f.marks[key]
}

func (f *follower) after(mark explore.Mark, from explore.State, e explore.Edge) (explore.Mark, error) {
	label, thread := f.graph.Label(e), int(f.graph.Label(e).Thread)
	switch {
	case thread >= f.model.Impl.Threads(): // goroutines are refused later
		return explore.Drop, nil
	case label.Events.Has(system.Called) && slices.ContainsFunc(f.graph.Threads(from), func(t system.Thread) bool { return t.Pending }):
		return explore.Drop, nil
	case !label.Events.Has(system.Returned | system.Panicked):
		return mark, nil
	case thread >= f.model.Settings.Threads: // setup and final calls
		thread = 0
	}
	var next []system.SpecState
	for _, state := range f.sets[mark] {
		effect, err := f.model.Spec.Apply(state, label.Call, thread)
		if err != nil || effect.Aborts && !f.model.SelfSpec {
			return excused, err
		}
		for _, r := range effect.Results {
			if r.Output == label.Output && label.Events.Has(system.Returned) {
				next = append(next, r.Next)
			}
		}
	}
	return f.mark(next), nil
}

func (f *follower) describe(route explore.Route) string {
	var calls []string
	for _, hop := range route.Hops {
		switch label, alphabet := f.graph.Label(hop.Edge), f.model.Alphabet; {
		case label.Events.Has(system.Returned):
			calls = append(calls, verdict.Observation{Call: alphabet.Call(label.Call), Output: alphabet.Output(label.Output)}.String())
		case label.Events.Has(system.Panicked):
			calls = append(calls, alphabet.Call(label.Call).String()+" panics")
		}
	}
	return strings.Join(calls, "; ")
}
