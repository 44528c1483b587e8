package counterexamples

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/compare"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

// An autFile is the successors of each state, by label.
type autFile []map[string][]int

var autEdge = regexp.MustCompile(`^\((\d+), "([ !#-{}~]+)", (\d+)\)$`)

func readAut(t *testing.T, path string) autFile {
	t.Helper()
	lines := strings.Split(strings.TrimSuffix(string(mustRead(t, path)), "\n"), "\n")
	var edges, states int
	if _, err := fmt.Sscanf(lines[0], "des (0, %d, %d)", &edges, &states); err != nil || edges != len(lines)-1 {
		t.Fatalf("%q heads %d edges", lines[0], len(lines)-1)
	}
	file := make(autFile, states)
	for i := range file {
		file[i] = map[string][]int{}
	}
	for _, line := range lines[1:] {
		match := autEdge.FindStringSubmatch(line)
		if match == nil {
			t.Fatalf("malformed edge %s", line)
		}
		from, _ := strconv.Atoi(match[1])
		to, _ := strconv.Atoi(match[3])
		file[from][match[2]] = append(file[from][match[2]], to)
	}
	return file
}

// closure adds the states that hidden steps lead to.
func (f autFile) closure(states []int) []int {
	seen := map[int]bool{}
	for i := 0; i < len(states); i++ {
		if !seen[states[i]] {
			seen[states[i]], states = true, append(states, f[states[i]]["tau"]...)
		}
	}
	return slices.Sorted(maps.Keys(seen))
}

// includes decides weak trace inclusion, as mCRL2 or CADP would be asked to.
func (spec autFile) includes(impl autFile) bool {
	seen := map[string]bool{}
	var follows func(state int, possible []int) bool
	follows = func(state int, possible []int) bool {
		key := fmt.Sprint(state, possible)
		if len(possible) == 0 || seen[key] {
			return len(possible) > 0
		}
		seen[key] = true
		for label, targets := range impl[state] {
			after := possible
			if label != "tau" {
				after = nil
				for _, s := range possible {
					after = append(after, spec[s][label]...)
				}
				after = spec.closure(after)
			}
			if slices.ContainsFunc(targets, func(to int) bool { return !follows(to, after) }) {
				return false
			}
		}
		return true
	}
	return follows(0, spec.closure([]int{0}))
}

// The claim of the documentation: inclusion of the exported graphs gives the checks' verdicts.
func TestStateGraphsGiveTheSameVerdicts(t *testing.T) {
	answers := map[string]int{}
	for name, generate := range map[string]func(uint64) []byte{
		"program.go": testkit.Program, "machines.json": testkit.Machines, "events.json": testkit.EventMachines,
	} {
		t.Run(name, func(t *testing.T) {
			testkit.Seeds(t, 20, func(t *testing.T, seed uint64) {
				m, err := load.Source(t.Context(), name, generate(seed), load.Option{Name: "max-states", Value: "5000"})
				if err != nil {
					t.Fatal(err)
				}
				files, err := WriteStateGraphs(t.Context(), t.TempDir(), "m", m)
				if _, limited := errors.AsType[*system.LimitError](err); limited {
					t.Skip(err)
				} else if err != nil {
					t.Fatal(err)
				}
				m.Settings.Limits.MaxStates = 0
				r, err := compare.Check(t.Context(), m, compare.Options{})
				if err != nil {
					t.Fatal(err)
				}
				want := []bool{!slices.ContainsFunc(r.Checks[verdict.TraceRefinement].Witnesses, func(w *verdict.Witness) bool {
					return w.Kind == verdict.KindTrace || w.Kind == verdict.KindAbort
				})}
				if lin := r.Checks[verdict.Linearizability]; lin != nil {
					want = append(want, lin.Verdict == verdict.Holds)
				}
				for i := 0; i < len(files); i += 2 {
					got := readAut(t, files[i]).includes(readAut(t, files[i+1]))
					answers[fmt.Sprint(i, got)]++
					if got != want[i/2] {
						t.Errorf("inclusion in %s is %v, in:\n%s", files[i], got, generate(seed))
					}
				}
			})
		})
	}
	if answers["0 true"]+answers["0 false"] >= 40 && len(answers) < 4 {
		t.Errorf("not every answer came up: %v", answers)
	}
}

const echoModel = `package echo

//linrefine:spec
type Spec struct{}

func (*Spec) Get() string { return "a|'é'" }

//linrefine:impl threads=1 ops=1
type Impl struct{}

func (*Impl) Get() string { return "a|'é'" }
`

func TestStateGraphLabels(t *testing.T) {
	m, err := load.Source(t.Context(), "echo.go", []byte(echoModel))
	if err != nil {
		t.Fatal(err)
	}
	files, err := WriteStateGraphs(t.Context(), t.TempDir(), "echo", m)
	if err != nil {
		t.Fatal(err)
	}
	const result = `Get() -> 'a%7C%27%C3%A9%27'`
	for i, want := range []string{
		"des (0, 1, 1)\n(0, \"" + result + "\", 0)\n",
		"des (0, 2, 3)\n(0, \"tau\", 1)\n(1, \"" + result + "\", 2)\n",
		"des (0, 3, 3)\n(0, \"call T0 Get()\", 1)\n(1, \"tau\", 2)\n(2, \"return T0 " + result + "\", 0)\n",
		"des (0, 2, 3)\n(0, \"call T0 Get()\", 1)\n(1, \"return T0 " + result + "\", 2)\n",
	} {
		if got := string(mustRead(t, files[i])); got != want {
			t.Errorf("%s:\n%swant:\n%s", files[i], got, want)
		}
	}

	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	dir := t.TempDir()
	_, err = WriteStateGraphs(interrupted, dir, "echo", m)
	_, limited := errors.AsType[*system.LimitError](err)
	if left, _ := os.ReadDir(dir); !limited || len(left) > 0 {
		t.Errorf("an interrupt gave %v and left %v", err, left)
	}
}
