//go:build browser

package counterexamples

import (
	"testing"

	"github.com/linrefine/linrefine/examples"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/verdict"
)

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
