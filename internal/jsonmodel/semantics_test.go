package jsonmodel_test

// These tests hold the checks of explicit machines to the paper's Definition 1,
// which is stated here once more, on behaviours and apart from package traces' rules.

import (
	"slices"
	"testing"

	"github.com/linrefine/linrefine/internal/jsonmodel"
	"github.com/linrefine/linrefine/internal/sets"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
	"github.com/linrefine/linrefine/traces"
)

const abortState = "abort"

// behaviours visits the behaviours with at most so many states, by their values.
func behaviours(m *system.Machine, length int, visit func(traces.Lasso[string])) {
	var extend func(states []int, values []string)
	extend = func(states []int, values []string) {
		last := m.States[states[len(states)-1]]
		values = append(slices.Clip(values), last.Value)
		if last.Aborts {
			visit(traces.Lasso[string]{Stem: append(slices.Clip(values), abortState)})
		} else if len(last.Steps) == 0 {
			visit(traces.Lasso[string]{Stem: values})
		}
		for _, step := range last.Steps {
			for i, s := range states {
				if s == step.To {
					visit(traces.Lasso[string]{Stem: values[:i], Cycle: values[i:]})
				}
			}
			if len(states) < length {
				extend(append(slices.Clip(states), step.To), values)
			}
		}
	}
	for _, s := range m.Initial {
		extend([]int{s}, nil)
	}
}

// hasTrace reports whether a behaviour of m, or an extension of one that aborts, has the trace.
func hasTrace(m *system.Machine, trace traces.Lasso[string]) bool {
	type place struct{ state, index int }
	// after lists the places one step on, and whether the step reads a new value.
	after := func(p place, finitely bool, visit func(place, bool)) {
		for _, step := range m.States[p.state].Steps {
			value, next := m.States[step.To].Value, trace.Next(p.index)
			switch {
			case step.Finitely && !finitely:
			case value == trace.At(p.index):
				visit(place{step.To, p.index}, len(trace.Cycle) == 1 && next == p.index)
			case next < trace.Len() && value == trace.At(next):
				visit(place{step.To, next}, true)
			}
		}
	}
	reach := func(from []place, finitely bool) []place {
		for i := 0; i < len(from); i++ {
			after(from[i], finitely, func(p place, _ bool) {
				if !slices.Contains(from, p) {
					from = append(from, p)
				}
			})
		}
		return from
	}
	var initial []place
	for _, s := range m.Initial {
		if m.States[s].Value == trace.At(0) {
			initial = append(initial, place{s, 0})
		}
	}
	return slices.ContainsFunc(reach(initial, true), func(p place) bool {
		s := m.States[p.state]
		stops := !slices.ContainsFunc(s.Steps, func(step system.MachineStep) bool { return !step.Finitely })
		repeats := false
		after(p, false, func(next place, progress bool) {
			repeats = repeats || progress && slices.Contains(reach([]place{next}, false), p)
		})
		return s.Aborts || repeats || stops && trace.Next(p.index) == trace.Len()
	})
}

func TestRefinementIsInclusionOfTraces(t *testing.T) {
	outcomes := map[verdict.Verdict]int{}
	testkit.Seeds(t, 400, func(t *testing.T, seed uint64) {
		text := testkit.Machines(seed)
		m, err := jsonmodel.Parse("m.json", text, system.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		report, err := refine.Check(t.Context(), m)
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		got := report.Overall(verdict.TraceRefinement)
		outcomes[got]++
		// A witness bounds the search for a behaviour; without one the bound is a guess.
		length := 6
		for _, w := range report.Checks[verdict.TraceRefinement].Witnesses {
			length = max(length, len(w.Steps)+len(m.Machines.Impl.States)/2)
		}
		want := verdict.Holds
		behaviours(m.Machines.Impl, length, func(behaviour traces.Lasso[string]) {
			if want == verdict.Holds && !hasTrace(m.Machines.Spec, traces.Trace(behaviour)) {
				want = verdict.Fails
			}
		})
		if got != want {
			t.Errorf("refinement %s, but by the definition it %s\n%s", got, want, text)
		}
	})
	if outcomes[verdict.Holds] == 0 || outcomes[verdict.Fails] == 0 {
		t.Errorf("the random machines are one-sided: %v", outcomes)
	}
}

func TestListingsHoldJustTheTraces(t *testing.T) {
	testkit.Seeds(t, 150, func(t *testing.T, seed uint64) {
		text := testkit.Machines(seed)
		m, err := jsonmodel.Parse("m.json", text, system.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		const depth = 4
		for _, side := range []*system.Machine{m.Machines.Spec, m.Machines.Impl} {
			listing, err := sets.List(t.Context(), m, sets.Query{Spec: side == m.Machines.Spec, Depth: depth}, traces.Unfold)
			if err != nil {
				t.Fatal(err)
			}
			var listed []traces.Lasso[string]
			for _, s := range listing.Sequences {
				trace := traces.Lasso[string]{Stem: s.Stem, Cycle: s.Cycle}
				switch last := len(s.Stem) - 1; s.Ending {
				case sets.Aborts:
					trace.Stem = append(slices.Clip(s.Stem), abortState)
				case sets.Diverges:
					trace = traces.Lasso[string]{Stem: s.Stem[:last], Cycle: s.Stem[last:]}
				}
				listed = append(listed, trace)
				if !hasTrace(side, trace) {
					t.Errorf("%s of %s is listed, and is no trace\n%s", s.Text, listing.Of, text)
				}
			}
			behaviours(side, 5, func(behaviour traces.Lasso[string]) {
				trace := traces.Trace(behaviour)
				same := func(l traces.Lasso[string]) bool {
					return slices.Equal(l.Stem, trace.Stem) && slices.Equal(l.Cycle, trace.Cycle)
				}
				// The steps marked "finitely" make some of the specification's lassos no behaviours.
				certain := side == m.Machines.Impl || m.Machines.Finitely == nil
				if certain && trace.Len() <= depth && !slices.ContainsFunc(listed, same) {
					t.Fatalf("%v of %s is not listed\n%s", trace, listing.Of, text)
				}
			})
		}
	})
}
