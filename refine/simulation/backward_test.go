package simulation_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation"
	"github.com/linrefine/linrefine/refine/simulation/internal/certificate"
)

// rejection returns why a certificate is rejected, or "".
func rejection(t *testing.T, m *system.Model, text []byte) string {
	t.Helper()
	r, err := simulation.Verify(t.Context(), m, "proof.json", text)
	if err != nil {
		t.Fatal(err)
	}
	if r.Overall(verdict.BackwardSimulation) == verdict.Holds {
		return ""
	}
	return r.Explanation[1]
}

func certify(t *testing.T, m *system.Model) []byte {
	t.Helper()
	text, err := simulation.Certify(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestACertificateExistsJustIfLinearizable(t *testing.T) {
	testkit.Seeds(t, 30, func(t *testing.T, seed uint64) {
		m, _ := randomModel(t, seed)
		r, err := lin.Check(t.Context(), m)
		if err != nil {
			t.Fatal(err)
		}
		text, err := simulation.Certify(t.Context(), m)
		if want := r.Overall(verdict.Linearizability); (err == nil) != (want == verdict.Holds) {
			t.Fatalf("linearizability %s, but certifying gives %v", want, err)
		}
		if fresh, _ := randomModel(t, seed); err == nil {
			if why := rejection(t, fresh, text); why != "" {
				t.Error(why)
			}
		}
	})
}

var twoCalls = option("scenario", "Push(1); Pop() | Pop()")

// The file was written by the first release, and must never be written again.
func TestAStoredCertificateStillVerifies(t *testing.T) {
	text, err := os.ReadFile("testdata/treiber-v1.json")
	if err != nil {
		t.Fatal(err)
	}
	fromWindows := append([]byte("\ufeff"), bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))...)
	for _, text := range [][]byte{text, fromWindows} {
		if why := rejection(t, testdata(t, "stacks.go", "Right", twoCalls), text); why != "" {
			t.Error(why)
		}
	}
}

func TestACertificateDoesNotDependOnNumbering(t *testing.T) {
	used := example(t, "example4")
	for _, text := range []string{`"empty"`, `"b"`, `"a"`} {
		used.Alphabet.OutputID(system.Output{text})
	}
	explain(t, used)
	if !bytes.Equal(certify(t, used), certify(t, example(t, "example4"))) {
		t.Error("earlier searches change the certificate")
	}
}

// Each forgery gets a new digest, so the conditions themselves must reject it.
func TestForgeriesAreRejected(t *testing.T) {
	m := testdata(t, "stacks.go", "Right", twoCalls)
	text := certify(t, m)
	for want, forge := range map[string]func(f *certificate.File){
		"Initialization fails": func(f *certificate.File) { f.Possibilities[0].State = 1 },
		"Finalization fails":   func(f *certificate.File) { f.Nodes[len(f.Nodes)-1].Possible = nil },
		"has no edge for":      func(f *certificate.File) { f.Nodes[1].Next = f.Nodes[1].Next[1:] },
		"comes from none before it": func(f *certificate.File) {
			f.Nodes[1].Possible = f.Nodes[1].Possible[1:]
			f.Possibilities[f.Nodes[1].Possible[0]].Effects = nil
		},
		"no pending call aborts":     func(f *certificate.File) { f.Nodes[1].Anything = true },
		"no state of the spec":       func(f *certificate.File) { f.States[1].Call.Output = []string{"9"} },
		"not add a call":             func(f *certificate.File) { f.States[1].After = 1 },
		"is not listed":              func(f *certificate.File) { f.Nodes[0].Next[0][1] = -1 },
		"which the model does not":   func(f *certificate.File) { f.Events[0].Thread = 99 },
		"the history is not legal":   func(f *certificate.File) { f.Events[0].Return = true },
		"with other calls pending":   func(f *certificate.File) { f.Nodes[0].Next[0][1] = 0 },
		"Give the flags":             func(f *certificate.File) { f.Bounds.Threads = 9 },
		"those of the empty history": func(f *certificate.File) { f.Nodes = nil },
	} {
		f, err := certificate.Decode("proof.json", text)
		if err != nil {
			t.Fatal(err)
		}
		forge(f)
		if !strings.Contains(rejection(t, m, f.Encode()), want) {
			t.Errorf("got %q, want %q", rejection(t, m, f.Encode()), want)
		}
	}
}

func TestEveryEditIsRejected(t *testing.T) {
	m := testdata(t, "stacks.go", "Right", twoCalls)
	text := certify(t, m)
	for i, b := range text {
		if b < '0' || b > '9' {
			continue
		}
		edited := slices.Clone(text)
		edited[i] ^= 1
		r, err := simulation.Verify(t.Context(), m, "proof.json", edited)
		if err == nil && r.Overall(verdict.BackwardSimulation) != verdict.Fails ||
			err != nil && !errors.As(err, new(*system.ModelError)) {
			t.Fatalf("an edit at byte %d gives %v, %v", i, r, err)
		}
	}
}

func TestACertificateDoesNotFitABrokenModel(t *testing.T) {
	text, broken := certify(t, example(t, "treiber", load.Ops(2))), example(t, "treiber-broken", load.Ops(2))
	broken.ImplName = "Stack"
	if why := rejection(t, broken, text); !strings.Contains(why, "has no edge") {
		t.Errorf("got %q", why)
	}
}

func possibilities(t *testing.T, history string, tree bool) *verdict.Possibilities {
	t.Helper()
	script, err := simulation.ParseScript(history)
	if err != nil {
		t.Fatal(err)
	}
	m := example(t, "hwqueue", load.Threads(5), load.Ops(1))
	r, err := simulation.Possibilities(t.Context(), m, script, simulation.TreeOptions{Wanted: tree})
	if err != nil {
		t.Fatal(err)
	}
	return r.Possibilities
}

// explaining returns the possibilities at the leaves of a tree, which is the paper's relation B.
func explaining(p *verdict.Possibilities) (texts []string) {
	for nodes := []*verdict.Observed{p.Tree}; len(nodes) > 0; nodes = append(nodes[1:], nodes[0].Children...) {
		for _, i := range nodes[0].Explains {
			texts = append(texts, p.Stages[len(p.Stages)-1].Possible[i].String())
		}
	}
	slices.Sort(texts)
	return slices.Compact(texts)
}

// Figure 8 of Schellhorn, Derrick and Wehrheim, with a, b and c as 1, 2 and 3.
func TestFigure8(t *testing.T) {
	const before = "T0 Enqueue(1); T0 return; T2 Enqueue(2); T2 step"
	for history, want := range map[string][]string{
		before: {"items: [1, 2], with T2 Enqueue(2)", "items: [1]"},
		before + "; T1 Enqueue(3); T1 step": {
			"items: [1, 2, 3], with T1 Enqueue(3) and T2 Enqueue(2)", "items: [1, 2], with T2 Enqueue(2)",
			"items: [1, 3, 2], with T1 Enqueue(3) and T2 Enqueue(2)", "items: [1, 3], with T1 Enqueue(3)", "items: [1]",
		},
	} {
		stages := possibilities(t, history, false).Stages
		var got []string
		for _, p := range stages[len(stages)-1].Possible {
			got = append(got, p.String())
		}
		slices.Sort(got)
		if !slices.Equal(got, want) {
			t.Errorf("%s:\ngot  %q\nwant %q", history, got, want)
		}
	}
}

// The state of Figure 7: a and c are stored, b has its slot, and a dequeue is about to look there.
func TestFigure7(t *testing.T) {
	got := explaining(possibilities(t, "T3 Enqueue(1); T3 step; T1 Enqueue(2); T1 step; T2 Dequeue(); T4 Enqueue(3); "+
		"T4 step; T2 step 2; T3 return; T4 return", true))
	want := []string{"items: [1, 2, 3], with T1 Enqueue(2)", "items: [1, 3]",
		"items: [2, 1, 3], with T1 Enqueue(2)", "items: [3, 1]"}
	if !slices.Equal(got, want) { // the queue is never b, c, a
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestPossibilitiesAgainstDefinition2(t *testing.T) {
	m := example(t, "treiber-broken", option("scenario", "Push(1); Pop() | Pop(); Push(2)"))
	g, err := system.Settled(func() (*testkit.Graph, error) { return testkit.Explore(m, 5000) })
	if err != nil {
		t.Fatal(err)
	}
	failing := 0
	g.Histories(7, func(h histories.History, _ bool) bool {
		var items []string
		for _, e := range h {
			if output := m.Alphabet.Output(e.Output); e.Response {
				items = append(items, fmt.Sprintf("T%d return %s", e.Thread, strings.Join(output, ",")))
			} else {
				items = append(items, fmt.Sprintf("T%d %s", e.Thread, m.Alphabet.Call(e.Call)))
			}
		}
		script, err := simulation.ParseScript(strings.Join(items, ";"))
		if err != nil {
			t.Fatal(err)
		}
		r, err := simulation.Possibilities(t.Context(), m, script, simulation.TreeOptions{})
		l, _ := histories.Linearize(m, h)
		if err != nil || (l != nil) != (r.Overall(verdict.Linearizability) == verdict.Holds) {
			t.Errorf("%s: %v, but the linearization is %v", items, err, l)
		}
		if l == nil {
			failing++
		}
		return true
	})
	if failing == 0 {
		t.Error("no history fails")
	}
}
