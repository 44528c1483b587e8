package load_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/load/testdata/litmus"
)

// A litmusTest is a type of testdata/litmus, whose all.go gives the format.
type litmusTest struct {
	file, name string
	methods    []string
	outcomes   []string // sorted
}

func litmusTests(t *testing.T) (tests []litmusTest) {
	files, _ := filepath.Glob("testdata/litmus/*.go")
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range regexp.MustCompile(`((?:// outcome: .*\n)+)type (\w+)`).FindAllStringSubmatch(string(text), -1) {
			test := litmusTest{file: file, name: m[2]}
			for line := range strings.Lines(m[1]) {
				test.outcomes = append(test.outcomes, strings.TrimSpace(strings.TrimPrefix(line, "// outcome:")))
			}
			slices.Sort(test.outcomes)
			for _, method := range regexp.MustCompile(`\*`+test.name+`\) ([A-Z])\(`).FindAllStringSubmatch(string(text), -1) {
				test.methods = append(test.methods, method[1])
			}
			tests = append(tests, test)
		}
	}
	if len(tests) == 0 {
		t.Fatal("no litmus tests")
	}
	return tests
}

// outcomes returns how the model's runs can end, sorted.
func outcomes(m *system.Model, preserve system.Preserve) ([]string, error) {
	stepper, err := m.Impl.Stepper(system.StepOptions{Preserve: preserve, Hazards: true})
	if err != nil {
		return nil, err
	}
	found, seen := map[string]bool{}, map[[2]string]bool{}
	var visit func(state []byte, results []string) error
	visit = func(state []byte, results []string) error {
		key := [2]string{string(state), strings.Join(results, " | ")}
		if seen[key] {
			return nil
		}
		seen[key] = true
		if len(seen) > 100_000 {
			return fmt.Errorf("more than %d states", len(seen)-1)
		}
		var x system.Expansion
		if err := stepper.Expand(state, &x); err != nil {
			return err
		}
		if len(x.Races) > 0 {
			found["race"] = true
		}
		if len(x.Moves) == 0 {
			found[key[1]] = true
		}
		for _, move := range x.Moves {
			next := slices.Clone(results)
			if move.Events.Has(system.Returned) {
				next[move.Thread] = m.Alphabet.Output(move.Output).String()
			}
			if move.Events.Has(system.Panicked) {
				found[panicked] = true
			} else if err := visit(move.Next, next); err != nil {
				return err
			}
		}
		return nil
	}
	initial, err := stepper.Initial()
	for _, state := range initial {
		if err == nil {
			err = visit(state, slices.Repeat([]string{"blocked"}, m.Settings.Threads))
		}
	}
	return slices.Sorted(maps.Keys(found)), err
}

func TestLitmusOutcomes(t *testing.T) {
	for _, test := range litmusTests(t) {
		t.Run(test.name, func(t *testing.T) {
			scenario := load.Option{Name: "scenario", Value: strings.Join(test.methods, "() | ") + "()"}
			m, err := load.Path(t.Context(), test.file, load.Impl(test.name), load.Spec("self"), scenario)
			if err != nil {
				t.Fatal(err)
			}
			for _, preserve := range []system.Preserve{system.Histories, system.Traces, system.FairTraces, system.Steps} {
				got, err := system.Settled(func() ([]string, error) { return outcomes(m, preserve) })
				if err != nil || !slices.Equal(got, test.outcomes) {
					t.Fatalf("at Preserve level %d: %v\n got %q\nwant %q", preserve, err, got, test.outcomes)
				}
			}
		})
	}
}

// The lists of outcomes are themselves checked, as far as real runs can.
func TestLitmusOutcomesCoverNativeRuns(t *testing.T) {
	for _, test := range litmusTests(t) {
		create, listed := litmus.Native[test.name]
		safe := !regexp.MustCompile("blocked|panic|race").MatchString(strings.Join(test.outcomes, "\n"))
		if listed != safe {
			t.Errorf("%s: listed in all.go is %v, but safe to run is %v", test.name, listed, safe)
			continue
		}
		for run := 0; listed && run < 200; run++ {
			object, results := create(), make([]string, len(test.methods))
			var wg sync.WaitGroup
			for i := range results {
				i = (i + run) % len(results)
				wg.Go(func() { results[i] = callNatively(object, system.Call{Op: test.methods[i]}) })
			}
			wg.Wait()
			if got := strings.Join(results, " | "); !slices.Contains(test.outcomes, got) {
				t.Errorf("%s: a compiled run gave %s", test.name, got)
				break
			}
		}
	}
}
