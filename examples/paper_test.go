package examples

import (
	"testing"

	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

func checkExample(t *testing.T, e Example, extra ...load.Option) *verdict.Report {
	t.Helper()
	m, err := e.Load(t.Context(), extra...)
	if err != nil {
		t.Fatal(err)
	}
	report, err := e.Check(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestPaperExamplesComeOutAsInThePaper(t *testing.T) {
	for _, e := range Paper() {
		t.Run(e.Name, func(t *testing.T) {
			for _, mismatch := range e.Mismatches(checkExample(t, e)) {
				t.Error(mismatch)
			}
		})
	}
}

func TestWitnessesAreThePapersTraces(t *testing.T) {
	for name, want := range map[string]string{
		"example3": `Op() → "a"; `,
		"example4": `Push("a"); Pop() → "empty"; `,
		"example6": `Op1() → 2; `,
	} {
		e, _ := Find(name)
		got := ""
		for _, o := range checkExample(t, e).Checks[verdict.TraceRefinement].Witnesses[0].Trace {
			got += o.String() + "; "
		}
		if got != want {
			t.Errorf("%s has the trace %s, want %s", name, got, want)
		}
	}
}

func TestMismatchesNameVerdictsAndKinds(t *testing.T) {
	marked, _ := Find("treiber-marks")
	atReturn := checkExample(t, marked, load.Option{Name: "observe", Value: "return"})
	livelocks, _ := Find("example1")
	for _, test := range []struct {
		e    Example
		last string
	}{
		{marked, "trace_refinement: computed fails, expected holds"},
		{livelocks, "trace_refinement: computed the kinds [trace], expected [livelock]"},
	} {
		if got := test.e.Mismatches(atReturn); len(got) == 0 || got[len(got)-1] != test.last {
			t.Errorf("%s: got %q, want %q last", test.e.Name, got, test.last)
		}
	}
}
