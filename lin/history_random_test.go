package lin_test

// This file compares every verdict and explanation with brute force, on small
// random histories. LINREFINE_SCALE=100 makes a long run.

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/specs"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/lin/internal/historytest"
	"github.com/linrefine/linrefine/model/verdict"
)

func checkRandom(t *testing.T, h historytest.History, o lin.HistoryOptions) *verdict.Report {
	t.Helper()
	spec := lin.HistorySpec{Name: h.Spec, Initial: h.InitialText(), FailedCAS: true, Independent: new(false)}
	r, err := lin.CheckHistory(t.Context(), historytest.Read(t, h.String()), spec, o)
	if err != nil {
		t.Fatalf("%v, from %s in\n%v", err, h.InitialText(), h)
	}
	return r
}

func TestBruteForceKnowsEverySpecification(t *testing.T) {
	for _, spec := range specs.All {
		if !slices.ContainsFunc(historytest.Specs, func(name string) bool { return specs.Lookup(name) == spec }) {
			t.Errorf("package historytest lacks %s", spec.Name)
		}
	}
}

func TestHistoriesAgreeWithBruteForce(t *testing.T) {
	for _, spec := range historytest.Specs {
		t.Run(spec, func(t *testing.T) {
			failures := 0
			seeds := testkit.SeedList(t, 250)
			for _, seed := range seeds {
				random := rand.New(rand.NewPCG(seed, 1))
				h := historytest.Random(random, historytest.RandomShape(random, spec, 14))
				linearizable := h.Linearizable()
				if !linearizable {
					failures++
				}
				for _, noReduce := range []bool{false, true} {
					r := checkRandom(t, h, lin.HistoryOptions{NoReduce: noReduce, Timeline: true})
					if fault := faultOfReport(h, linearizable, r); fault != "" {
						t.Fatalf("seed %d, NoReduce %v: %s, from %s in\n%v", seed, noReduce, fault, h.InitialText(), h)
					}
				}
			}
			if rounds := len(seeds); failures < rounds/10 || failures > rounds*9/10 {
				t.Errorf("%d of %d histories fail; want a mixture", failures, rounds)
			}
		})
	}
}

// The monitors are at their most intricate with many pending removals.
func TestCollectionsWithPendingCalls(t *testing.T) {
	for _, spec := range []string{"queue", "stack", "priority-queue"} {
		t.Run(spec, func(t *testing.T) {
			for _, seed := range testkit.SeedList(t, 1000) {
				random := rand.New(rand.NewPCG(seed, 2))
				shape := historytest.Shape{Spec: spec, Calls: 6 + random.IntN(16), Threads: 2 + random.IntN(3)}
				shape.Faults = random.IntN(2)
				h := historytest.Random(random, shape)
				isRemoval := func(c historytest.Call) bool { return len(c.Args) == 0 }
				if len(slices.DeleteFunc(slices.Clone(h.Calls), isRemoval)) > 11 {
					continue // brute force would go through too many orders of the insertions
				}
				// Removals lose their results, and some then take items other than they did.
				for i, c := range h.Calls {
					if len(c.Args) == 0 && random.IntN(3) == 0 {
						h.Calls[i].End, h.Calls[i].Process = -1, 100+i
						if other := &h.Calls[random.IntN(len(h.Calls))]; len(other.Args) == 0 && random.IntN(2) == 0 {
							other.Out, h.Calls[i].Out = c.Out, other.Out
						}
					}
				}
				r := checkRandom(t, h, lin.HistoryOptions{VerdictOnly: true})
				holds, want := r.Overall(verdict.Linearizability) == verdict.Holds, h.Linearizable()
				if holds != want || !strings.Contains(r.Recorded.Algorithms[0], "distinct") {
					t.Fatalf("seed %d: holds is %v by the %s, want %v, in\n%v", seed, holds, r.Recorded.Algorithms[0], want, h)
				}
			}
		})
	}
}

func faultOfReport(h historytest.History, linearizable bool, r *verdict.Report) string {
	check := r.Checks[verdict.Linearizability]
	switch {
	case (check.Verdict == verdict.Holds) != linearizable || check.Verdict == verdict.Unknown:
		return "the verdict is " + string(check.Verdict)
	case linearizable:
		return faultOfLinearization(h, r.Timeline)
	}
	w, at := check.Witnesses[0], *r.Recorded.Unexplained
	before, through := h.Prefix(at), h.Prefix(at+1)
	switch {
	case w.History[*w.Culprit].Line != at+1 || r.Timeline.Calls[*r.Timeline.Culprit].End != at:
		return "the witness and the timeline disagree on the culprit"
	case !before.Linearizable() || through.Linearizable():
		return fmt.Sprintf("line %d is not the first that cannot be explained", at+1)
	}
	if fault := faultOfLinearization(before, r.Timeline); fault != "" {
		return fault
	}

	core := through
	core.Calls = nil
	for _, i := range r.Timeline.Core {
		core.Calls = append(core.Calls, through.Calls[i])
	}
	notes := strings.Join(w.Notes, " ")
	switch {
	case strings.Contains(notes, "only an excerpt"):
		return "there is no core"
	case core.Linearizable():
		return fmt.Sprintf("the core %v is linearizable", r.Timeline.Core)
	case !strings.Contains(notes, "take effect earlier") && !strings.Contains(notes, "conflict before") &&
		!core.Prefix(at).Linearizable():
		return fmt.Sprintf("the core %v fails before its culprit", r.Timeline.Core)
	}

	culprit := &through.Calls[*r.Timeline.Culprit]
	candidates := slices.Clone(w.Allowed)
	for _, c := range h.Calls {
		if c.F == culprit.F && c.Out != "" || len(c.Args) == 1 && h.Spec != "set" {
			candidates = append(candidates, c.Out, strings.Join(c.Args, ""), "nil")
		}
	}
	complete := !strings.Contains(notes, "Other results") && !strings.Contains(notes, "cut short")
	for _, out := range candidates {
		culprit.Out = out
		listed := slices.Contains(w.Allowed, culprit.Out)
		if culprit.Out != "" && listed != through.Linearizable() && (listed || complete) {
			return fmt.Sprintf("Allowed is %v, which is wrong about %s on line %d", w.Allowed, culprit.Out, at+1)
		}
	}
	return ""
}

func faultOfLinearization(h historytest.History, timeline *verdict.Timeline) string {
	state, latest := h.Initial, 0
	placed := map[int]bool{}
	for _, i := range timeline.Linearization {
		c := h.Calls[i]
		next, out, ok := historytest.Apply(h.Spec, state, c)
		latest = max(latest, c.Start)
		if !ok || placed[i] || c.End >= 0 && (c.End < latest || c.Out != "" && out != c.Out) {
			return fmt.Sprintf("the linearization %v is wrong at %d", timeline.Linearization, i)
		}
		state, placed[i] = next, true
	}
	for i, c := range h.Calls {
		if c.End >= 0 && !placed[i] {
			return fmt.Sprintf("the linearization %v lacks %d", timeline.Linearization, i)
		}
	}
	return ""
}
