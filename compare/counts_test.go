package compare_test

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/refine"
)

var update = flag.Bool("update", false, "rewrite testdata/counts.txt")

// A countedSearch is a search with some of the reductions.
type countedSearch struct {
	name string
	// builtOn names the search that has one reduction less, and so more states.
	builtOn string
	count   func(t *testing.T, example string) int
}

var countedSearches = []countedSearch{
	{"every-step", "", graphStates(system.StepOptions{})},
	{"every-step+symmetry", "every-step", graphStates(system.StepOptions{Symmetry: true})},
	{"fair-traces", "every-step", graphStates(system.StepOptions{Preserve: system.FairTraces})},
	{"traces", "every-step", graphStates(system.StepOptions{Preserve: system.Traces})},
	{"traces+symmetry", "traces", graphStates(system.StepOptions{Preserve: system.Traces, Symmetry: true})},
	{"histories", "every-step", graphStates(system.StepOptions{Preserve: system.Histories})},
	{"histories+symmetry", "histories", graphStates(system.StepOptions{Preserve: system.Histories, Symmetry: true})},
	{"lin-unreduced", "", linStates(noReduce)},
	// Even paired with possibilities, subsumption leaves fewer states than the graph has.
	{"lin", "histories+symmetry", linStates()},
	{"refine-unreduced", "", refineStates(noReduce)},
	{"refine", "refine-unreduced", refineStates()},
}

// TestStateCounts makes the loss of a reduction a failure, and not only a delay.
func TestStateCounts(t *testing.T) {
	var table strings.Builder
	for _, example := range []string{"treiber", "twolockqueue", "lazyset"} {
		counts := map[string]int{}
		for _, search := range countedSearches {
			n := search.count(t, example)
			counts[search.name] = n
			fmt.Fprintf(&table, "%s %s %d\n", example, search.name, n)
			if search.builtOn != "" && n >= counts[search.builtOn] {
				t.Errorf("%s: %s has %d states, no fewer than the %d of %s", example, search.name, n, counts[search.builtOn],
					search.builtOn)
			}
		}
	}
	const file = "testdata/counts.txt"
	if *update {
		if err := os.WriteFile(file, []byte(table.String()), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	if table.String() != string(want) {
		t.Errorf("the counts differ from %s; if that is meant, run with -update:\n%s", file, &table)
	}
}

func countedModel(t *testing.T, example string, options ...load.Option) *system.Model {
	bounds := []load.Option{load.Threads(2), load.Ops(2), load.Values(2), {Name: "workers", Value: "1"}}
	return loadExample(t, example, append(bounds, options...)...)
}

func graphStates(options system.StepOptions) func(*testing.T, string) int {
	return func(t *testing.T, example string) int {
		m := countedModel(t, example)
		graph, err := system.Settled(func() (*explore.Graph, error) {
			graph, err := explore.NewGraph(m.Impl, options, system.NewMeter(t.Context(), m.Settings))
			if err != nil {
				return nil, err
			}
			return graph, graph.ExpandAll()
		})
		if err != nil {
			t.Fatal(err)
		}
		return graph.Len()
	}
}

func linStates(options ...load.Option) func(*testing.T, string) int {
	return func(t *testing.T, example string) int {
		r, err := lin.Check(t.Context(), countedModel(t, example, options...))
		if err != nil {
			t.Fatal(err)
		}
		return int(r.Stats.States)
	}
}

func refineStates(options ...load.Option) func(*testing.T, string) int {
	return func(t *testing.T, example string) int {
		r, err := refine.Check(t.Context(), countedModel(t, example, options...))
		if err != nil {
			t.Fatal(err)
		}
		return int(r.Stats.States)
	}
}
