package pairs

import (
	"context"
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/pairs/internal/reorder"
)

func mustCheck(t *testing.T, text string, o Options) *verdict.Report {
	t.Helper()
	r, err := Check(t.Context(), "test.subops", []byte(text), o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// outcome is proof, bounded, supplied, unknown or fails.
func outcome(r *verdict.Report) string {
	switch v := r.Overall(verdict.Atomicity); {
	case v != verdict.Holds:
		return string(v)
	case r.Proof.Conclusive():
		return "proof"
	case slices.ContainsFunc(r.Proof.Premises, func(p verdict.Premise) bool { return p.Basis == verdict.Supplied }):
		return "supplied"
	}
	return "bounded"
}

func wantOutcome(t *testing.T, text string, o Options, want string) *verdict.Report {
	t.Helper()
	r := mustCheck(t, text, o)
	if got := outcome(r); got != want {
		t.Fatalf("the outcome is %s, want %s: %+v\n%s", got, want, r.Proof, text)
	}
	return r
}

// figure4 is in the paper's own notation, with no labels.
const figure4 = `
struct node{int value, node next};
struct queue{node head, node tail};
queue Q;
INIT
Enqueue (int val)
	node X;
	node Z;
	1 X = malloc node;
	1 X.value = val;
	1 X.next = NULL;
	1 <Q.tail == Z; Z.next == NULL;> Z.next = X;
	* <Q.tail == Z> Q.tail = X;
Dequeue_nonempty()
	node X;
	1 <Q.head == X; Q.tail ≠ X; X.next ≠ NULL;> Q.head = X.next;
	1 free X;
Dequeue_empty
	node X;
	1 <Q.head == X; Q.tail == X; X.next == NULL;>
`

var queue = strings.Replace(figure4, "INIT", "init { Q.head = malloc node; Q.tail = Q.head; }", 1)

func TestFigure5(t *testing.T) {
	p := wantOutcome(t, queue, Options{}, "bounded").Pairs
	got := map[string]string{}
	for a, row := range p.Table {
		for b, cell := range row {
			kind := strings.TrimRight(cell.Sign(), "?")
			got[kind] += " " + p.SubOperations[a].Label + p.SubOperations[b].Label
		}
	}
	want := map[string]string{"-": " dd de dh ee eh he hf", "B": " ed ef fd ff fh hd hh", "R": " df fe"}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the table is %q, want %q", got, want)
	}
	if got := p.Remarks(); !slices.Equal(got, []string{"(d,f) only if Q.head != Q.tail"}) {
		t.Errorf("the conditional pairs are %q", got)
	}
}

func TestStepsThatNeverRunAreNoEvidence(t *testing.T) {
	r := wantOutcome(t, strings.Replace(figure4, "INIT", "", 1), Options{}, "unknown")
	if notes := strings.Join(r.Checks[verdict.Atomicity].Notes, " "); !strings.Contains(notes, "no init block") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestFalseRelationsAreRefutedAndNotUsed(t *testing.T) {
	for relation, why := range map[string]string{
		"f, e: never":                          "the pair occurs",
		"d, f: reversible if Q.head == Q.tail": "its condition is false",
	} {
		p := wantOutcome(t, queue+"relations {"+relation+";}", Options{}, "bounded").Pairs
		if len(p.Refuted) != 1 || !strings.Contains(p.Refuted[0].Why, why) {
			t.Fatalf("%s: refuted %+v", relation, p.Refuted)
		}
		steps := p.Refuted[0].Run.Steps
		a, b := p.SubOperations[steps[len(steps)-2].SubOperation], p.SubOperations[steps[len(steps)-1].SubOperation]
		if !strings.HasPrefix(relation, a.Label+", "+b.Label) {
			t.Errorf("%s: the run ends with %s, %s", relation, a.Label, b.Label)
		}
	}
}

const lostUpdate = "int n;\nInc() int v; 1 v = n; 1 n = v + 1; return v;\n"

func TestTrustedRelationsNeverMakeAProof(t *testing.T) {
	lie := lostUpdate + "relations { a, b: reversible; }"
	wantOutcome(t, lie, Options{Relations: Trusted}, "supplied")
	wantOutcome(t, lostUpdate, Options{Relations: Trusted}, "unknown")
	if r := wantOutcome(t, lie, Options{}, "fails"); len(r.Pairs.Refuted) != 1 {
		t.Errorf("refuted %+v", r.Pairs.Refuted)
	}
	if r := wantOutcome(t, lie, Options{Relations: Ignored}, "fails"); len(r.Pairs.Refuted) != 0 {
		t.Errorf("refuted %+v", r.Pairs.Refuted)
	}
	// A limit must not turn checking into trusting.
	wantOutcome(t, lie, Options{Limits: system.Limits{MaxStates: 1}}, "unknown")
}

// The three specifications below pass the checker as the paper prints it.

func TestAReadOfTwoVariablesIsNotAtomic(t *testing.T) {
	r := wantOutcome(t, `int x, y;
		Read() int a, b; 1 a = x; 1 b = y; return a, b;
		SetX() 1 x = 1;
		SetY() 1 y = 1;`, Options{}, "fails")
	if got := r.Pairs.Failing.Calls; !slices.Equal(got, []string{"Read", "SetX", "SetY"}) {
		t.Errorf("the failing sequence has %v", got)
	}
}

// Wherever both orders of a and c can run they agree, which is all that Figure 10 asks.
func TestReversibleMeansThatTheOtherOrderCanRun(t *testing.T) {
	r := wantOutcome(t, `int x, y; init { x = 1; y = 1; }
		Both() 1 <x == 1> 1 <y == 2>
		SetX(int v) 1 x = v;
		SetY(int v) 1 y = v;`, Options{}, "fails")
	if got := r.Pairs.Table[0][2].Relation; got != verdict.Orderable {
		t.Errorf("(a,c) is %s", got)
	}
}

func TestACallThatHasWrittenMustBeAbleToFinish(t *testing.T) {
	const text = `int x;
		Blink() 1 <x == 0> x = 1; 1 <x == 1> x = 0;
		Catch() 1 <x == 1> x = 2;`
	o := newOracle(mustParse(t, text), 3, 1)
	if f := reorder.Check(o.table(o.explore(), false)).Failure; f != nil {
		t.Fatalf("Algorithm 1 alone should pass: %+v", f)
	}
	// With Set, every step occurs in some run that finishes.
	for _, text := range []string{text, text + " Set() 1 <x == 0> x = 1;"} {
		if r := wantOutcome(t, text, Options{}, "fails"); r.Pairs.Stranded == nil || r.Pairs.Failing != nil {
			t.Errorf("%+v", r.Pairs)
		}
	}
}

func TestInteractionCasesSharpenTheTable(t *testing.T) {
	const text = `int lock[], count[];
		Inc(int k) int v;
			1 <lock[k] == 0> lock[k] = ID;
			1 v = count[k];
			1 count[k] = v + 1;
			1 <lock[k] == ID> lock[k] = 0; return v;
		`
	wantOutcome(t, text, Options{}, "bounded")
	r := wantOutcome(t, text+"interaction Inc, Inc { same: k == k'; } relations { b, c in otherwise: reversible; }",
		Options{}, "proof")
	cases := r.Pairs.Table[0][0].Cases
	if len(cases) != 3 || cases[0].Relation != verdict.NeverOrderable || cases[2].Relation != verdict.Reversible {
		t.Errorf("the cases of (a,a) are %+v", cases)
	}
}

// The race opens only after five calls.
func TestAFaultBeyondTheBoundsIsNeverProved(t *testing.T) {
	const text = `int n, x;
		Tick() 1 n = n + 1;
		Put() 1 <n < 5> 
		Put_late() 1 <n >= 5> x = x + 1;
		Get() int a, b; 1 a = x; 1 b = x; return a, b;`
	wantOutcome(t, text, Options{}, "unknown")
	wantOutcome(t, text, Options{Instances: 7, Threads: 2}, "fails")
}

func TestFaultsOfTheSpecification(t *testing.T) {
	for text, want := range map[string]string{
		"struct node {int v}; node P;\nA() 1 P = NULL; 1 P.v = 1;": "test.subops:2:19: " +
			"P.v goes through NULL\nthis run shows it:\n\tcall 1, A(): a  P = NULL;",
		"struct node {int v}; node P; init { P.v = 1; } A() 1 P = P;": "test.subops:1:37: P.v goes through NULL",
		"int x;\nA() 1 x = ID; 1 x = x + 1;":                          "test.subops:2:17: an ID is used in arithmetic here",
		"int x;\nA() 1 x = ID; 1 <x < 1>":                             "an ID is compared by size",
		"int x;\nA() 1 x = ID; 1 return x;":                           "an ID is returned",
		"bounds threads 1; int x; A() 1 x = 1;":                       "threads must be from 2",
	} {
		_, err := Check(t.Context(), "test.subops", []byte(text), Options{})
		if _, ok := errors.AsType[*system.ModelError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestAnInterruptIsALimit(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Check(ctx, "test.subops", []byte(queue), Options{}); !errors.As(err, new(*system.LimitError)) {
		t.Errorf("got %v", err)
	}
}

func TestEvidenceSurvivesJSON(t *testing.T) {
	r := mustCheck(t, lostUpdate+"relations { a, b: never; }", Options{})
	data, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	var back verdict.Report
	if err := json.Unmarshal(data, &back); err != nil || !reflect.DeepEqual(back.Pairs, r.Pairs) {
		t.Errorf("%s reads back as %+v, %v", data, back.Pairs, err)
	}
}
