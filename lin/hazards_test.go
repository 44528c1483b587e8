package lin_test

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

// Races, hangs, leaks and the results of channel operations are those of a
// literal runtime with vector clocks.
func TestHazardsAgreeWithVectorClocks(t *testing.T) {
	seen := map[string]int{}
	testkit.Seeds(t, 100, func(t *testing.T, seed uint64) {
		program := testkit.NewSyncProgram(seed)
		text, want := program.Source(), program.Behaviour()
		m, err := load.Source(t.Context(), "m.go", text, option("workers", "1"))
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		m.Settings.NoReduce = seed%4 == 0
		report, err := lin.Check(t.Context(), m)
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		for name, fails := range map[verdict.Name]bool{
			verdict.Linearizability: false,
			verdict.RaceFreedom:     want.Race, verdict.HangFreedom: want.Hang, verdict.LeakFreedom: want.Leak,
		} {
			if got := report.Overall(name) == verdict.Fails; got != fails {
				t.Errorf("%s fails: got %v, want %v\n%s", name, got, fails, text)
			}
			seen[fmt.Sprint(name, fails)]++
		}
		races := report.Checks[verdict.RaceFreedom].Witnesses
		if races != nil && races[0].Racing[1] > races[0].Racing[0]+1 {
			seen["hidden race"]++
			// The general client has the scenario's runs, and symmetry besides.
			client := fmt.Append(nil, "ops=1 threads=", m.Settings.Threads)
			general := regexp.MustCompile("scenario=.*").ReplaceAll(text, client)
			if r := checkSource(t, general); r.Overall(verdict.RaceFreedom) == verdict.Holds {
				t.Errorf("the general client misses the race\n%s", general)
			}
		}
		got, err := system.Settled(func() (map[[3]int]bool, error) { return ends(m) })
		if err != nil || !maps.Equal(got, want.Ends) {
			t.Errorf("the runs end with %v (%v), want %v\n%s", got, err, want.Ends, text)
		}
	})
	t.Log(seen)
	if testkit.Long(t) && len(seen) < 8 {
		t.Errorf("the programs give only %v", seen)
	}
}

// ends returns the results of the calls at each end of a run.
func ends(m *system.Model) (map[[3]int]bool, error) {
	stepper, err := m.Impl.Stepper(system.StepOptions{Preserve: system.Histories})
	if err != nil {
		return nil, err
	}
	type node struct {
		state   string
		results [3]int
	}
	var start node
	copy(start.results[:], slices.Repeat([]int{testkit.Pending}, m.Settings.Threads))
	initial, err := stepper.Initial()
	var work []node
	for _, state := range initial {
		work = append(work, node{string(state), start.results})
	}
	found, seen := map[[3]int]bool{}, map[node]bool{}
	var x system.Expansion
	for ; len(work) > 0 && err == nil; work = work[1:] {
		err = stepper.Expand([]byte(work[0].state), &x)
		if len(x.Moves) == 0 {
			found[work[0].results] = true
		}
		for _, move := range x.Moves {
			next := node{string(move.Next), work[0].results}
			if move.Events.Has(system.Returned) {
				next.results[move.Thread], _ = strconv.Atoi(m.Alphabet.Output(move.Output).String())
			}
			if !seen[next] {
				seen[next], work = true, append(work, next)
			}
		}
	}
	return found, err
}
