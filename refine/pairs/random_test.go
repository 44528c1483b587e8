package pairs

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/pairs/internal/heaps"
	"github.com/linrefine/linrefine/refine/pairs/internal/lang"
	"github.com/linrefine/linrefine/refine/pairs/internal/symbolic"
)

// Each theme is a small stock of sub-operations, so that they often collide. The
// locals a and P get their first value, if any, from the first sub-operation.
var themes = []struct{ first, rest string }{
	{
		"a = x; | a = y; | a = x; x = x + 1; | <x == a; a < v> | a = v; x = v; | <y == 0> y = 1; a = 0; | a = A[v]; " +
			"| <a <= v>",
		"b = y; | b = x; | x = a + 1; | y = a; | <x == a> x = v; | <x == a> | <y != 0> y = 0; | <x > a> | A[a] = v; " +
			"| b = A[1]; | x = 0; | y = y - 1; | <a >= 1> b = 1;",
	},
	{
		"<L == 0> L = ID; a = 0; | <L == 0> L = ID; a = x; | <L == 0> a = x; | a = y; | <A[v] == 0> A[v] = ID; a = v;",
		"<L == ID> x = a + 1; | <L == ID> b = x; | <L == ID> L = 0; | <L == ID> y = v; L = 0; | <L == 0> L = ID; " +
			"| x = v; | L = 0; | <A[v] == ID> A[v] = 0; | <A[v] == ID> y = y + 1; | <L != ID> b = y;",
	},
	{
		"P = Top; a = 0; | <Top == P; P.next != NULL> a = P.n; | P = malloc node; a = v; 1 P.n = v; 1 P.next = Top; " +
			"| <P.n == a> | P = malloc node; a = 0; 1 Top.next = P;",
		"Top = P; | <Top == P; P.next != NULL> Top = P.next; | P.n = v; | b = P.n; | b = Top.n; | P.next = Top; " +
			"| P.next = NULL; | <Top != P> | <P.next == NULL> P.next = malloc node; | <P.lock == 0> P.lock = ID; " +
			"| <P.lock == ID> P.lock = 0; | READ P.next;",
	},
}

func randomSpec(r *rand.Rand) string {
	pick := func(list string) string {
		options := strings.Split(list, " | ")
		return options[r.IntN(len(options))]
	}
	theme := themes[r.IntN(len(themes))]
	text := fmt.Sprintf("struct node {int n, int lock, node next};\nnode Top;\nint x, y, L, A[];\ninit { x = %d; "+
		"y = %d; Top = malloc node; %s }\n",
		r.IntN(2), r.IntN(2), pick(" | Top.next = Top; | Top.next = malloc node; Top.next.n = 1;"))
	methods := 1 + r.IntN(2)
	for m := range methods {
		first := pick(theme.first)
		for path := range 1 + r.IntN(4)/3 {
			text += fmt.Sprintf("M%d_%d(int v)\n  int a, b; node P;\n  1 b = 0;\n  1 %s\n", m, path, first)
			for range r.IntN(3) + r.IntN(6)/5 {
				text += "  1 " + pick(theme.rest) + "\n"
			}
			text += "  1 " + pick("return; | return a; | return b; | return a, b; | return a, b;") + "\n"
		}
	}
	if r.IntN(3) == 0 {
		text += fmt.Sprintf("interaction M0, M%d { one: %s; two: %s; }\n",
			methods-1, pick("v == v' | a == v' | P == P'"), pick("a != a', v == v' | P != P' | v == a'"))
	}
	return text
}

func randomRelations(r *rand.Rand, spec *lang.Spec) string {
	text := "relations {\n"
	for _, a := range spec.Steps {
		for _, b := range spec.Steps {
			relation := []string{"never", "reversible", "orderable"}[r.IntN(5)/2]
			if r.IntN(2) == 0 && !spec.Shape.Boundary(a.Index, b.Index) {
				text += fmt.Sprintf("  %s, %s: %s;\n", a.Label, b.Label, relation)
			}
		}
	}
	return text + "}\n"
}

func TestRandomSpecificationsAgainstTheDefinitions(t *testing.T) {
	const usual = 150
	counts := map[string]int{}
	for i, seed := range testkit.SeedList(t, usual) {
		r := rand.New(rand.NewPCG(seed, 3))
		text := randomSpec(r)
		spec, values := mustParse(t, text), 1
		if r.IntN(3) == 0 {
			text += randomRelations(r, spec)
		}
		long := i >= usual // a longer run tries larger specifications too
		if len(spec.Steps) == len(spec.Methods) || len(spec.Steps) > 6 || len(spec.Steps) > 5 && !long {
			continue // nothing to reorder, or slow
		}
		if len(spec.Steps) <= 3 || long && len(spec.Steps) <= 5 && seed%4 == 0 {
			values = 2
		}
		outcome, err := compareWithOracle(t, text, values)
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, text)
		}
		counts[outcome]++
	}
	t.Log(counts)
	for _, outcome := range []string{"proof", "bounded", "witness", "unknown"} {
		if counts[outcome] < 2 && testkit.Long(t) {
			t.Errorf("only %d specifications end as %s", counts[outcome], outcome)
		}
	}
}

func mustParse(t *testing.T, text string) *lang.Spec {
	t.Helper()
	spec, err := lang.Parse("test.subops", []byte(text))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return spec
}

func compareWithOracle(t *testing.T, text string, values int) (outcome string, err error) {
	const calls = 3
	report, err := Check(t.Context(), "test.subops", []byte(text),
		Options{Threads: calls, Instances: calls, Values: values})
	if e, ok := errors.AsType[*system.ModelError](err); ok && len(e.Run) > 0 {
		return "faulty", nil // it goes through NULL, or adds to an ID
	} else if err != nil {
		return "", err
	}
	spec := mustParse(t, text)
	o := newOracle(spec, calls, values)
	runs := o.explore()
	if err := compareTables(t, o, runs, report); err != nil {
		return "", err
	}
	if report.Proof.Conclusive() && values == 1 && len(runs) < 100 { // a proof must hold beyond the bounds
		o.calls++
		runs = o.explore()
	}
	atomic, linearizable := true, true
	for _, v := range runs {
		atomic = atomic && (!v.complete() || o.atomic(&v.run))
		linearizable = linearizable && o.linearizable(&v.run)
	}
	switch got := report.Overall(verdict.Atomicity); {
	case got == verdict.Holds && !(atomic && linearizable):
		return "", fmt.Errorf("it passes, but atomic is %v and linearizable is %v", atomic, linearizable)
	case (got == verdict.Fails) == linearizable && (linearizable || !heaps.ChoosesNumbers(spec)):
		return "", fmt.Errorf("the verdict is %s, but linearizable is %v", got, linearizable)
	case report.Pairs.Tangled != nil && len(report.Pairs.Tangled.Stuck) < 2:
		return "", errors.New("the tangled run has no cycle")
	case got == verdict.Fails:
		return "witness", nil
	case got == verdict.Unknown:
		return "unknown", nil
	case report.Proof.Conclusive():
		return "proof", nil
	}
	return "bounded", nil
}

// compareTables wants the enumerated relations to be the literal ones, those for
// all states to be no stronger, and just the false supplied ones to be refuted.
func compareTables(t *testing.T, o *oracle, runs map[run]*vertex, report *verdict.Report) error {
	meter := system.NewMeter(t.Context(), system.Settings{})
	always, err := symbolic.Table(o.spec, meter)
	if err != nil {
		return err
	}
	machine, err := heaps.New(o.spec, lang.Bounds{Threads: o.calls, Calls: o.calls, Values: o.values}, meter)
	if err != nil {
		return err
	}
	survey, err := machine.Survey(nil)
	if err != nil {
		return err
	}
	finishing, every := o.table(runs, true), o.table(runs, false)
	for _, p := range always.Pairs() {
		if survey.Table.At(p) != finishing.At(p) || always.At(p) < every.At(p) {
			return fmt.Errorf("%v is %v by enumeration and %v in all states; literally it is %v, or %v in all runs",
				p, survey.Table.At(p), always.At(p), finishing.At(p), every.At(p))
		}
	}
	if o.spec.SurelyFinishes() && survey.Stranded != nil {
		return errors.New("every call should finish, but one is stranded")
	}
	var want, got []string
	for _, s := range o.spec.Supplied {
		if p := s.Pairs[0]; finishing.Weakest(p.A, p.B) > s.Relation {
			want = append(want, s.Text)
		}
	}
	for _, r := range report.Pairs.Refuted {
		got = append(got, r.Text)
	}
	if fmt.Sprint(got) != fmt.Sprint(want) {
		return fmt.Errorf("refuted %q, want %q", got, want)
	}
	return nil
}
