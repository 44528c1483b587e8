package counterexamples

import (
	"testing"

	"github.com/linrefine/linrefine/model/verdict"
)

func latticeReport() *verdict.Report {
	r := overlapReport("1")
	for _, name := range []verdict.Name{verdict.StrongLinearizability, verdict.SequentialConsistency,
		verdict.QuiescentConsistency, verdict.ObstructionFreedom} {
		r.Checks[name] = &verdict.Check{Verdict: verdict.Holds}
	}
	r.Checks[verdict.LockFreedom] = failing(newRun(verdict.KindSpin, "It spins.").call(0, 1, "Pop").Witness)
	r.Checks[verdict.WaitFreedom] = &verdict.Check{Verdict: verdict.Unknown, Reason: "calls are <bounded>"}
	return r
}

func TestLatticeCarriesTheVerdicts(t *testing.T) {
	r := latticeReport()
	if first := picturesOf(r)[0].name; first != "lattice" {
		t.Errorf("the first picture is %s", first)
	}
	drawnPicture(t, r, "lattice").wantText(t, "Strong linearizability", "✓ holds", "✗ fails: spin", "? unknown",
		"Wait freedom is unknown: calls are <bounded>.")
	if latticePictures(overlapReport("1")) != nil {
		t.Error("a report on two notions has a lattice")
	}
}

func TestLatticePutsEachNotionBelowThoseThatImplyIt(t *testing.T) {
	rows := map[verdict.Name]float64{}
	for _, place := range latticePlaces {
		rows[place.name] = place.row + 1
	}
	for _, edge := range verdict.Lattice() {
		if rows[edge.Stronger] == 0 || rows[edge.Weaker] != rows[edge.Stronger]+1 {
			t.Errorf("%s is not in the row below %s", edge.Weaker, edge.Stronger)
		}
	}
}

func TestLatticeIsLegible(t *testing.T) { wantLegible(t, latticeReport()) }
