package shard

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
)

// fixedPrograms lists the programs that a program allows, each as text.
func fixedPrograms(program system.Program, interchangeable bool) []string {
	all := [][]string{nil}
	for _, calls := range program {
		sequences := []string{""}
		for _, choices := range calls {
			var longer []string
			for _, s := range sequences {
				for _, call := range choices {
					longer = append(longer, fmt.Sprint(s, call))
				}
			}
			sequences = longer
		}
		var wider [][]string
		for _, threads := range all {
			for _, s := range sequences {
				wider = append(wider, append(slices.Clip(threads), s))
			}
		}
		all = wider
	}
	var texts []string
	for _, threads := range all {
		if interchangeable {
			slices.Sort(threads)
		}
		texts = append(texts, strings.Join(threads, "|"))
	}
	slices.Sort(texts)
	return slices.Compact(texts)
}

func TestSharesPartitionThePrograms(t *testing.T) {
	testkit.OnlyLong(t)
	whole := slices.Repeat(system.Program{{{0, 1, 2}, {0, 1, 2}}}, 3)
	for _, interchangeable := range []bool{false, true} {
		for _, of := range []int{1, 2, 8, 11, 64, 1000} {
			var covered []string
			fewest, most := 1<<30, 0
			for index := 1; index <= of; index++ {
				share := deal(cells(whole, interchangeable, of), Share{index, of})
				fewest, most = min(fewest, len(share)), max(most, len(share))
				for _, program := range share {
					covered = append(covered, fixedPrograms(program, interchangeable)...)
				}
			}
			slices.Sort(covered)
			if !slices.Equal(covered, fixedPrograms(whole, interchangeable)) || most > fewest+1 {
				t.Errorf("%d shares, symmetry %v: %d programs in all, and from %d to %d cells in a share", of,
					interchangeable, len(covered), fewest, most)
			}
		}
	}
}

type checkFunc = func(context.Context, *system.Model) (*verdict.Report, error)

// runShards passes each result through its JSON, as the command does.
func runShards(
	t *testing.T, load func() (*system.Model, error), check checkFunc, decisive verdict.Name, of int,
) (results []Result) {
	for index := 1; index <= of; index++ {
		m, err := load()
		if err != nil {
			t.Fatal(err)
		}
		report, err := Check(t.Context(), m, load, check, Share{index, of})
		if err != nil {
			t.Fatal(err)
		}
		header := linHeader(Share{index, of})
		header.Decisive = []verdict.Name{decisive}
		data, _ := json.Marshal(Result{report, header})
		decoded, err := Decode(data)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := Decode(data[:len(data)/2]); !errors.Is(err, ErrCutOff) {
			t.Errorf("half a file gives %v", err)
		}
		results = append(results, decoded...)
	}
	return results
}

func TestMergedShardsAgreeWithOneRun(t *testing.T) {
	agree := func(t *testing.T, seed uint64) {
		text := testkit.Program(seed)
		if seed%3 == 0 {
			text = testkit.MoverProgram(seed)
		}
		load := func() (*system.Model, error) {
			return load.Source(t.Context(), "m.go", text, load.Option{Name: "workers", Value: "1"},
				load.Option{Name: "max-states", Value: "5000"})
		}
		checks := map[verdict.Name]checkFunc{verdict.Linearizability: lin.Check, verdict.TraceRefinement: refine.Check}
		for decisive, check := range checks {
			m, err := load()
			if err != nil {
				t.Fatal(err)
			}
			single, err := check(t.Context(), m)
			if err != nil {
				t.Fatal(err)
			}
			if single.Stats.States > 1000 {
				continue
			}
			results := runShards(t, load, check, decisive, 2+int(seed%4))
			merged, err := Merge(results)
			if err != nil {
				t.Fatal(err)
			}
			for name, want := range single.Checks {
				got := merged.Reports[0].Checks[name]
				gotWitnesses, _ := json.Marshal(got.Witnesses)
				wantWitnesses, _ := json.Marshal(want.Witnesses)
				if got.Verdict != want.Verdict || string(gotWitnesses) != string(wantWitnesses) {
					t.Errorf("%s: merged %s with %d witnesses, alone %s with %d, or the witnesses differ\n%s", name,
						got.Verdict, len(got.Witnesses), want.Verdict, len(want.Witnesses), text)
				}
			}
			partial, err := Merge(results[1:])
			if err != nil || !slices.Equal(partial.Rerun, []int{1}) ||
				partial.Reports[0].Overall(decisive) == verdict.Holds {
				t.Errorf("without the first shard: %+v, %v", partial, err)
			}
		}
	}
	testkit.Seeds(t, 20, agree)
	// In these a shard's own witness is shorter than that of one run.
	t.Run("unbounded", func(t *testing.T) { agree(t, 5012); agree(t, 5051) })
}

func TestMergeRefusesStrangers(t *testing.T) {
	result := func(change func(*Header)) Result {
		h := linHeader(Share{1, 2})
		change(&h)
		checks := map[verdict.Name]*verdict.Check{verdict.Linearizability: {Verdict: verdict.Holds}}
		return Result{&verdict.Report{Checks: checks}, h}
	}
	first := result(func(*Header) {})
	for want, change := range map[string]func(*Header){
		"versions":          func(h *Header) { h.Tool = "v2" },
		"numbers of shards": func(h *Header) { h.Of = 3 },
		"sources or flags":  func(h *Header) { h.Fingerprint = "g" },
		"linrefine refine":  func(h *Header) { h.Command = []string{"linrefine", "refine"} },
	} {
		if _, err := Merge([]Result{first, result(change)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %s", err, want)
		}
	}
	if twice, err := Merge([]Result{first, first}); err != nil ||
		twice.Reports[0].Overall(verdict.Linearizability) != verdict.Unknown {
		t.Errorf("one shard given twice is taken for two: %v", err)
	}
}

// A shard in which no goroutine starts has no check of leak freedom.
func TestMergeOfACheckThatSomeShardsLack(t *testing.T) {
	const holds, fails, unknown, absent = verdict.Holds, verdict.Fails, verdict.Unknown, verdict.Verdict("")
	type part struct{ linearizability, leakFreedom verdict.Verdict }
	for _, test := range []struct {
		parts []part // of two shards
		want  verdict.Verdict
	}{
		{[]part{{holds, absent}, {holds, absent}}, absent},
		{[]part{{holds, absent}, {holds, holds}}, holds},
		{[]part{{holds, absent}, {holds, fails}}, fails},
		{[]part{{holds, fails}, {unknown, absent}}, fails},
		{[]part{{holds, holds}, {unknown, absent}}, unknown},
		{[]part{{holds, holds}}, unknown},
	} {
		var results []Result
		for i, p := range test.parts {
			checks := map[verdict.Name]*verdict.Check{verdict.Linearizability: {Verdict: p.linearizability}}
			if p.leakFreedom != absent {
				checks[verdict.LeakFreedom] = &verdict.Check{Verdict: p.leakFreedom}
			}
			results = append(results, Result{&verdict.Report{Checks: checks}, linHeader(Share{i + 1, 2})})
		}
		merged, err := Merge(results)
		if err != nil {
			t.Fatal(err)
		}
		got := absent
		if c := merged.Reports[0].Checks[verdict.LeakFreedom]; c != nil {
			got = c.Verdict
		}
		if got != test.want {
			t.Errorf("%v: merged to %q, want %q", test.parts, got, test.want)
		}
	}
}

func linHeader(share Share) Header {
	return Header{
		Version: Version, Share: share, Tool: "v1", Fingerprint: "f", Command: []string{"linrefine", "lin"},
		Decisive: []verdict.Name{verdict.Linearizability}, Input: 1, Inputs: 1,
	}
}
