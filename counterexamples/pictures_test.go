package counterexamples

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/traces"
)

func TestComparisonMarksWhatIsBroken(t *testing.T) {
	d := drawnPicture(t, overlapReport("1"), "comparison")
	d.wantText(t, "2 threads, up to 2 calls each", "Theorem 1 does not apply",
		"Theorem 2 does not apply: Constraint 3 fails", "yet it does not refine")
	for title, want := range map[string]string{
		"Linearizability": "✓ holds", "Trace refinement": "✗ fails: trace",
		"Constraint 1": "✓ holds", "Constraint 2": "✓ holds", "Constraint 3": "✗ fails: overlap",
		"Constraint 4": "✓ holds",
	} {
		card := d.line(t, title)
		if !slices.ContainsFunc(d, func(line drawnText) bool {
			return line.text == want && math.Abs(line.x-card.x) < 1 && line.y > card.y && line.y < card.y+60
		}) {
			t.Errorf("%s is not marked %q", title, want)
		}
	}
}

func TestTheoremsApplyOnlyWhenTheirPremisesHold(t *testing.T) {
	r := overlapReport("1")
	for name := range r.Checks {
		r.Checks[name] = &verdict.Check{Verdict: verdict.Holds}
	}
	drawnPicture(t, r, "comparison").wantText(t, "Theorem 1 applies", "Theorem 2 applies")
	r.Checks[verdict.Constraint2] = &verdict.Check{Verdict: verdict.Unknown}
	drawnPicture(t, r, "comparison").wantText(t, "Theorem 1 applies", "Theorem 2 not known to apply", "? unknown")
}

func TestDivergenceFadesStutteringAndShowsWhatWasAllowed(t *testing.T) {
	d := drawnPicture(t, overlapReport("1"), "trace_refinement-trace-divergence")
	if impl, spec := d.line(t, "Implementation"), d.line(t, "Specification"); impl.y >= spec.y {
		t.Error("the implementation is not above the specification")
	}
	if d.line(t, "T0 load s.head = nil (line 13)").color != draw.Muted ||
		d.line(t, "T0 return empty (line 14)").color != draw.Ink {
		t.Error("the stuttering step is not faded, or the observed one is")
	}
	var xs []float64
	for _, text := range []string{"[]", "Push(1)", "[1]", "Pop() → empty", "✗ cannot follow"} {
		xs = append(xs, d.line(t, text).x)
	}
	if !slices.IsSorted(xs) {
		t.Errorf("the specification's run is out of order: %v", xs)
	}
	d.line(t, "✓ Pop() → 1")
}

func TestEachKindOfWitnessShowsItsFailure(t *testing.T) {
	r := everyKindReport()
	for name, want := range map[string][]string{
		"linearizability-history-timeline": {"✗ Pop() → 2 has no linearization", "Push(1) (pending)",
			"up to the failure", "leaves state [1]", "allowed instead: 1"},
		"linearizability-history-steps":   {"✗ return 2", "s.head: nil → node1"},
		"trace_refinement-abort-steps":    {"✗ panic: nil dereference", "14: return top.val"},
		"trace_refinement-abort-timeline": {"✗ Pop() panics"},
		"leak_freedom-leak-steps": {"Leak freedom fails: a leaked goroutine",
			"✗ g1 is left waiting at stack.go:12"},
		"trace_refinement-deadlock-steps": {"✗ T0 is blocked at stack.go:12 model.Await(",
			"✗ T1 is blocked at stack.go:12", "!= nil && !s.closed"},
		"trace_refinement-deadlock-divergence": {"stop for good", "✗ cannot follow"},
		"trace_refinement-livelock-timeline":   {"✗ Push(1) runs for ever", "repeats for ever"},
		"trace_refinement-livelock-divergence": {"from here, for ever: T0 load", "stutter for ever"},
		"trace_refinement-infinite-divergence": {"from here, for ever: T0 call", "repeat for ever", "✗ cannot follow"},
		"trace_refinement-infinite-timeline":   {"Pop() → true a Pop() → true again and again b"},
		"constraint2-stuck-steps":              {"observed: Pop() → 1", "✗ T0 is stuck at stack.go:12"},
		"constraint4-branching-cause":          {"model.Finitely at stack.go:3"},
		"race_freedom-race-steps":              {"✗ write n.next", "✗ read top.next", "either can come first"},
		"hang_freedom-hang-timeline":           {"✗ Pop() is blocked at stack.go:12"},
		"novel_notion-novel-timeline":          {"Novel notion fails", "A linearization"},
	} {
		t.Run(name, func(t *testing.T) { drawnPicture(t, r, name).wantText(t, want...) })
	}
}

func TestOnlyTheCycleIsMarkedAsRepeating(t *testing.T) {
	d := drawnPicture(t, everyKindReport(), "trace_refinement-livelock-steps")
	if mark := d.line(t, "repeats for ever").y; mark < d.line(t, "call Push(1)").y ||
		mark > d.line(t, "load s.head = nil").y {
		t.Error("the cycle does not start between the first step and the second")
	}
}

func longRun() *verdict.Witness {
	run := newRun(verdict.KindTrace, "")
	for i := range 60 {
		run.push(i%2, fmt.Sprint(i))
	}
	return run.Witness
}

func TestLongRunsKeepTheirEnd(t *testing.T) {
	drawnFrom(t, schedule(longRun())).wantText(t, "call Push(0)", "… 160 steps …", "observed: Push(59)")
	drawnFrom(t, timeline(longRun())).
		wantText(t, "Push(20)", "Push(59) ✗ not in the specification", "leaves out 20 earlier calls")
	drawnFrom(t, divergence(longRun())).wantText(t, "after 52 observations", "Push(59)", "✗ cannot follow")
}

func TestShortenedTimelineKeepsAnEarlyCulprit(t *testing.T) {
	run := newRun(verdict.KindHistory, "").call(1, 11, "Pop")
	for i := range 50 {
		run.Linearization = append(run.Linearization, verdict.Effect{Call: len(run.History), State: fmt.Sprint("s", i)})
		run.push(0, fmt.Sprint(i))
	}
	run.ret(1, 14, "99")
	run.Culprit = new(len(run.History) - 1)
	drawnFrom(t, timeline(run.Witness)).
		wantText(t, "✗ Pop() → 99 has no linearization", "Push(10) leaves state s10", "leaves out 10 earlier calls")
}

func TestLinearizationThatIsEmptyOrAborts(t *testing.T) {
	drawnPicture(t, everyKindReport(), "trace_refinement-livelock-timeline").wantText(t, "the empty one")
	w := lateEmpty(verdict.KindTrace, "1")
	w.Linearization = []verdict.Effect{{Call: 0, Aborts: true}}
	drawnFrom(t, timeline(w)).wantText(t, "Pop() is undefined here")
}

func TestAwkwardTextStaysText(t *testing.T) {
	for _, p := range picturesOf(overlapReport(awkward))[1:] {
		drawnFrom(t, p.drawing).wantText(t, "Push("+awkward+")")
	}
	drawnPicture(t, overlapReport("a\x00\n\u202e\xffé"), "constraint3-overlap-timeline").
		wantText(t, `Push(a\x00\n\u202e`+"\ufffdé)")
}

// randomHistory interleaves calls that take effect and are observed at random moments.
func randomHistory(t *rapid.T) *verdict.Witness {
	run := newRun(verdict.KindTrace, "")
	var phase, callEvent [3]int
	for _, thread := range rapid.SliceOfN(rapid.IntRange(0, 2), 1, 40).Draw(t, "schedule") {
		switch phase[thread] {
		case 0:
			callEvent[thread] = len(run.History)
			run.call(thread, 1, strings.Repeat("Op", rapid.IntRange(1, 9).Draw(t, "length")))
		case 1:
			run.Linearization = append(run.Linearization, verdict.Effect{Call: callEvent[thread]})
			run.step(thread, 2, "step")
		case 2:
			run.ret(thread, 3)
		}
		observed := slices.ContainsFunc(run.Trace, func(o verdict.Observation) bool {
			return o.Thread == thread && o.Step >= run.History[callEvent[thread]].Step
		})
		if !observed && (phase[thread] == 2 || rapid.Bool().Draw(t, "observe")) {
			run.observe()
		}
		phase[thread] = (phase[thread] + 1) % 3
	}
	return run.Witness
}

// A timeline must not show an order that the witness does not have.
func TestTimelineKeepsEveryOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := randomHistory(t)
		l := layOutTimeline(w)
		if !slices.IsSorted(l.event) || !slices.IsSorted(l.observation) || !slices.IsSorted(l.effect) ||
			len(l.effect) != len(w.Linearization) {
			t.Fatalf("out of order: %+v", l)
		}
		for i, o := range w.Trace {
			for j, e := range w.History {
				if e.Step < o.Step && l.event[j] >= l.observation[i] ||
					e.Step > o.Step && l.event[j] <= l.observation[i] {
					t.Fatalf("observation %d is on the wrong side of event %d", i, j)
				}
			}
		}
		for i, effect := range w.Linearization {
			s := l.spans[slices.IndexFunc(l.spans, func(s *span) bool { return s.start == effect.Call })]
			if l.effect[i] <= l.event[s.start] || s.end >= 0 && l.effect[i] >= l.event[s.end] {
				t.Fatalf("effect %d is outside its call", i)
			}
		}
	})
}

func smallAutomaton() *traces.Automaton {
	return &traces.Automaton{
		Name: "Stack", Initial: []int{0},
		States: []traces.AutomatonState{{Stops: true}, {Label: "[<nil>]", Diverges: true}, {Forbidden: true}, {}},
		Edges: []traces.AutomatonEdge{
			{From: 0, To: 1, Label: "Push(" + awkward + ")"}, {From: 0, To: 1, Label: "Push(2)"},
			{From: 1, To: 1, Label: "Op() → true", Finitely: true}, {From: 1, To: 2, Label: "Pop() → empty"},
			{From: 1, To: 3, Label: "Clear()"},
		},
	}
}

func TestAutomaton(t *testing.T) {
	d := drawnFrom(t, automaton(smallAutomaton()))
	want := []string{
		"The traces of Stack", "can stop", "[<nil>]", "can stutter for ever", "✗ not in the specification",
		"Push(" + awkward + ")", "Push(2)", "Op() → true", "(finitely often)", "Pop() → empty", "Clear()",
	}
	if got := strings.Split(d.String(), "\n"); !slices.Equal(slices.Sorted(slices.Values(got)),
		slices.Sorted(slices.Values(want))) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLargeAutomatonSaysThatItIsCut(t *testing.T) {
	a := &traces.Automaton{Name: "Counter", Initial: []int{0}, States: make([]traces.AutomatonState, 5000)}
	for i := range len(a.States) - 1 {
		a.Edges = append(a.Edges, traces.AutomatonEdge{From: i, To: i + 1,
			Label: outcome(system.Call{Op: "Inc"}, system.Output{fmt.Sprint(i)})})
	}
	drawnFrom(t, automaton(a)).wantText(t, "the first 60 of 5000 states", "goes on …", "Inc() → 58")
}

func TestRaceWithStepsBetweenItsAccesses(t *testing.T) {
	race := newRun(verdict.KindRace, "They conflict.").call(0, 1, "Push", "1").step(0, 4, "write n.next").
		call(1, 11, "Pop").step(1, 14, "read top.next")
	race.Racing = []int{1, 3}
	d := drawnFrom(t, schedule(race.Witness))
	for _, text := range []string{"✗ write n.next", "call Pop()", "✗ read top.next"} {
		d.line(t, text)
	}
	if strings.Contains(d.String(), "either can come first") {
		t.Error("steps that are not neighbours are joined")
	}
	if table := race.Table(verdict.TableOptions{}); strings.Count(table, "next ✗") != 2 {
		t.Errorf("the table does not mark both accesses:\n%s", table)
	}
}
