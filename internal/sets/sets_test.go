package sets_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/sets"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/traces"
)

// smallProgram loads a random program, with and without reductions.
func smallProgram(t *testing.T, seed uint64) (reduced *system.Model, g *testkit.Graph) {
	text := testkit.Program(seed)
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("%s", text)
		}
	})
	whole, err := load.Source(t.Context(), "m.go", text, load.Option{Name: "no-reduce"})
	if err == nil {
		reduced, err = load.Source(t.Context(), "m.go", text)
	}
	if err != nil {
		t.Fatal(err)
	}
	if g, err = testkit.Explore(whole, 1500); err != nil {
		t.Skip(err)
	}
	return reduced, g
}

// texts lists a set, and checks that counting it gives the same number.
func texts(t *testing.T, m *system.Model, q sets.Query, unfold sets.Unfolder) (texts []string) {
	listing, err := sets.List(t.Context(), m, q, unfold)
	if err != nil {
		t.Fatal(err)
	}
	counts, err := sets.Count(t.Context(), m, q, unfold)
	if err != nil {
		t.Fatal(err)
	}
	var listed int64
	for _, s := range listing.Sequences {
		texts = append(texts, s.Text)
		if s.Ending != sets.Repeats {
			listed++
		}
	}
	if counts.Total.Int64() != listed {
		t.Errorf("%+v: %d listed, but %v counted", q, listed, counts.Total)
	}
	slices.Sort(texts)
	return texts
}

func TestHistoriesAgreeWithBruteForce(t *testing.T) {
	testkit.Seeds(t, 12, func(t *testing.T, seed uint64) {
		const events = 4
		m, g := smallProgram(t, seed)
		text := func(h histories.History, last ...string) string {
			var letters []string
			for _, e := range h {
				letters = append(letters, e.Format(g.Model))
			}
			return "⟨" + strings.Join(append(letters, last...), ", ") + "⟩"
		}
		type explainer = func(*system.Model, histories.History) (*histories.Linearization, error)
		explain := func(how explainer, h histories.History) bool {
			l, err := system.Settled(func() (*histories.Linearization, error) { return how(g.Model, h) })
			if err != nil {
				t.Fatal(err)
			}
			return l != nil
		}
		want := map[bool][]string{}
		g.Histories(events, func(h histories.History, panics bool) bool {
			want[false] = append(want[false], text(h))
			if panics {
				want[false] = append(want[false], text(h, "⊥"))
			}
			return true
		})
		g.Histories(events, func(h histories.History, panics bool) bool {
			if !explain(histories.Linearize, h) {
				want[true] = append(want[true], text(h))
				return false
			}
			if panics && !explain(histories.Excuse, h) {
				want[true] = append(want[true], text(h, "⊥"))
			}
			return true
		})
		for _, minus := range []bool{false, true} {
			slices.Sort(want[minus])
			got := texts(t, m, sets.Query{Minus: minus, Depth: events}, histories.Unfold)
			if !slices.Equal(got, want[minus]) {
				t.Errorf("with minus %v:\n got %v\nwant %v", minus, got, want[minus])
			}
		}
	})
}

func TestReductionsKeepTraces(t *testing.T) {
	testkit.Seeds(t, 20, func(t *testing.T, seed uint64) {
		m, g := smallProgram(t, seed)
		for _, q := range []sets.Query{{Depth: 3}, {Depth: 3, Minus: true}} {
			if got, want := texts(t, m, q, traces.Unfold), texts(t, g.Model, q, traces.Unfold); !slices.Equal(got, want) {
				t.Errorf("%+v:\n  reduced %v\nunreduced %v", q, got, want)
			}
		}
	})
}

// The automaton of a set has a path for each sequence, with the same endings.
func TestAutomatonHasTheListedTraces(t *testing.T) {
	testkit.Seeds(t, 100, func(t *testing.T, seed uint64) {
		const depth = 4
		m, err := load.Source(t.Context(), "m.json", testkit.Machines(seed))
		if err != nil {
			t.Fatal(err)
		}
		for _, q := range []sets.Query{{}, {Spec: true}, {Minus: true}} {
			a, err := traces.NewAutomaton(t.Context(), m, q)
			if err != nil {
				t.Fatal(err)
			}
			var got, want []string
			var visit func(state int, letters []string)
			visit = func(state int, letters []string) {
				s := a.States[state]
				for _, has := range []bool{s.Stops || s.Deadlocks || s.Forbidden, s.Diverges, s.Aborts} {
					if has {
						got = append(got, fmt.Sprint(letters))
					}
				}
				for _, e := range a.Edges {
					if e.From == state && len(letters) < depth {
						visit(e.To, append(slices.Clip(letters), e.Label))
					}
				}
			}
			visit(0, nil)
			q.Depth = depth
			listing, err := sets.List(t.Context(), m, q, traces.Unfold)
			if err != nil {
				t.Fatal(err)
			}
			for _, s := range listing.Sequences {
				if s.Ending != sets.Repeats {
					want = append(want, fmt.Sprint(s.Stem))
				}
			}
			slices.Sort(got)
			slices.Sort(want)
			if !slices.Equal(got, want) {
				t.Errorf("%+v: the automaton has %v, and the listing %v", q, got, want)
			}
		}
	})
}
