package refine_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
)

// source returns a model with one operation, whose bodies work on the field n.
func source(spec, impl string) []byte {
	text := `package m
import ("sync/atomic"; "github.com/linrefine/linrefine/model")
var _ = model.Choose
func never() bool { return false }
//linrefine:impl
type C struct{ n atomic.Int64 }
func (o *C) Op() int64 { ` + impl + " }\n"
	if spec != "" {
		text += "//linrefine:spec\ntype A struct{ n atomic.Int64 }\nfunc (o *A) Op() int64 { " + spec + " }\n"
	}
	return []byte(text)
}

func loadModel(t *testing.T, text []byte, flags string) *system.Model {
	t.Helper()
	var options []load.Option
	for flag := range strings.FieldsSeq(flags) {
		name, value, _ := strings.Cut(flag, "=")
		options = append(options, load.Option{Name: name, Value: value})
	}
	m, err := load.Source(t.Context(), "m.go", text, options...)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func check(ctx context.Context, t *testing.T, m *system.Model) *verdict.Check {
	t.Helper()
	report, err := refine.Check(ctx, m)
	if err != nil {
		t.Fatal(err)
	}
	return report.Checks[verdict.TraceRefinement]
}

func outcome(c *verdict.Check) string {
	text := string(c.Verdict)
	for _, w := range c.Witnesses {
		text += " " + string(w.Kind)
	}
	if notes := strings.Join(c.Notes, " "); strings.Contains(notes, "abort") {
		text += " by abort"
	} else if strings.Contains(notes, "did not finish") {
		text += " at least"
	}
	return text
}

func TestRules(t *testing.T) {
	const (
		count      = "return o.n.Add(1)"
		marked     = "n := o.n.Add(1); model.Observe(n); return n"
		onlyOnce   = `if o.n.Add(1) > 1 { panic("undefined") }; return 0`
		block      = "model.Await(never); return 0"
		spin       = "for {}"
		spinOnLock = "for !o.n.CompareAndSwap(0, 1) {}; model.Observe(int64(0)); o.n.Store(0); return 0"
		thread     = "return int64(model.Thread())"
	)
	for _, test := range []struct{ name, spec, impl, flags, want string }{
		{"observed in order", count, marked, "", "holds"},
		{"observed at the return", count, marked, "observe=return", "fails trace"},
		{"no mark", count, count, "", "fails trace"},
		{"waiting where the specification refuses", block, block, "", "holds"},
		{"spinning where the specification diverges", spin, spin, "", "holds"},
		{"spinning where the specification refuses", block, spin, "fair", "fails livelock"},
		{"waiting where the specification diverges", spin, block, "", "fails deadlock"},
		{"waiting after an observation", "return 0",
			"model.Observe(int64(0)); " + block, "threads=1 ops=1", "fails deadlock"},
		{"waiting where Finitely may have run out", "model.Await(model.Finitely); return 0", block, "", "holds"},
		{"a loop that needs Finitely", "for model.Finitely() {}; return 0", spin, "", "fails livelock"},
		{"starving the holder of a lock", "return 0", spinOnLock, "", "fails livelock"},
		{"a fair lock", "return 0", spinOnLock, "fair ops=unbounded", "holds"},
		{"anything after an abort", onlyOnce, "return o.n.Swap(7)", "threads=1 ops=3", "holds by abort"},
		{"a panic where the specification aborts", onlyOnce, onlyOnce, "threads=1", "holds by abort"},
		{"a panic before that", onlyOnce, `panic("no")`, "", "fails abort"},
		{"a panic after the observation", `o.n.Store(1); return 0`,
			`model.Observe(int64(0)); panic("no")`, "", "fails abort"},
		{"no excuse against itself", "", onlyOnce, "threads=1", "fails abort"},
		{"no excuse against itself, by Back", "", onlyOnce, "threads=1 abort=initial", "fails abort"},
		{"a wrong start", onlyOnce, "return 7", "abort=prefix", "fails trace"},
		{"a wrong start, by Back", onlyOnce, "return 7", "abort=initial", "holds by abort"},
		{"an abort beyond the bounds, by Back", onlyOnce, "return 7", "abort=initial threads=1 ops=1", "fails trace"},
		{"stuck before an abort", onlyOnce, "model.Observe(int64(0)); " + block, "threads=1", "fails deadlock"},
		{"stuck before an abort, by prefix", onlyOnce,
			"model.Observe(int64(0)); " + block, "threads=1 abort=prefix", "holds by abort"},
		{"its own thread", thread, thread, "", "holds"},
		{"another thread", thread, "return 1 - int64(model.Thread())", "", "fails trace"},
		{"a goroutine answers", "return 0", "c := make(chan int64); go func() { c <- 0 }(); return <-c", "", "holds"},
		{"a goroutine does not", "return 0", "c := make(chan int64); go func() {}(); return <-c", "", "fails deadlock"},
		{"a goroutine polls", "return 0", "go func() { for o.n.Load() == 0 {} }(); return 0",
			"fair ops=1", "fails livelock"},
		{"a growing counter", count, marked, "ops=unbounded max-states=300", "unknown"},
		{"a growing specification", "o.n.Add(1); return 0", "return 0", "ops=unbounded max-states=300", "unknown"},
		{"a failure before the limit", count, "if model.Choose(2) == 0 { for {} }; " + marked,
			"ops=unbounded max-states=300", "fails livelock at least"},
		{"growth only beyond a failure", "return 0", count, "threads=1 ops=unbounded max-states=300", "fails trace"},
	} {
		for _, flags := range []string{test.flags, test.flags + " no-reduce"} {
			if got := outcome(check(t.Context(), t, loadModel(t, source(test.spec, test.impl), flags))); got != test.want {
				t.Errorf("%s (%s): %s, want %s", test.name, flags, got, test.want)
			}
		}
	}
}

func TestInterrupt(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	c := check(ctx, t, loadModel(t, source("o.n.Add(1); return 0", "o.n.Add(1); return 0"), "ops=unbounded"))
	if c.Verdict != verdict.Unknown || c.Reason != "interrupted" {
		t.Errorf("an endless search gives %+v", c)
	}
}

func TestWitnessSaysWhatTheSpecificationAllows(t *testing.T) {
	w := check(t.Context(), t, loadModel(t, source("return o.n.Add(1)", "return 1"), "")).Witnesses[0]
	got := fmt.Sprint(w.Trace, w.Allowed, w.SpecStates, w.Steps[len(w.Steps)-1].Possible, w.Summary)
	const want = "[Op() → 1 Op() → 1] [Op() → 2] [[n: 0] [n: 1]] []" +
		"After ⟨Op() → 1⟩, T0 shows Op() → 1, but the specification allows only Op() → 2."
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	spinning := source("model.Await(never); return 0", "for o.n.Load() == 0 {}; return 0")
	w = check(t.Context(), t, loadModel(t, spinning, "")).Witnesses[0]
	if !strings.Contains(strings.Join(w.Notes, " "), "model.Await") {
		t.Errorf("a spin where the specification refuses has the notes %q", w.Notes)
	}
}

func TestFaultyModelComesWithItsRun(t *testing.T) {
	for _, impl := range []string{
		"if o.n.Add(1) == 2 { model.Observe(int64(0)); o.n.Load() }; model.Observe(int64(0)); return 0",
		"if o.n.Add(1) == 2 { model.Finitely() }; return 0",
	} {
		_, err := refine.Check(t.Context(), loadModel(t, source("return 0", impl), ""))
		if faulty, ok := errors.AsType[*system.ModelError](err); !ok || len(faulty.Run) < 2 {
			t.Errorf("%s gives %v", impl, err)
		}
	}
}

// The default reading is tested with the other checks, in package compare.
func TestOtherReadingsOfAbortOnRandomPrograms(t *testing.T) {
	testkit.Seeds(t, 15, func(t *testing.T, seed uint64) {
		text := testkit.Program(seed)
		if !strings.Contains(string(text), "panic") {
			t.Skip("nothing aborts")
		}
		previous := verdict.Fails
		for _, flags := range []string{"abort=call", "abort=prefix", "abort=initial"} {
			g, err := testkit.Explore(loadModel(t, text, flags+" no-reduce"), 2000)
			if err != nil {
				t.Skip(err)
			}
			want, err := g.Refinement()
			if err != nil {
				t.Fatal(err)
			}
			c := check(t.Context(), t, loadModel(t, text, flags))
			var got []verdict.Kind
			for _, w := range c.Witnesses {
				if w.Kind != verdict.KindInfinite {
					got = append(got, w.Kind)
				}
			}
			slices.Sort(got)
			if !slices.Equal(got, slices.Sorted(maps.Keys(want))) {
				t.Errorf("with %s the kinds are %v, but by brute force %v\n%s", flags, got, want, text)
			}
			if previous == verdict.Holds && c.Verdict != verdict.Holds {
				t.Errorf("%s allows less than the reading before it\n%s", flags, text)
			}
			previous = c.Verdict
		}
	})
}
