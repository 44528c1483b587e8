package counterexamples

import (
	"testing"

	"github.com/linrefine/linrefine/compare"
	"github.com/linrefine/linrefine/examples"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

func compared(t *testing.T, file string, source []byte, options ...load.Option) *verdict.Report {
	t.Helper()
	m, err := load.Source(t.Context(), file, source, options...)
	if err != nil {
		t.Fatal(err)
	}
	r, err := compare.Check(t.Context(), m, compare.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func comparedExample(t *testing.T, e examples.Example) *verdict.Report {
	t.Helper()
	source, err := e.Source()
	if err != nil {
		t.Fatal(err)
	}
	return compared(t, e.File, source, e.Options...)
}

func TestExample4ShowsThePapersTrace(t *testing.T) {
	e, _ := examples.Find("example4")
	r := comparedExample(t, e)
	d := drawnPicture(t, r, "trace_refinement-trace-divergence")
	if d.line(t, `Push("a")`).x >= d.line(t, `Pop() → "empty"`).x {
		t.Error("the pop is not observed after the push")
	}
	d.line(t, `✓ Pop() → "a"`)
	drawnPicture(t, r, "comparison").wantText(t, "Constraint 3 fails")
}
