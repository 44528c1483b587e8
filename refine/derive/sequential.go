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

// The marks at which a run is followed no further.
const (
	mismatch   = explore.Final + iota // the specification cannot give that result
	excused                           // the specification has aborted
	background                        // a goroutine steps, so the calls are not all that runs
)

// sequential checks the premise within the model's bounds. It returns it, or the obstacle that it is false.
func (s *search) sequential() (premise verdict.Premise, obstacle string, err error) {
	m := s.model
	g, err := explore.NewGraph(m.Impl, system.StepOptions{NoMarks: true, Symmetry: !m.Spec.UsesThread()}, s.meter)
	if err != nil {
		return premise, "", err
	}
	initial, err := m.Spec.Initial()
	if err != nil {
		return premise, "", err
	}
	f := &follower{model: m, graph: g, marks: map[string]explore.Mark{}}
	product := explore.NewProduct(g, f.mark(initial), f.after)
	route, found, err := product.PathTo(func(n explore.Node) bool {
		return product.Mark(n) == mismatch || product.Mark(n) == background
	})
	s.states += int64(product.Len())
	switch {
	case err != nil:
		return premise, "", err
	case found && product.Mark(route.End) == background:
		site := g.Label(route.Hops[len(route.Hops)-1].Edge).Site
		return premise, wording{m}.outside(g.Stepper.Position(site), "a goroutine takes steps that belong to no call"), nil
	case found:
		return premise, "Even calls made one at a time do not meet the specification: " + f.describe(route) +
			". To argue for atomicity alone, pass --spec self.", nil
	case product.Stopped() != nil:
		return premise, "", product.Stopped()
	}
	text := "Calls made one at a time meet the specification " + m.SpecName + "."
	if m.SelfSpec {
		text = "Calls made one at a time do not panic; they are their own specification."
	}
	if f.abort != "" {
		text += " That relies on an abort of the specification: " + f.abort + ", and no run is judged beyond such a call."
	}
	return verdict.Premise{Text: text, Basis: verdict.UpToSize, Size: verdict.NewReport(m).Bounds.String()}, "", nil
}

// A follower is a monitor that drops the runs in which calls overlap. Its marks
// number the sets of states that the specification can be in after the calls so far.
type follower struct {
	model *system.Model
	graph *explore.Graph
	sets  [][]system.SpecState // by mark
	marks map[string]explore.Mark
	abort string // describes the first call that was excused, if any was
}

func (f *follower) mark(states []system.SpecState) explore.Mark {
	if len(states) == 0 {
		return mismatch
	}
	states = slices.Compact(slices.Sorted(slices.Values(states)))
	key := fmt.Sprint(states)
	if _, ok := f.marks[key]; !ok {
		f.marks[key] = explore.Mark(len(f.sets))
		f.sets = append(f.sets, states)
	}
	return f.marks[key]
}

func (f *follower) after(mark explore.Mark, from explore.State, e explore.Edge) (explore.Mark, error) {
	label := f.graph.Label(e)
	thread := int(label.Thread)
	isPending := func(t system.Thread) bool { return t.Pending }
	switch {
	case thread >= f.model.Impl.Threads():
		return background, nil
	case label.Events.Has(system.Called) && slices.ContainsFunc(f.graph.Threads(from), isPending):
		return explore.Drop, nil
	case !label.Events.Has(system.Returned | system.Panicked):
		return mark, nil
	case thread >= f.model.Settings.Threads: // setup and final calls
		thread = 0
	}
	var next []system.SpecState
	for _, state := range f.sets[mark] {
		effect, err := f.model.Spec.Apply(state, label.Call, thread)
		if err != nil {
			return 0, err
		}
		if effect.Aborts && !f.model.SelfSpec {
			if f.abort == "" {
				call := f.model.Alphabet.Call(label.Call)
				f.abort = fmt.Sprintf("%s is undefined in the state {%s}", call, f.model.Spec.Describe(state))
			}
			return excused, nil
		}
		for _, r := range effect.Results {
			if r.Output == label.Output && label.Events.Has(system.Returned) {
				next = append(next, r.Next)
			}
		}
	}
	return f.mark(next), nil
}

// describe lists the calls of a route, with their results.
func (f *follower) describe(route explore.Route) string {
	var calls []string
	for _, hop := range route.Hops {
		switch label, alphabet := f.graph.Label(hop.Edge), f.model.Alphabet; {
		case label.Events.Has(system.Returned):
			returned := verdict.Observation{Call: alphabet.Call(label.Call), Output: alphabet.Output(label.Output)}
			calls = append(calls, returned.String())
		case label.Events.Has(system.Panicked):
			calls = append(calls, alphabet.Call(label.Call).String()+" panics")
		}
	}
	return strings.Join(calls, "; ")
}
