package counterexamples

import (
	"testing"

	"github.com/linrefine/linrefine/model/verdict"
)

func pairsReport() *verdict.Report {
	cell := func(r verdict.PairRelation, b verdict.Basis, boundary bool) verdict.PairCell {
		return verdict.PairCell{PairCase: verdict.PairCase{Relation: r, Basis: b}, Boundary: boundary}
	}
	run := &verdict.Sequence{
		Calls: []string{"Inc() → 1", "Inc() → 2"},
		Steps: []verdict.SequenceStep{{}, {Call: 1}, {Call: 1, SubOperation: 1}, {SubOperation: 1}},
		Stuck: [][2]int{{0, 2}, {2, 3}},
	}
	r := &verdict.Report{
		Impl: "counter.subops", Spec: "its own sequential runs",
		Checks: map[verdict.Name]*verdict.Check{verdict.Atomicity: {Verdict: verdict.Unknown}},
		Proof:  &verdict.Proof{Obstacle: "Inc is interrupted."},
		Pairs: &verdict.Pairs{
			Size: "4 calls",
			SubOperations: []verdict.SubOperation{{Label: "read", Operation: "Inc", Text: "<b < 2> v = n;"},
				{Label: "write", Operation: "Inc", Text: "n = v + 1;"}},
			Table: [][]verdict.PairCell{
				{cell(verdict.Reversible, verdict.AllStates, false), cell(verdict.Orderable, "", false)},
				{cell(verdict.Orderable, "", true), cell(verdict.NeverOrderable, verdict.UpToSize, false)},
			},
			Failing: run,
			Refuted: []verdict.RefutedRelation{{Text: "write, write: never", Why: "the pair occurs", Run: run}},
		},
	}
	r.Pairs.Table[0][1].Condition = "p != q"
	return r
}

func TestPairTableHasEachSignInItsCell(t *testing.T) {
	d := drawnPicture(t, pairsReport(), "pairs")
	d.wantText(t, "<b < 2> v = n;", "(read,write) only if p != q", "Inc is interrupted.", "enumerated up to 4 calls")
	r, x, b, never := d.line(t, "R"), d.line(t, "X"), d.line(t, "B"), d.line(t, "-?")
	if !(r.y == x.y && b.y == never.y && r.y < b.y && r.x < x.x && b.x < never.x) {
		t.Errorf("the signs are out of place: %v %v %v %v", r, x, b, never)
	}
}

func TestSequencesOfSubOperationsAreDrawn(t *testing.T) {
	drawnPicture(t, pairsReport(), "failing-sequence").
		wantText(t, "call 2: Inc() → 2", "write: n = v + 1;", "cannot be swapped")
	drawnPicture(t, pairsReport(), "refuted1").wantText(t, "Refuted: write, write: never", "the pair occurs")
	wantLegible(t, pairsReport())
}
