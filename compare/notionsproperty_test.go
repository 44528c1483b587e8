package compare_test

// These tests hold the further notions to brute force on random models, with and
// without reductions. Check itself tests the lattice and validates each witness.

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/compare"
	"github.com/linrefine/linrefine/compare/internal/consistency"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

var (
	orderConditions = map[verdict.Name]consistency.Condition{
		verdict.SequentialConsistency: consistency.Sequential,
		verdict.QuiescentConsistency:  consistency.Quiescent,
	}
	progressConditions = []verdict.Name{verdict.WaitFreedom, verdict.LockFreedom, verdict.ObstructionFreedom}
)

func TestNotionsOfRandomModels(t *testing.T) {
	clients := [8][]load.Option{
		1: {{Name: "setup", Value: "A(1)"}},
		3: {{Name: "finally", Value: "B(1)"}, load.Ops(1)},
	}
	gaps := map[verdict.Implication]int{}
	for _, family := range []struct {
		name, file string
		seeds      int
		text       func(seed uint64) []byte
	}{
		{"machines", "m.json", 4, testkit.EventMachines},
		{"aborts", "m.json", 6, testkit.AbortingMachines},
		{"programs", "m.go", 8, testkit.Program},
		{"replicas", "m.go", 10, replicatedProgram},
	} {
		t.Run(family.name, func(t *testing.T) {
			testkit.Seeds(t, family.seeds, func(t *testing.T, seed uint64) {
				var options []load.Option
				if family.file == "m.go" {
					options = clients[seed%uint64(len(clients))]
				}
				r := notionsAgreeWithBruteForce(t, family.file, family.text(seed), options)
				for _, edge := range verdict.Lattice() {
					if r.Overall(edge.Stronger) == verdict.Fails && r.Overall(edge.Weaker) == verdict.Holds {
						gaps[edge]++
					}
				}
			})
		})
	}
	t.Log("models between two neighbours:", gaps)
}

// A jump of the clock is a call of a thread of its own, which can come inside any other.
func TestNotionsWithAClock(t *testing.T) {
	const text = `package m
import ("sync/atomic"; "time")
//linrefine:impl jumps=90s
type Lease struct{ until atomic.Int64 }
func (l *Lease) Renew() bool {
	now := time.Now()
	return now.Unix() < l.until.Swap(now.Add(time.Minute).Unix())
}
`
	for _, c := range []struct {
		client []load.Option
		lin    verdict.Verdict
	}{
		// The first call can store its stale time over a newer one.
		{[]load.Option{{Name: "scenario", Value: "Renew() | Renew(); Renew()"}}, verdict.Fails},
		{[]load.Option{load.Ops(1)}, verdict.Holds},
		{[]load.Option{load.Threads(1)}, verdict.Holds},
		{[]load.Option{load.Threads(1), {Name: "setup", Value: "Renew()"}}, verdict.Holds},
		{[]load.Option{load.Threads(1), {Name: "finally", Value: "Renew()"}}, verdict.Holds},
	} {
		if c.lin == verdict.Holds && !testkit.Long(t) {
			continue // each loads package time from source, twice
		}
		loaded := loader(t, "m.go", []byte(text), c.client)
		var outcomes []string
		for _, m := range []*system.Model{loaded(noReduce), loaded()} {
			// Check holds the notions to the lattice, and each witness to its definition.
			r, err := compare.Check(t.Context(), m, compare.Options{AllNotions: true})
			if err != nil || r.Overall(verdict.Linearizability) != c.lin {
				t.Fatalf("with %v: %v, %+v", c.client, err, r)
			}
			outcomes = append(outcomes,
				fmt.Sprint(r.Overall(verdict.SequentialConsistency), " ", r.Overall(verdict.QuiescentConsistency)))
		}
		if outcomes[0] != outcomes[1] {
			t.Errorf("with %v, the reductions change %s to %s", c.client, outcomes[0], outcomes[1])
		}
	}
}

// replicatedProgram returns a random object that keeps two copies of a value and
// retries in various ways. Such objects often fall between two notions.
func replicatedProgram(seed uint64) []byte {
	dice := rand.New(rand.NewPCG(seed, 0x6e6f74))
	pick := func(choices ...string) string { return choices[dice.IntN(len(choices))] }
	const own = "o.c[model.Thread()%2]"
	cell := func() string { return pick("o.c[0]", own, own, "o.c[model.Choose(2)]", "o.c[o.next()]") }
	write := pick(
		"o.c[0].Store(v); o.c[1].Store(v)",
		"o.c[1].Store(v); o.c[0].Store(v)",
		own+".Store(v); "+cell()+".Store(v)",
		"for !o.c[0].CompareAndSwap(o.c[0].Load(), 1-o.c[0].Load()%2) {}; o.c[0].Store(v)",
		"for me := int32(model.Thread()); ; { o.claim.Store(me); if o.claim.Load() == me { break } }; "+own+".Store(v)",
		own+".Store(v); go func() { o.c[1].Store(v) }()",
	)
	read := pick(
		"return "+cell()+".Load()",
		"return "+cell()+".Load()",
		"return "+own+".Load()",
		"for { if r := o.c[0].Load(); r == "+cell()+".Load() { return r } }",
	)
	client := pick("threads=2 ops=2 values=1", "roles='A | B' ops=2",
		"roles='A | B | B' ops=1 values=1", "roles='A | A,B' ops=unbounded values=1")
	if strings.Contains(write, "go func") {
		client = "roles='A | B' ops=2 values=1" // goroutines are many states
	}
	return fmt.Appendf(nil, `package m

import (
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

var _ = model.Choose

//linrefine:spec
type Spec struct{ v int32 }

func (s *Spec) A(v int32)     { s.v = v }
func (s *Spec) B(int32) int32 { %s }

//linrefine:impl %s
type Impl struct {
	c           [2]atomic.Int32
	turn, claim atomic.Int32
}

func (o *Impl) next() (turn int32) {
	model.Atomic(func() { turn = o.turn.Load(); o.turn.Store(1 - turn) })
	return turn
}

func (o *Impl) A(v int32)     { %s }
func (o *Impl) B(int32) int32 { %s }
`, pick("return s.v", "return s.v", "return s.v", "return s.v", `if s.v == 2 { panic("undefined") }; return s.v`),
		client, write, read)
}

// loader returns a function that loads the model afresh. The model is logged if the test fails.
func loader(t *testing.T, filename string, text []byte, options []load.Option) func(...load.Option) *system.Model {
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("with %v:\n%s", options, text)
		}
	})
	return func(extra ...load.Option) *system.Model {
		m, err := load.Source(t.Context(), filename, text, slices.Concat(options, extra)...)
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
}

func notionsAgreeWithBruteForce(t *testing.T, filename string, text []byte, options []load.Option) *verdict.Report {
	loaded := loader(t, filename, text, options)
	whole := loaded(noReduce)
	g, err := testkit.Explore(whole, 4000)
	if errors.Is(err, testkit.ErrTooLarge) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	// The listed histories are all that there are, or else all up to some length.
	endless := whole.Settings.Ops == system.Unbounded || whole.Machines != nil
	events := 2 * (whole.Settings.Threads*whole.Settings.Ops + 1)
	if endless {
		events = 8
	}
	all := listHistories(g, events)
	for ; all == nil; all = listHistories(g, events) {
		events -= 2
	}

	var report *verdict.Report
	for _, m := range []*system.Model{whole, loaded()} {
		m.Settings.Limits.MaxStates = 10_000 // ends the searches that need not
		if report, err = compare.Check(t.Context(), m, compare.Options{AllNotions: true, Literal: true}); err != nil {
			t.Fatalf("no-reduce %t: %v", m.Settings.NoReduce, err)
		}
		// expect takes what brute force found among the histories that it has.
		expect := func(name verdict.Name, fails bool) {
			check := report.Checks[name]
			beyond := check.Verdict == verdict.Unknown && (endless || strings.Contains(check.Reason, "--max-states")) ||
				check.Verdict == verdict.Fails && len(check.Witnesses[0].History) > events
			if (check.Verdict == verdict.Fails) != fails && (fails || !beyond) {
				t.Errorf("no-reduce %t: %s %s, but a failure within %d events is %t",
					m.Settings.NoReduce, name, check.Verdict, events, fails)
			}
		}
		expect(verdict.Constraint3Literal, !dropsPendingCalls(all))
		for name, condition := range orderConditions {
			fewest := fewestInconsistent(t, condition, whole, all)
			expect(name, fewest > 0)
			if ws := report.Checks[name].Witnesses; fewest > 0 && len(ws) > 0 && testkit.CostOf(ws[0]).Calls > fewest {
				t.Errorf("the witness against %s has %d calls, where %d will do", name, testkit.CostOf(ws[0]).Calls, fewest)
			}
		}
		for _, name := range progressConditions {
			want := verdict.Holds
			if !progresses(g, name) {
				want = verdict.Fails
			} else if name == verdict.WaitFreedom && !endless {
				want = verdict.Unknown
			}
			if got := report.Checks[name]; got.Verdict != want || (want == verdict.Fails) != (len(got.Witnesses) == 1) {
				t.Errorf("no-reduce %t: %s %s with %d witnesses, but by brute force it %s",
					m.Settings.NoReduce, name, got.Verdict, len(got.Witnesses), want)
			}
		}
	}
	return report
}
