package counterexamples

import (
	"testing"

	"github.com/linrefine/linrefine/examples"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/refine/simulation"
)

func TestSimulationPictures(t *testing.T) {
	e, _ := examples.Find("msqueue")
	m, err := e.Load(t.Context(), load.Option{Name: "scenario", Value: "Enqueue(1); Enqueue(2); Dequeue() | Dequeue()"})
	if err != nil {
		t.Fatal(err)
	}
	r, err := simulation.Explain(t.Context(), m, lin.Check)
	if err != nil {
		t.Fatal(err)
	}
	drawnPicture(t, r, "fork").wantText(t, "The runs begin alike", "Run 2 goes on",
		"1. T1 Dequeue() → 0, false, by the fork", "1. T0 Enqueue(1), by the fork")
	drawnPicture(t, r, "points").
		wantText(t, "INOUT", "next := head.next.Load()", "◆ Dequeue takes effect when it succeeds")

	script, err := simulation.ParseScript("T0 Enqueue(1); T1 Enqueue(2); T1 return")
	if err != nil {
		t.Fatal(err)
	}
	history, err := simulation.Possibilities(t.Context(), m, script, simulation.TreeOptions{Wanted: true})
	if err != nil {
		t.Fatal(err)
	}
	drawnPicture(t, history, "possibilities").wantText(t, "T1's Enqueue(2) returns", "✗ items: [1]", "items: [2, 1]")
	drawnPicture(t, history, "observations").
		wantText(t, "pending T0 Enqueue(1)", "new Dequeue() → 2, true", "◆ items: [2]")

	r.Possibilities = history.Possibilities
	wantLegible(t, r)
}
