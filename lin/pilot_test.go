package lin

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

// wideModel has many methods that only read, and after them the given ones.
func wideModel(t *testing.T, readers int, methods string, options ...load.Option) *system.Model {
	t.Helper()
	var text strings.Builder
	text.WriteString("package p\nimport \"sync/atomic\"\ntype T struct{ n atomic.Int32 }\n")
	for i := range readers {
		fmt.Fprintf(&text, "func (t *T) Get%d(x int) bool { return int(t.n.Load()) == x }\n", i)
	}
	options = append(options, load.Option{Name: "impl", Value: "T"})
	m, err := load.Source(t.Context(), "m.go", []byte(text.String()+methods), options...)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func hasNote(c *verdict.Check, part string) bool {
	return slices.ContainsFunc(c.Notes, func(note string) bool { return strings.Contains(note, part) })
}

func TestFailureHasWitnessWhenTheShortestIsOutOfReach(t *testing.T) {
	const methods = `
func (t *T) Arm() { t.n.CompareAndSwap(0, 1) }
func (t *T) Take() bool {
	if t.n.Load() != 1 { return false }
	t.n.Store(2)
	return true
}`
	defer func(was int) { maxWideRoutes = was }(maxWideRoutes)
	for _, routes := range []int{maxWideRoutes, 1} {
		for _, readers := range []int{7, 70} { // the latter has more calls than a filter has bits
			maxWideRoutes = routes
			report, err := Check(t.Context(), wideModel(t, readers, methods))
			if err != nil {
				t.Fatal(err)
			}
			c := report.Checks[verdict.Linearizability]
			if c.Verdict != verdict.Fails || len(c.Witnesses) != 1 {
				t.Fatalf("%d routes, %d readers: got %+v", routes, readers, c)
			}
			if summary := c.Witnesses[0].Summary; !strings.Contains(summary, "Take() returns true") {
				t.Errorf("%d routes, %d readers: the witness is %q", routes, readers, summary)
			}
			if narrowed := hasNote(c, "may not be the shortest"); readers == 7 && narrowed != (routes == 1) {
				t.Errorf("%d routes: the notes are %q", routes, c.Notes)
			}
		}
	}
}

func TestLimitReportsThePartsThatHold(t *testing.T) {
	m := wideModel(t, 8, "func (t *T) Inc() int32 { return t.n.Add(1) }",
		load.Option{Name: "max-states", Value: "20"}, load.Option{Name: "ops", Value: "20"})
	report, err := Check(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	c := report.Checks[verdict.Linearizability]
	if c.Verdict != verdict.Unknown || !hasNote(c, "It holds for up to") || !hasNote(c, "--ops 1, --values 1") {
		t.Errorf("got %+v", c)
	}
}

func TestSlowCheckGivesAdvice(t *testing.T) {
	defer func(was time.Duration) { adviceDelay = was }(adviceDelay)
	adviceDelay = 0
	m := wideModel(t, 8, "func (t *T) Add(x int32) int32 { return t.n.Add(x) }",
		load.Option{Name: "threads", Value: "6"}, load.Option{Name: "ops", Value: "20"})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var advice string
	m.Settings.Limits.Progress = func(p system.Progress) {
		if p.Advice != "" {
			advice = p.Advice
			cancel()
		}
	}
	if _, err := Check(ctx, m); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(advice, "--ops 1, --values 1, a few --methods") {
		t.Errorf("the advice is %q", advice)
	}
}
