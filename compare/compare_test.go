package compare_test

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/compare"
	"github.com/linrefine/linrefine/examples"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

func loadExample(t *testing.T, name string, options ...load.Option) *system.Model {
	t.Helper()
	e, ok := examples.Find(name)
	if !ok {
		t.Fatal("no example", name)
	}
	m, err := e.Load(t.Context(), options...)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func compareExample(t *testing.T, name string, options ...load.Option) *verdict.Report {
	t.Helper()
	r, err := compare.Check(t.Context(), loadExample(t, name, options...), compare.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestExample4ShowsThePapersTrace(t *testing.T) {
	for _, options := range [][]load.Option{nil, {noReduce}, {load.Threads(3)}} {
		w := compareExample(t, "example4", options...).Checks[verdict.TraceRefinement].Witnesses[0]
		if got, want := fmt.Sprint(w.Trace), `[Push("a") Pop() → "empty"]`; got != want || len(w.History) != 4 {
			t.Errorf("with %v the trace is %s in %d events, want %s in 4", options, got, len(w.History), want)
		}
	}
}

func TestExplanationsNameTheCause(t *testing.T) {
	for name, want := range map[string]string{
		"example1":       `T0's Push("a") loops for ever`,
		"example2":       `T0's Push("a") waits for ever`,
		"example3":       "(Constraint 2)",
		"example4":       "it lets Pop() take effect first",
		"example5":       "can repeat ⟨Op() → true⟩ for ever",
		"example6":       "reads the run below as ⟨Op2() → 1, Op1() → 2⟩",
		"seqlock":        "if T0's Write(1, 1) is never scheduled again",
		"treiber-marks":  "the four constraints hold",
		"seqlock-broken": "wrong by either notion",
	} {
		if got := strings.Join(compareExample(t, name).Explanation, " "); !strings.Contains(got, want) {
			t.Errorf("%s is explained without %q: %s", name, want, got)
		}
	}
}

func TestExplanationSaysWhetherInferredPointsHelp(t *testing.T) {
	if got := compareExample(t, "example6").Explanation[2]; !strings.Contains(got, "it closes if") {
		t.Errorf("the last sentence is %q", got)
	}
}

func TestWitnessesAreTheSameEveryTime(t *testing.T) {
	first := compareExample(t, "seqlock-broken")
	for range 3 {
		if again := compareExample(t, "seqlock-broken"); !reflect.DeepEqual(first.Checks, again.Checks) {
			t.Fatal("two runs differ")
		}
	}
}

func TestALimitKeepsTheFailuresFound(t *testing.T) {
	r := compareExample(t, "example4", load.Ops(system.Unbounded), load.Option{Name: "max-states", Value: "2000"})
	want := "linearizability unknown; trace_refinement fails; constraint1 unknown; constraint2 holds; " +
		"constraint3 fails; constraint4 unknown; [trace] []"
	if got := outcome(r); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestOtherReadingsOfAbortReportRefinementAlone(t *testing.T) {
	r := compareExample(t, "example4", load.Option{Name: "abort", Value: "prefix"})
	if len(r.Checks) != 1 || r.Overall(verdict.TraceRefinement) != verdict.Holds {
		t.Errorf("the checks are %v", r.Checks)
	}
}

// twoFaced shows one system to the search of histories and another to that of traces.
type twoFaced struct {
	system.System
	histories system.System
}

func (s twoFaced) Stepper(options system.StepOptions) (system.Stepper, error) {
	if options.Hazards || options.NoMarks || options.Preserve == system.Histories {
		return s.histories.Stepper(options)
	}
	return s.System.Stepper(options)
}

func TestAContradictedTheoremIsAFault(t *testing.T) {
	machines := func(out int) *system.Model {
		m, err := load.Source(t.Context(), "m.json", fmt.Appendf(nil, `{
			"spec": {"initial": ["a"], "states": {"a": {}, "b": {"out": 1}}, "steps": [{"from": "a", "to": "b"}]},
			"impl": {"initial": ["a"], "states": {"a": {}, "b": {"out": %d}, "unused": {"out": %d}}, "steps": [
				{"from": "a", "to": "b", "thread": 1, "call": {}, "return": {"out": %[1]d}},
				{"from": "unused", "to": "unused", "thread": 1, "return": {"out": %[2]d}}]}}`, out, 3-out))
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
	for theorem, out := range map[string]int{"Theorem 1": 1, "Theorem 2": 2} {
		m := machines(out)
		m.Impl = twoFaced{m.Impl, otherOutput{m.Impl}}
		_, err := compare.Check(t.Context(), m, compare.Options{})
		if fault, ok := errors.AsType[*system.Fault](err); !ok || !strings.Contains(fault.What, theorem) {
			t.Errorf("against %s the error is %v", theorem, err)
		}
	}
}

// otherOutput swaps the outputs numbered 0 and 1.
type otherOutput struct{ system.System }

type otherOutputStepper struct{ system.Stepper }

func (s otherOutput) Stepper(options system.StepOptions) (system.Stepper, error) {
	stepper, err := s.System.Stepper(options)
	return otherOutputStepper{stepper}, err
}

func (s otherOutputStepper) Expand(state []byte, out *system.Expansion) error {
	err := s.Stepper.Expand(state, out)
	for i := range out.Moves {
		out.Moves[i].Output ^= 1
	}
	return err
}

func (s otherOutputStepper) Replay(path system.Path) (*system.Run, error) {
	run, err := s.Stepper.Replay(path)
	for i := 0; err == nil && i < len(run.Steps); i++ {
		run.Steps[i].Output ^= 1
	}
	return run, err
}
