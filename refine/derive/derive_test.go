package derive

import (
	"context"
	"errors"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/examples"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func standing(p *verdict.Proof) string {
	switch {
	case p.Conclusive():
		return "proof"
	case p.Found:
		return "derivation"
	}
	return "none"
}

func linearizability(t *testing.T, m *system.Model) verdict.Verdict {
	return must(lin.Check(t.Context(), m))(t).Overall(verdict.Linearizability)
}

func newSearch(t *testing.T, m *system.Model) *search {
	return &search{model: m, code: m.Impl.(goSystem), meter: system.NewMeter(t.Context(), m.Settings)}
}

// onStates searches without the text, and without the sequential premise.
func onStates(t *testing.T, m *system.Model) *verdict.Proof {
	return must(system.Settled(newSearch(t, m).onStates))(t)
}

func TestCases(t *testing.T) {
	text := must(os.ReadFile("testdata/cases.go"))(t)
	for _, match := range regexp.MustCompile(`(?m)^type (\w+) .* // (\w+)$`).FindAllStringSubmatch(string(text), -1) {
		name, want := match[1], match[2]
		t.Run(name, func(t *testing.T) {
			m := must(load.Source(t.Context(), "cases.go", text, load.Impl(name), load.Option{Name: "coverage"}))(t)
			if want == "refuted" {
				want = "none"
				if linearizability(t, m) != verdict.Fails {
					t.Error("lin does not refute it")
				}
			}
			proof := must(Check(t.Context(), m, Options{}))(t).Proof
			if got := standing(proof); got != want || proof.Found == (proof.Obstacle != "") {
				t.Errorf("%s, want %s: %+v", got, want, proof)
			}
			// A read lock is no mover, since a writer can see how many there are.
			if want == "proof" && name != "LockedSet" && !onStates(t, m).Found {
				t.Errorf("on states: %s", onStates(t, m).Obstacle)
			}
		})
	}
}

func example(t *testing.T, name string, options ...load.Option) *system.Model {
	e, ok := examples.Find(name)
	if !ok {
		t.Fatalf("no example %s", name)
	}
	return must(e.Load(t.Context(), options...))(t)
}

func TestThePapersDerivations(t *testing.T) {
	for _, c := range []struct {
		name, want string
		rules      []string
		marked     []string
	}{
		{"treiber", "proof", []string{locality, cancellation, absorption, atomicity},
			[]string{`^v .*top := s.top.Load`, `^A .*CompareAndSwap\(top, n\)`}},
		{"msqueue", "derivation", []string{cancellation, absorption, strengthened},
			[]string{`^R~ .*\(tail, next\)`, `^A .*\(nil, n\)`, `^L~ .*\(tail, n\)`, `^A v .*head.next.Load`}},
		{"dglmqueue", "derivation", []string{cancellation, absorption, strengthened},
			[]string{`^A .*q.head.CompareAndSwap`, `^L~ .*q.tail.CompareAndSwap\(dummy`}},
		{"twolockqueue", "derivation", []string{atomicity},
			[]string{`^R .*tailLock.Lock`, `^A .*next.Store`, `^L .*tailLock.Unlock`}},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := example(t, c.name, load.Threads(3), load.Ops(2), load.Values(1))
			report := must(Check(t.Context(), m, Options{Budget: 1}))(t)
			proof := report.Proof
			got := standing(proof)
			if got != c.want || report.Overall(verdict.Atomicity) != verdict.Holds || len(proof.Further) != 1 {
				t.Fatalf("%s, want %s: %+v", got, c.want, proof)
			}
			var rules, listing []string
			for _, step := range proof.Steps {
				rules, listing = append(rules, step.Rule), append(listing, step.Listing...)
			}
			for _, rule := range c.rules {
				if !slices.Contains(rules, rule) {
					t.Errorf("%s is not used", rule)
				}
			}
			for _, pattern := range c.marked {
				if !slices.ContainsFunc(listing, regexp.MustCompile(pattern).MatchString) {
					t.Errorf("no line matches %s in\n%s", pattern, strings.Join(listing, "\n"))
				}
			}
			for _, p := range proof.Premises {
				const want = "3 threads with 1 call each and 2 threads with 2 calls each, values 1..1"
				if p.Basis == verdict.UpToSize && p.Size != want {
					t.Errorf("size %q, want %q", p.Size, want)
				}
			}
		})
	}
}

// Its loop is entered at the test, and its variables are in memory throughout.
func TestALoopIsCutWhereItsRoundStarts(t *testing.T) {
	if proof := onStates(t, example(t, "pairsnapshot")); !proof.Found {
		t.Error(proof.Obstacle)
	}
}

func TestObstacleNamesThePair(t *testing.T) {
	proof := must(Check(t.Context(), example(t, "treiber-broken"), Options{}))(t).Proof
	const want = `^Pop's read .*\(line 46\) does not move right .* the later write .*\(line 50\) does not move left`
	if !regexp.MustCompile(want).MatchString(proof.Obstacle) {
		t.Errorf("obstacle: %s", proof.Obstacle)
	}
}

func TestTheSpecificationIsAPremise(t *testing.T) {
	proof := must(Check(t.Context(), example(t, "treiber", load.Spec("queue")), Options{}))(t).Proof
	if proof.Found || !strings.Contains(proof.Obstacle, "Push(1); Push(2); Pop() → 2, true") {
		t.Errorf("%+v", proof)
	}
}

// The search is given the least budget, and no bounded search stands behind it.
func TestNoBrokenTwinPasses(t *testing.T) {
	for _, e := range examples.All() {
		if e.Want[verdict.Linearizability] != verdict.Fails {
			continue
		}
		t.Run(e.Name, func(t *testing.T) {
			report := must(Check(t.Context(), example(t, e.Name), Options{Budget: 1}))(t)
			if report.Proof.Found || report.Proof.Obstacle == "" || report.Overall(verdict.Atomicity) != verdict.Unknown {
				t.Errorf("it passes: %+v", report.Proof)
			}
		})
	}
}

// A derivation must be right at the size where it was checked; that is a
// theorem. A proof must be right at every size. Derivations are tried at larger
// sizes too, where they promise nothing but have so far held.
func TestNoRefutedRandomModelPasses(t *testing.T) {
	counts := map[string]int{}
	testkit.Seeds(t, 36, func(t *testing.T, seed uint64) {
		text := []func(uint64) []byte{testkit.Program, testkit.MoverProgram, rulesProgram}[seed%3](seed)
		at := func(threads, ops int) *system.Model {
			return must(load.Source(t.Context(), "m.go", text, load.Spec("self"),
				load.Threads(threads), load.Ops(ops), load.Values(2), load.Option{Name: "max-states", Value: "100000"}))(t)
		}
		m := at(3, 2)
		got := standing(must(Check(t.Context(), m, Options{Budget: 1}))(t).Proof)
		counts[got]++
		if got == "none" {
			return
		}
		for _, size := range [][2]int{{2, 2}, {3, 1}, {3, 2}, {2, 4}} {
			if linearizability(t, at(size[0], size[1])) == verdict.Fails {
				t.Fatalf("a %s was found, but lin refutes it with %d threads and %d calls each:\n%s",
					got, size[0], size[1], text)
			}
		}
	})
	t.Log(counts)
	if testkit.Long(t) && os.Getenv("LINREFINE_SEED") == "" && len(counts) < 3 {
		t.Errorf("some outcome never occurs: %v", counts)
	}
}

const lateFault = `package m

import "sync/atomic"

type Counter struct{ n atomic.Int32 }

func (c *Counter) Inc() int32 {
	n := c.n.Add(1)
	if n > 4 {
		return c.n.Load()
	}
	return n
}
`

func TestAFaultBeyondTheSizeIsOwnedUpTo(t *testing.T) {
	m := must(load.Source(t.Context(), "m.go", []byte(lateFault), load.Ops(3), load.Option{Name: "coverage"}))(t)
	proof := must(Check(t.Context(), m, Options{Budget: 1}))(t).Proof
	if standing(proof) != "derivation" || !strings.Contains(proof.Premises[1].Text, "No run reached line 10") {
		t.Errorf("with a small budget: %+v", proof)
	}
	report := must(Check(t.Context(), m, Options{Budget: 1, Refute: lin.Check}))(t)
	if report.Proof.Found || report.Overall(verdict.Atomicity) != verdict.Unknown ||
		report.Overall(verdict.Linearizability) != verdict.Fails {
		t.Errorf("with a bounded search: %+v", report)
	}
	if proof := must(Check(t.Context(), m, Options{}))(t).Proof; proof.Found {
		t.Errorf("with no budget: %+v", proof)
	}
}

func TestASearchThatIsCutShortIsReported(t *testing.T) {
	refute := func(ctx context.Context, _ *system.Model) (*verdict.Report, error) {
		return lin.Check(ctx, example(t, "treiber", load.Option{Name: "max-states", Value: "5"}))
	}
	report := must(Check(t.Context(), example(t, "treiber"), Options{Refute: refute}))(t)
	if check := report.Checks[verdict.Linearizability]; check == nil || !strings.Contains(check.Reason, "5 states") {
		t.Errorf("linearizability: %+v", check)
	}
}

// The specification gives each thread its number, so a run of thread 0 does not stand for all.
func TestTheSequentialPremiseTellsThreadsApart(t *testing.T) {
	const text = `package m
import "github.com/linrefine/linrefine/model"
//linrefine:spec
type Spec struct{}
func (*Spec) Who() int { return model.Thread() }
//linrefine:impl ops=1
type Impl struct{}
func (*Impl) Who() int { return 0 }
`
	m := must(load.Source(t.Context(), "m.go", []byte(text)))(t)
	if proof := must(Check(t.Context(), m, Options{}))(t).Proof; proof.Found {
		t.Errorf("%+v", proof)
	}
}

func TestARefutedProofIsAFault(t *testing.T) {
	refute := func(ctx context.Context, _ *system.Model) (*verdict.Report, error) {
		return lin.Check(ctx, example(t, "treiber-broken"))
	}
	var fault *system.Fault
	if _, err := Check(t.Context(), example(t, "treiber"), Options{Refute: refute}); !errors.As(err, &fault) {
		t.Errorf("error %v, want a fault", err)
	}
}
