package lin_test

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

func option(name, value string) load.Option { return load.Option{Name: name, Value: value} }

func checkSource(t *testing.T, text []byte, options ...load.Option) *verdict.Report {
	t.Helper()
	m, err := load.Source(t.Context(), "m.go", text, options...)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	report, err := lin.Check(t.Context(), m)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return report
}

// outline is each verdict and the cost of its witness. Hazards are decided only
// where linearizability holds.
func outline(r *verdict.Report) string {
	var b strings.Builder
	for _, name := range []verdict.Name{verdict.Linearizability, verdict.RaceFreedom, verdict.HangFreedom} {
		c := r.Checks[name]
		fmt.Fprintf(&b, "%s %s; ", name, c.Verdict)
		if name == verdict.Linearizability && c.Verdict == verdict.Fails {
			return b.String() + fmt.Sprint(testkit.CostOf(c.Witnesses[0]))
		}
	}
	return b.String() + fmt.Sprint("leaks: ", r.Overall(verdict.LeakFreedom) == verdict.Fails)
}

func TestReductionsKeepVerdictsAndShortestWitnesses(t *testing.T) {
	generators := map[string]func(uint64) []byte{"general": testkit.Program, "movers": testkit.MoverProgram}
	for name, generate := range generators {
		t.Run(name, func(t *testing.T) {
			seen := map[verdict.Verdict]int{}
			testkit.Seeds(t, 50, func(t *testing.T, seed uint64) {
				text := generate(seed)
				exact := checkSource(t, text,
					option("no-reduce", "true"), option("max-states", "30000"), option("workers", "1"))
				seen[exact.Checks[verdict.Linearizability].Verdict]++
				if strings.Contains(outline(exact), string(verdict.Unknown)) {
					return
				}
				if got, want := outline(checkSource(t, text, option("workers", "1"))), outline(exact); got != want {
					t.Errorf("reduced:   %s\nunreduced: %s\n%s", got, want, text)
				}
			})
			if len(seen) > 1 && (seen[verdict.Holds] == 0 || seen[verdict.Fails] == 0) {
				t.Errorf("the programs give only %v", seen)
			}
		})
	}
}

// What a state or an output leaves out must never make an object differ from itself.
func TestLockedObjectsAreLinearizable(t *testing.T) {
	testkit.Seeds(t, 40, func(t *testing.T, seed uint64) {
		text, options := testkit.LockedProgram(seed), []load.Option{option("workers", "1")}
		if seed%2 == 0 {
			options = append(options, option("no-reduce", "true"))
		}
		if c := checkSource(t, text, options...).Checks[verdict.Linearizability]; c.Verdict != verdict.Holds {
			t.Errorf("linearizability %s\n%s", c.Verdict, text)
		}
	})
}

func TestWorkersAgreeOnWitnesses(t *testing.T) {
	for _, model := range []string{"treiber", "msqueue", "lazyset"} {
		var want []byte
		for _, workers := range []string{"1", "2", "5"} {
			m, err := load.Path(t.Context(), "../examples/"+model,
				load.Impl("Broken"), load.Threads(3), load.Ops(2), option("workers", workers))
			if err != nil {
				t.Fatal(err)
			}
			report, err := lin.Check(t.Context(), m)
			if err != nil {
				t.Fatal(err)
			}
			if report.Overall(verdict.Linearizability) != verdict.Fails {
				t.Fatalf("the broken %s is not caught by %s workers", model, workers)
			}
			got, _ := json.Marshal(report.Checks)
			if want == nil {
				want = got
			} else if string(got) != string(want) {
				t.Errorf("%s: %s workers give other checks than one", model, workers)
			}
		}
	}
}

const hazards = `package m

import (
	"sync"
	"sync/atomic"
); import "github.com/linrefine/linrefine/model"

type Crossed struct{ a, b sync.Mutex }

func (c *Crossed) AB() { c.a.Lock(); c.b.Lock(); c.b.Unlock(); c.a.Unlock() }
func (c *Crossed) BA() { c.b.Lock(); c.a.Lock(); c.a.Unlock(); c.b.Unlock() }

type Polite struct{ in atomic.Int32 }

func (p *Polite) Pass() {
	p.in.Add(1)
	for p.in.Load() > 1 {
	}
	p.in.Add(-1)
}

type Gate struct{ open atomic.Bool }

func (g *Gate) Open() { g.open.Store(true) }
func (g *Gate) Wait() {
	for !g.open.Load() {
	}
}

type Plain struct{ n int }

func (p *Plain) Set(n int) { p.n = n }

type Growing struct{ n atomic.Int64 }

func (g *Growing) Inc() { g.n.Add(1) }

type Lossy struct{ n atomic.Int32 }

func (l *Lossy) TryInc() bool { n := l.n.Load(); return l.n.CompareAndSwap(n, n+1) }

type Undefined struct{}

func (*Undefined) Set(int) { panic("anything is allowed") }

// Only one path through the loop reads x, and it ends in the same state as the others.
type Forgetful struct{ x, y int }

func (f *Forgetful) Reset() { f.x = 0 }
func (f *Forgetful) Peek() {
	model.Atomic(func() {
		for i := range 3 {
			if model.Choose(2) == 0 && i == 1 && f.x == 5 {
				f.y = 1
			}
		}
	})
}

type Named struct{}

func (*Named) Get() (n int) {
	go func() { _ = n + 1 }()
	return n
}
`

func TestHazardsAndLimits(t *testing.T) {
	for _, test := range []struct {
		impl    string
		options []load.Option
		want    string // linearizability, races, hangs
		text    string // in a summary or reason
	}{
		{"Crossed", nil, "holds holds fails", "T0's AB() is blocked at line 10, and T1's BA() is blocked at line 11"},
		{"Polite", nil, "holds holds fails", "T0's Pass() spins at line 17"},
		{"Gate", nil, "holds holds holds", ""},
		{"Plain", nil, "holds fails holds", "T0 (write n = 1, line 32) and T1 (write n = 1, line 32)"},
		{"Plain", []load.Option{load.Threads(1)}, "holds holds holds", ""},
		{"Plain", []load.Option{load.Threads(1), option("finally", "Set(1)")}, "holds holds holds", ""},
		{"Gate", []load.Option{option("methods", "Wait"), option("setup", "Open()")}, "holds holds holds", ""},
		{"Plain", []load.Option{load.Spec("Undefined")}, "holds holds holds", ""},
		{"Forgetful", []load.Option{option("scenario", "Peek() | Reset()")}, "holds fails holds", "write x = 0"},
		{"Named", nil, "holds holds holds", ""},
		{"Growing", []load.Option{option("ops", "unbounded"), option("max-states", "500")},
			"unknown unknown unknown", "grows for ever"},
		{"Lossy", nil, "fails unknown unknown", "returns false"},
		{"Lossy", []load.Option{option("spurious", "TryInc=false")}, "holds holds holds", ""},
	} {
		r := checkSource(t, []byte(hazards), append(test.options, load.Impl(test.impl))...)
		got := fmt.Sprint(r.Checks[verdict.Linearizability].Verdict, " ",
			r.Checks[verdict.RaceFreedom].Verdict, " ", r.Checks[verdict.HangFreedom].Verdict)
		var said []string
		for _, c := range r.Checks {
			said = append(said, c.Reason)
			for _, w := range c.Witnesses {
				said = append(said, w.Summary)
			}
		}
		if got != test.want || !strings.Contains(strings.Join(said, "\n"), test.text) {
			t.Errorf("%s %v: got %s and %q, want %s and %q", test.impl, test.options, got, said, test.want, test.text)
		}
	}
}

func TestInterruptGivesUnknown(t *testing.T) {
	m, err := load.Path(t.Context(), "../examples/treiber")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	report, err := lin.Check(ctx, m)
	if err != nil {
		t.Fatal(err)
	}
	if c := report.Checks[verdict.Linearizability]; c.Verdict != verdict.Unknown || c.Reason != "interrupted" {
		t.Errorf("got %+v", c)
	}
}

// The bounds are large enough for rounds in which all workers take part.
func TestWorkersExploreEverything(t *testing.T) {
	reached := func(workers string) int64 {
		m, err := load.Path(t.Context(), "../examples/msqueue",
			load.Threads(2), load.Ops(3), option("workers", workers), option("no-reduce", "true"), load.Values(1))
		if err != nil {
			t.Fatal(err)
		}
		report, err := lin.Check(t.Context(), m)
		if err != nil || report.Overall(verdict.Linearizability) != verdict.Holds {
			t.Fatalf("%s workers: %+v, %v", workers, report, err)
		}
		return report.Stats.States
	}
	// Without subsumption the count does not depend on the order.
	if one, three := reached("1"), reached("3"); one != three || one < 10_000 {
		t.Errorf("one worker stores %d pairs, and three store %d", one, three)
	}
}
