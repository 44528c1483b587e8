package examples

import (
	"context"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/compare"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

func run(t *testing.T, e Example, extra ...load.Option) (*system.Model, *verdict.Report) {
	t.Helper()
	m, err := e.Load(t.Context(), extra...)
	if err != nil {
		t.Fatal(err)
	}
	r, err := e.Check(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	return m, r
}

var coverage = load.Option{Name: "coverage"}

func TestCatalogueVerdicts(t *testing.T) {
	t.Setenv("PATH", "") // an installed binary has no Go toolchain
	for _, e := range twins {
		t.Run(e.Name, func(t *testing.T) {
			m, r := run(t, e, coverage)
			for _, mismatch := range e.Mismatches(r) {
				t.Error(mismatch)
			}
			for name, check := range r.Checks {
				if len(check.Notes) > 0 {
					t.Errorf("%s comes with a reservation: %s", name, check.Notes)
				}
			}
			if e.Want[verdict.Linearizability] == verdict.Holds {
				for _, line := range load.Coverage(m) {
					t.Errorf("no run reaches %s", line)
				}
			}
		})
	}
}

// hardPath finds the comments on the lines that only contention leads to.
var hardPath = regexp.MustCompile(`\S // (retry|helping|elimination): `)

// neverWaits holds a client for each object in which a lone thread could wait.
var neverWaits = map[string]string{"hwqueue": "Enqueue(1); Dequeue()", "ticketlock": "Lock(); Unlock()"}

func scenario(text string) load.Option { return load.Option{Name: "scenario", Value: text} }

// TestCatalogueVerdicts shows that every line is reached. That says something of
// a hard path only if Coverage can report its line, as it must for one thread.
func TestHardPathsNeedContention(t *testing.T) {
	for _, e := range twins {
		if e.Options != nil || !maps.Equal(e.Want, sound) || e.Name == "twolockqueue" { // which has one path
			continue
		}
		t.Run(e.Name, func(t *testing.T) {
			m, _ := run(t, e, coverage, load.Threads(1), load.Ops(3), load.Option{Name: "roles"},
				scenario(neverWaits[e.Name]))
			var unreached []int
			for _, line := range load.Coverage(m) {
				unreached = append(unreached, line.Line)
			}
			source, _ := e.Source()
			marked := 0
			for i, line := range strings.Split(string(source), "\n") {
				if hardPath.MatchString(line) {
					marked++
					if !slices.Contains(unreached, i+1) {
						t.Errorf("line %d is not reported for a single thread: %s", i+1, line)
					}
				}
			}
			if marked == 0 {
				t.Error("no line is marked as a hard path")
			}
		})
	}
}

type check func(context.Context, *system.Model) (*verdict.Report, error)

func compareAll(ctx context.Context, m *system.Model) (*verdict.Report, error) {
	return compare.Check(ctx, m, compare.Options{})
}

// bothWays runs a check with and without reductions, and returns the verdicts that they share.
func bothWays(t *testing.T, e Example, check check, client ...load.Option) *verdict.Report {
	t.Helper()
	var reports [2]*verdict.Report
	for i, noReduce := range []string{"false", "true"} {
		m, err := e.Load(t.Context(), append(client, load.Option{Name: "no-reduce", Value: noReduce})...)
		if err == nil {
			reports[i], err = check(t.Context(), m)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	reduced, full := reports[0], reports[1]
	stopped := full.Overall(verdict.Linearizability) == verdict.Fails
	for name, want := range full.Checks {
		if stopped && (name == verdict.HangFreedom || name == verdict.RaceFreedom) {
			continue // what is met before the first wrong result depends on the order of search
		}
		if got := reduced.Overall(name); got != want.Verdict || got == verdict.Unknown {
			t.Errorf("%s, %s: %s when reduced, %s when not", e.Name, name, got, want.Verdict)
		}
	}
	return full
}

func TestReductionsKeepCatalogueVerdicts(t *testing.T) {
	testkit.OnlyLong(t)
	for _, e := range twins {
		t.Run(e.Name, func(t *testing.T) {
			bothWays(t, e, lin.Check, load.Threads(2), load.Ops(2))
			bothWays(t, e, compareAll, load.Threads(2), load.Ops(2), load.Values(1))
		})
	}
}

// The scenario of a witness is the client that tells two twins apart, and is
// small enough for every check to run unreduced.
func TestWitnessScenariosSeparateTwins(t *testing.T) {
	testkit.OnlyLong(t)
	for _, faulty := range twins {
		for name, want := range faulty.Want {
			if want != verdict.Fails {
				continue
			}
			t.Run(faulty.Name, func(t *testing.T) {
				_, r := run(t, faulty)
				if len(r.Checks[name].Witnesses) == 0 {
					t.Fatalf("no witness against %s", name)
				}
				client := scenario(r.Checks[name].Witnesses[0].Scenario)
				for _, twin := range twins {
					if twin.File != faulty.File {
						continue
					}
					for _, mismatch := range twin.Mismatches(bothWays(t, twin, lin.Check, client)) {
						t.Errorf("%s under %s: %s", twin.Name, client.Value, mismatch)
					}
					bothWays(t, twin, compareAll, client)
				}
			})
		}
	}
}
