package counterexamples

import (
	"testing"

	"github.com/linrefine/linrefine/compare"
	"github.com/linrefine/linrefine/examples"
	"github.com/linrefine/linrefine/internal/testkit"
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

// One page takes the witnesses of the paper's examples and of random models.
// Every picture must be legible, and every step must show without an error.
func TestRealWitnessesInTheBrowser(t *testing.T) {
	skipWithoutBrowser(t)
	all := reportWith(map[verdict.Name]*verdict.Check{})
	gather := func(r *verdict.Report) {
		for name, check := range r.Checks {
			if all.Checks[name] == nil {
				all.Checks[name] = failing()
			}
			all.Checks[name].Witnesses = append(all.Checks[name].Witnesses, check.Witnesses...)
		}
	}
	for _, e := range examples.Paper() {
		if e.Want[verdict.TraceRefinement] == verdict.Fails {
			gather(comparedExample(t, e))
		}
	}
	testkit.Seeds(t, 3, func(t *testing.T, seed uint64) {
		gather(compared(t, "program.go", testkit.Program(seed)))
		gather(compared(t, "machines.json", testkit.Machines(seed)))
		gather(compared(t, "events.json", testkit.EventMachines(seed)))
	})
	page := openReport(t, all)
	unfinished := evaluate[[]string](page, `[...document.querySelectorAll(".stepper")].filter((stepper) => {
		const steps = stepper.querySelectorAll(".mark").length;
		for (let i = 0; i < steps; i++) stepper.querySelector("[data-key=ArrowRight]").click();
		return !stepper.querySelector(".position").textContent.startsWith("Step " + steps + " of " + steps);
	}).map((stepper) => stepper.parentElement.id)`)
	if len(unfinished) > 0 {
		t.Errorf("these do not step to their end: %q", unfinished)
	}
	page.wantLegiblePictures()
}
