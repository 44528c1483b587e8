package simulation_test

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
	"github.com/linrefine/linrefine/refine/simulation"
)

func explain(t *testing.T, m *system.Model) *verdict.Report {
	t.Helper()
	r, err := simulation.Explain(t.Context(), m, lin.Check)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func testdata(t *testing.T, file, impl string, options ...load.Option) *system.Model {
	t.Helper()
	text, err := os.ReadFile("testdata/" + file)
	if err != nil {
		t.Fatal(err)
	}
	return source(t, file, string(text), append(options, load.Impl(impl))...)
}

// annotated lists each line that has a status or a point, without its number.
func annotated(r *verdict.Report) (lines []string) {
	for _, excerpt := range r.Simulation.Listing() {
		for _, line := range excerpt.Lines {
			if line.Status != "" || line.Points != nil {
				shown := fmt.Sprint(line.Status, " ", strings.TrimSpace(line.Text), " ", line.Points)
				lines = append(lines, strings.TrimSpace(shown))
			}
		}
	}
	return lines
}

func wantAnnotated(t *testing.T, r *verdict.Report, class verdict.Class, want ...string) {
	t.Helper()
	if r.Class != class {
		t.Fatalf("the class is %s, want %s", r.Class, class)
	}
	got := strings.Join(annotated(r), "\n")
	for _, line := range want {
		if !strings.Contains("\n"+got, "\n"+line) {
			t.Errorf("no line starts with %q in\n%s", line, got)
		}
	}
}

func TestTreiberHasThePapersPoints(t *testing.T) {
	r := explain(t, example(t, "example4"))
	wantAnnotated(t, r, verdict.ClassFixed,
		"IDLE func (s *Treiber) Push",
		"IN if s.head.CompareAndSwap(top, n) { [Push takes effect when it succeeds]",
		"IN top := s.head.Load() [Pop takes effect when top == nil]",
		"IN if s.head.CompareAndSwap(top, next) { [Pop takes effect when it succeeds]",
		"OUT return v")
	if len(r.Simulation.Points) != 3 || r.Overall(verdict.ForwardSimulation) != verdict.Holds {
		t.Errorf("got the points %v and the obligations %v", r.Simulation.Points, r.Simulation.Obligations)
	}
}

func TestMichaelScottHasAPotentialPoint(t *testing.T) {
	r := explain(t, example(t, "msqueue", option("scenario", "Enqueue(1); Enqueue(2); Dequeue() | Dequeue(); Dequeue()")))
	wantAnnotated(t, r, verdict.ClassFuture, "IN head := q.head.Load()",
		"IN next := head.next.Load() [Dequeue may take effect", "INOUT return 0, false")
}

func TestEliminationTakesTwoCallsInOneStep(t *testing.T) {
	r := explain(t, example(t, "elimination",
		option("scenario", "Push(1) | Push(2) | Pop()"), option("finally", "Pop()")))
	if r.Class != verdict.ClassHelped {
		t.Fatalf("the class is %s", r.Class)
	}
	summary := r.Checks[verdict.FixedPoints].Witnesses[0].Summary
	for _, want := range []string{"(CAS location[", "and then T2's Pop()", "no choice of points gives trace refinement"} {
		if !strings.Contains(summary, want) {
			t.Errorf("%q lacks %q", summary, want)
		}
	}
}

func TestLocalsDecide(t *testing.T) {
	wantAnnotated(t, explain(t, testdata(t, "cells.go", "ByLocal")), verdict.ClassFixed,
		"IN x := c.x.Load() [Either takes effect when x == 1]")
}

func TestSharedStateDecides(t *testing.T) {
	r := explain(t, testdata(t, "cells.go", "ByShared"))
	witnesses := r.Checks[verdict.FixedPoints].Witnesses
	if r.Class != verdict.ClassHelped || len(witnesses) != 2 ||
		!strings.Contains(witnesses[1].Summary, "must not take effect") {
		t.Errorf("got the class %s and %d witnesses", r.Class, len(witnesses))
	}
}

func TestObligations(t *testing.T) {
	for _, test := range []struct{ file, impl, spec, broken, summary string }{
		{"stacks.go", "Right", "Stack", "", ""},
		{"stacks.go", "Right", "stack", "", ""},
		{"stacks.go", "Right", "self", "", ""},
		{"stacks.go", "Locked", "Stack", "", ""},
		{"stacks.go", "Reversed", "Stack", "Before Sync", "abs gives ["},
		{"stacks.go", "NeverEmpty", "Stack", "Init", "abs gives [7], but the specification's state is []"},
		{"cells.go", "MarkedLate", "Spec", "Before Sync", "must take effect with"},
		{"cells.go", "Disturbed", "Crossed", "Non-interference", "of another thread"},
	} {
		t.Run(test.impl+"/"+test.spec, func(t *testing.T) {
			r := explain(t, testdata(t, test.file, test.impl, load.Spec(test.spec)))
			broken, check := "", r.Checks[verdict.ForwardSimulation]
			for _, o := range r.Simulation.Obligations {
				if o.Verdict == verdict.Fails {
					broken += o.Name
				}
			}
			if broken != test.broken || (broken == "") != (check.Verdict == verdict.Holds) {
				t.Fatalf("the verdict is %s with %q broken, want %q", check.Verdict, broken, test.broken)
			}
			if broken != "" && !strings.Contains(check.Witnesses[0].Summary, test.summary) {
				t.Errorf("%q lacks %q", check.Witnesses[0].Summary, test.summary)
			}
		})
	}
}

// Without the method the point would be the Lock.
func TestTheAbstractionMovesThePoints(t *testing.T) {
	wantAnnotated(t, explain(t, testdata(t, "stacks.go", "Locked")), verdict.ClassFixed,
		"IN s.top = &node{v, s.top} [Push takes effect]")
}

func TestAbstractionWithoutPoints(t *testing.T) {
	r := explain(t, testdata(t, "cells.go", "ByShared"))
	if r.Simulation.Abstraction != "abs" || r.Overall(verdict.ForwardSimulation) != verdict.Holds {
		t.Errorf("got %+v", r.Simulation.Obligations)
	}
}

func TestAutoIsNeverSilentlyReturn(t *testing.T) {
	m := example(t, "example4", option("observe", "auto"))
	if _, err := m.Impl.Stepper(system.StepOptions{}); !errors.As(err, new(*system.ModelError)) {
		t.Errorf("a stepper observes with no points: %v", err)
	}
	if r, err := refine.Check(t.Context(), m); err != nil || r.Overall(verdict.TraceRefinement) != verdict.Holds {
		t.Errorf("got %+v, %v", r, err)
	}
}

// hasPlainPoints tries every set of branches as points, if there are few.
func (o oracle) hasPlainPoints() bool {
	branch := func(from *testkit.State, move int) string {
		m := from.Moves[move]
		if int(m.Thread) >= len(from.Threads) || m.Events.Has(system.Returned|system.Panicked) {
			return ""
		}
		return fmt.Sprint(o.Model.Alphabet.Call(m.Call).Op, m.Site,
			m.Events&(system.Called|system.Wrote), m.To.Threads[m.Thread].At)
	}
	var branches []string
	for _, s := range o.States {
		for move := range s.Moves {
			if b := branch(s, move); b != "" && !slices.Contains(branches, b) {
				branches = append(branches, b)
			}
		}
	}
	for set := 0; len(branches) <= 9 && set < 1<<len(branches); set++ {
		if o.canLinearize(func(from *testkit.State, move int, c choice) []choice {
			thread, i := int(from.Moves[move].Thread), slices.Index(branches, branch(from, move))
			if _, done := c.outputs[thread]; done || i >= 0 && set>>i&1 == 0 || thread >= len(from.Threads) {
				return []choice{c}
			}
			return o.appendCall(c, thread)
		}) {
			return true
		}
	}
	return false
}

func TestClassesAgainstBruteForce(t *testing.T) {
	classes := map[verdict.Class]int{}
	testkit.Seeds(t, 70, func(t *testing.T, seed uint64) {
		m, o := randomModel(t, seed)
		r := explain(t, m)
		classes[r.Class]++
		switch strong := o.canLinearize(o.anyCalls); {
		case strong != (r.Class == verdict.ClassFixed || r.Class == verdict.ClassHelped):
			t.Fatalf("the class is %s, but brute force says that a forward simulation exists: %v", r.Class, strong)
		case r.Class == verdict.ClassHelped:
			witnesses := r.Checks[verdict.FixedPoints].Witnesses
			if own := len(witnesses) == 0 || witnesses[0].Kind == verdict.KindShared; own != o.canLinearize(o.ownCall) {
				t.Errorf("own steps are said to be enough: %v", own)
			} else if own && o.hasPlainPoints() {
				t.Error("there are fixed points")
			}
		case r.Class == verdict.ClassFixed && !o.canLinearize(o.ownCall):
			t.Error("own steps are not enough")
		case r.Class == verdict.ClassFixed && m.Machines == nil:
			checkAuto(t, m)
		}
	})
	t.Log(classes)
}

// checkAuto holds the inferred points to the literal reading of trace refinement.
func checkAuto(t *testing.T, m *system.Model) {
	m.Settings.Observe = system.ObserveAuto
	g, err := testkit.Explore(simulation.ObserveAuto(m, system.NewMeter(t.Context(), m.Settings)), 5000)
	var failures testkit.Failures
	if err == nil {
		failures, err = g.Refinement()
	}
	if errors.Is(err, testkit.ErrTooLarge) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	r, err := refine.Check(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	kinds := map[verdict.Kind]bool{}
	for _, w := range r.Checks[verdict.TraceRefinement].Witnesses {
		kinds[w.Kind] = true
	}
	for _, kind := range []verdict.Kind{
		verdict.KindTrace, verdict.KindAbort, verdict.KindDeadlock, verdict.KindLivelock,
	} {
		if _, occurs := failures[kind]; occurs != kinds[kind] {
			t.Errorf("the kind %s occurs: %v, but brute force says %v", kind, kinds[kind], occurs)
		}
	}
	notes := explain(t, m).Checks[verdict.Linearizability].Notes
	relied := slices.ContainsFunc(notes, func(n string) bool { return strings.Contains(n, "abort") })
	if kinds[verdict.KindTrace] && !relied {
		t.Error("observed at its points, it has a trace that the specification lacks")
	}
}
