package compare_test

// These tests hold every fast check to brute force on random models. Check
// itself tests both theorems and validates each witness.

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/linrefine/linrefine/compare"
	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/sets"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/traces"
)

var noReduce = load.Option{Name: "no-reduce", Value: "true"}

var sixChecks = []verdict.Name{
	verdict.Linearizability, verdict.TraceRefinement,
	verdict.Constraint1, verdict.Constraint2, verdict.Constraint3, verdict.Constraint4,
}

func TestRandomMachines(t *testing.T) {
	seen := tally{}
	testkit.Seeds(t, 80, func(t *testing.T, seed uint64) {
		machines := testkit.EventMachines
		if seed%8 == 7 {
			machines = testkit.AbortingMachines
		}
		fair := load.Option{Name: "fair", Value: fmt.Sprint(seed%3 == 0)}
		seen.add(agreeWithBruteForce(t, "m.json", machines(seed), fair))
	})
	seen.wantBothVerdicts(t)
}

// clients holds the clients of the random programs. Most have the most general one.
var clients = [16][]load.Option{
	3:  {{Name: "setup", Value: "A(1)"}},
	7:  {{Name: "finally", Value: "B(1)"}, load.Ops(1)},
	11: {{Name: "roles", Value: "A | A,B"}, load.Threads(2)},
}

func TestRandomPrograms(t *testing.T) {
	seen := tally{}
	testkit.Seeds(t, 30, func(t *testing.T, seed uint64) {
		seen.add(agreeWithBruteForce(t, "m.go", testkit.Program(seed), clients[seed%uint64(len(clients))]...))
	})
	seen.wantBothVerdicts(t)
}

func TestRandomProgramsThatTemptReductions(t *testing.T) {
	testkit.Seeds(t, 8, func(t *testing.T, seed uint64) { agreeWithBruteForce(t, "m.go", testkit.MoverProgram(seed)) })
}

// A tally counts outcomes, to show that the random models reach them.
type tally map[string]int

func (seen tally) add(r *verdict.Report) {
	for _, name := range sixChecks {
		seen[outcomeKey(name, r.Overall(name))]++
	}
	for _, kind := range kinds(r.Checks[verdict.TraceRefinement]) {
		seen[kind]++
	}
}

func (seen tally) wantBothVerdicts(t *testing.T) {
	t.Log(seen)
	for _, name := range sixChecks {
		holds, fails := seen[outcomeKey(name, verdict.Holds)], seen[outcomeKey(name, verdict.Fails)]
		if testkit.Long(t) && !t.Failed() && holds+fails > 50 && min(holds, fails) == 0 {
			t.Errorf("%s has the same verdict on every random model", name)
		}
	}
}

func outcomeKey(name verdict.Name, v verdict.Verdict) string { return fmt.Sprint(name, " ", v) }

func kinds(check *verdict.Check) (kinds []string) {
	for _, w := range check.Witnesses {
		kinds = append(kinds, string(w.Kind))
	}
	slices.Sort(kinds)
	return kinds
}

// outcome writes what no reduction may change.
func outcome(r *verdict.Report) (text string) {
	for _, name := range sixChecks {
		text += fmt.Sprintf("%s %s; ", name, r.Overall(name))
	}
	if r.Overall(verdict.Linearizability) == verdict.Holds { // otherwise the search for races ends early
		text += fmt.Sprintf("race_freedom %s; ", r.Overall(verdict.RaceFreedom))
	}
	return fmt.Sprint(text, kinds(r.Checks[verdict.TraceRefinement]), kinds(r.Checks[verdict.Constraint4]))
}

func agreeWithBruteForce(t *testing.T, filename string, text []byte, options ...load.Option) *verdict.Report {
	loaded := loader(t, filename, text, options)
	m, whole := loaded(), loaded(noReduce)
	if _, err := testkit.Explore(whole, 20000); errors.Is(err, testkit.ErrTooLarge) {
		t.Skip(err)
	}
	unreduced, err := compare.Check(t.Context(), whole, compare.Options{})
	if err != nil {
		t.Fatalf("without reductions: %v", err)
	}
	reduced, err := compare.Check(t.Context(), m, compare.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if outcome(reduced) != outcome(unreduced) {
		t.Fatalf("reduced:   %s\nunreduced: %s", outcome(reduced), outcome(unreduced))
	}
	if n := len(reduced.Explanation); n < 2 || n > 3 {
		t.Errorf("the explanation has %d sentences", n)
	}
	if g, err := testkit.Explore(whole, 3000); err == nil {
		agreeOnFailures(t, g, reduced, unreduced)
		agreeOnLinearizability(t, g, reduced)
		agreeOnDifference(t, m, reduced)
	}
	return reduced
}

// agreeOnFailures checks the kinds of failure, and that their witnesses are the shortest.
func agreeOnFailures(t *testing.T, g *testkit.Graph, reduced, unreduced *verdict.Report) {
	want, err := g.Refinement()
	if err != nil {
		t.Fatal(err)
	}
	maps.Copy(want, g.Constraints())
	for _, r := range []*verdict.Report{unreduced, reduced} {
		got := testkit.Failures{}
		for _, name := range []verdict.Name{verdict.TraceRefinement, verdict.Constraint2, verdict.Constraint3} {
			for _, w := range r.Checks[name].Witnesses {
				cost := testkit.CostOf(w)
				if r == reduced { // a merged move may run on past the point where a switch is best
					cost.Switches = want[w.Kind].Switches
				}
				if w.Kind != verdict.KindInfinite {
					got[w.Kind] = cost
				}
				if w.Summary == "" {
					t.Errorf("a witness of kind %s has no summary", w.Kind)
				}
			}
		}
		if !maps.Equal(got, want) {
			t.Errorf("failures (reduced: %v) are %v, but by brute force %v", r == reduced, got, want)
		}
	}
}

func agreeOnLinearizability(t *testing.T, g *testkit.Graph, r *verdict.Report) {
	check, events := r.Checks[verdict.Linearizability], 10
	for _, w := range check.Witnesses {
		events = len(w.History)
	}
	if g.Model.Machines != nil { // a step may both call and return, so brute force is for programs only
		return
	}
	holds, err := g.Linearizable(events, 3000)
	if errors.Is(err, testkit.ErrTooLarge) {
		return
	} else if err != nil {
		t.Fatal(err)
	}
	if holds != (check.Verdict == verdict.Holds) {
		t.Errorf("linearizability %s, but Definition 2 gives %v", check.Verdict, holds)
	}
}

// agreeOnDifference checks that the sets behind --minus are empty just where the
// checks hold. They find cycles and infinite traces in a way of their own.
func agreeOnDifference(t *testing.T, m *system.Model, r *verdict.Report) {
	for name, unfold := range map[verdict.Name]sets.Unfolder{
		verdict.Linearizability: histories.Unfold, verdict.TraceRefinement: traces.Unfold,
	} {
		q := sets.Query{Minus: true, Limit: 1}
		if m.Settings.Ops == system.Unbounded {
			q.Depth = 4
		}
		for _, w := range r.Checks[name].Witnesses {
			q.Depth = max(len(w.Trace), len(w.History)) + 1
		}
		listing, err := sets.List(t.Context(), m, q, unfold)
		if err != nil {
			t.Fatal(err)
		}
		if empty := len(listing.Sequences) == 0; listing.Stopped == "" && empty != (r.Overall(name) == verdict.Holds) {
			t.Errorf("%s %s, but the difference is %v", name, r.Overall(name), listing.Sequences)
		}
	}
}
