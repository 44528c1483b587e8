package histories

// This file gives the histories of either side as a set. It alone in the package
// uses the fast tracker, to count those without a linearization without trying each.

import (
	"fmt"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/sets"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
)

// Format writes an event as the paper does: inv((T0, Push), 1) or resp((T0, Push), ⊥).
func (e Event) Format(m *lts.Model) string {
	call := m.Alphabet.Call(e.Call)
	kind, values := "inv", system.Output(call.Args)
	if e.Response {
		kind, values = "resp", m.Alphabet.Output(e.Output)
	}
	text := values.String()
	if len(values) > 1 {
		text = "(" + text + ")"
	}
	return fmt.Sprintf("%s((%s, %s), %s)", kind, m.Impl.ThreadName(e.Thread), call.Op, text)
}

// Unfold is the sets.Unfolder of histories. The implementation's are closed
// under prefixes; the specification's are sequential and complete.
//
// With Query.Minus the set holds the histories that have no linearization
// though each proper prefix has one, and those after which a panic has no excuse.
func Unfold(m *lts.Model, q sets.Query, meter *lts.Meter) (*sets.Set, error) {
	if m.Impl == nil {
		return nil, &system.ModelError{
			Cause: "the machines have no call and return events, so they have no histories",
			Hint:  `list their traces, or give the steps of "impl" a "call" and a "return"`,
		}
	}
	build := implementationSource
	if q.Spec {
		build = specificationSource
	}
	source, err := build(m, q, meter)
	if err != nil {
		return nil, err
	}
	source.Extent = sets.ExtentOf(m)
	return sets.New(source, meter)
}

// A mark is a possible.Set, or one of these, at which a run is followed no further.
const (
	excused = explore.Final + iota
	unexplained
	panicked
)

func implementationSource(m *system.Model, q sets.Query, meter *system.Meter) (sets.Source, error) {
	g, err := explore.NewGraph(m.Impl, system.StepOptions{NoMarks: true}, meter)
	if err != nil {
		return sets.Source{}, err
	}
	var table *possible.Table
	var start possible.Set
	if q.Minus {
		if table, start, err = possible.NewTable(m); err != nil {
			return sets.Source{}, err
		}
	}
	monitor := func(mark explore.Mark, _ explore.State, e explore.Edge) (_ explore.Mark, err error) {
		move := g.Label(e)
		if q.Minus {
			mark, err = markAfter(table, possible.Set(mark), move)
		}
		if mark&explore.Final == 0 && move.Events.Has(system.Panicked) {
			mark = panicked
		}
		return mark, err
	}
	p := explore.NewProduct(g, explore.Mark(start), monitor)
	letters := func(move system.Label) []string { return format(m, History{}.After(move)) }
	source := sets.FromProduct(p, 0, sets.ByKind(g, letters))
	source.Ends = func(node uint32, _ bool) ([]sets.End, error) {
		switch mark := p.Mark(explore.Node(node)); {
		case mark == unexplained:
			return []sets.End{{Ending: sets.Forbidden}}, nil
		case mark == panicked:
			return []sets.End{{Ending: sets.Aborts}}, nil
		case q.Minus:
			return nil, nil
		}
		return []sets.End{{Ending: sets.Stops}}, nil
	}
	return source, nil
}

// markAfter returns the mark of a history that has the possibilities of a set, and then the events of a move.
func markAfter(table *possible.Table, set possible.Set, move system.Label) (explore.Mark, error) {
	set, err := table.After(set, move, 0)
	if err != nil || set == possible.None {
		return unexplained, err
	}
	aborted, err := table.Aborted(set)
	if aborted {
		return excused, err
	}
	return explore.Mark(set), err
}

func format(m *system.Model, h History) (letters []string) {
	for _, e := range h {
		letters = append(letters, e.Format(m))
	}
	return letters
}

func specificationSource(m *system.Model, _ sets.Query, _ *system.Meter) (sets.Source, error) {
	spec, err := explore.NewSequential(m, true)
	if err != nil {
		return sets.Source{}, err
	}
	// State 0 of the source follows an abort, and the others are those of spec, plus one.
	var source sets.Source
	for _, state := range spec.Initial() {
		source.Initial = append(source.Initial, sets.Arc{To: state + 1})
	}
	source.Arcs = func(state uint32) (arcs []sets.Arc, _ error) {
		if state == 0 {
			return nil, nil
		}
		calls, err := spec.Calls(state - 1)
		for _, c := range calls {
			inv := Inv(c.Thread, c.Call)
			for i, r := range c.Results {
				letters := format(m, History{inv, Resp(c.Thread, c.Call, r.Output)})
				arcs = append(arcs, sets.Arc{Letters: letters, To: c.Next[i] + 1})
			}
			if c.Aborts {
				arcs = append(arcs, sets.Arc{Letters: format(m, History{inv})})
			}
		}
		return arcs, err
	}
	source.Ends = func(state uint32, _ bool) ([]sets.End, error) {
		if state == 0 {
			return []sets.End{{Ending: sets.Aborts}}, nil
		}
		return []sets.End{{Ending: sets.Stops}}, nil
	}
	return source, nil
}
