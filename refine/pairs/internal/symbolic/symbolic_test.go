package symbolic

import (
	"math/rand/v2"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/refine/pairs/internal/lang"
	"github.com/linrefine/linrefine/refine/pairs/internal/reorder"
)

func TestRelationsInAllStates(t *testing.T) {
	const (
		never, reversible, orderable = reorder.Never, reorder.Reversible, reorder.Orderable
		// P is any pointer, N a private node, and U has no value.
		start = "(int v) int a; s P, N, U; 1 N = malloc s; P = top; 1 "
	)
	for _, c := range []struct {
		first, second string
		want          reorder.Relation
	}{
		{"x = x + 1;", "x = x + 2;", reversible},
		{"x = x + 1; a = x;", "x = x + 2;", orderable},
		{"x = v;", "<x == 1>", orderable},
		{"x = 1;", "x = 1;", reversible},
		{"<x >= 2> x = x + 1;", "<x < 3>", never},
		{"<x >= 2> x = x + 1;", "<x <= 3>", reversible},
		{"<x >= 2> x = x + 1;", "<x > 2>", orderable},
		{"<x == 0> x = ID;", "<x == 0>", never},
		{"<x == ID>", "<x == ID>", never},
		{"<x == ID> x = 0;", "<x == 0>", orderable},
		{"A[v] = 1;", "READ A[v];", orderable},
		{"A[ID] = 1;", "READ A[ID];", reversible},
		{"P.n = 1;", "READ P.n;", orderable},
		{"P.n = 1;", "READ P.next;", reversible},
		{"<P.n == 0> P.n = 1;", "<P.n == 0> P.n = 2;", reversible},
		{"N.n = x;", "READ P.n;", reversible},
		{"top = N;", "<top == P>", never},
		{"top = N;", "READ top.n;", orderable},
		{"P.next = N;", "<U.n == 0>", orderable}, // U can be N only afterwards
		{"<U.n == 0>", "top = NULL;", orderable},
		{"N.next = top;", "<U.n == 0>", reversible},
	} {
		spec, err := lang.Parse("f",
			[]byte("struct s {int n, s next}; s top; int x, A[]; F"+start+c.first+" G"+start+c.second))
		if err != nil {
			t.Fatal(err)
		}
		table, err := Table(spec, system.NewMeter(t.Context(), system.Settings{}))
		if err != nil {
			t.Fatal(err)
		}
		if got := table.At(reorder.Pair{A: 1, B: 3}); got != c.want {
			t.Errorf("%s then %s is %v, want %v", c.first, c.second, got, c.want)
		}
	}
}

// A combination of answers that some numbers give must be among those tried.
func TestSplittingMissesNoNumbers(t *testing.T) {
	operators := []string{"==", "!=", "<", "<=", ">", ">="}
	r := rand.New(rand.NewPCG(1, 5))
	for range 300 {
		type question struct {
			a, b     term
			operator string
		}
		var questions [6]question
		for i := range questions {
			questions[i] = question{term{r.IntN(4), r.Int64N(3) - 1}, term{r.IntN(4), r.Int64N(2)}, operators[r.IntN(6)]}
		}
		tried := map[[6]bool]bool{}
		for s, more := new(split), true; more; more = s.advance() {
			s.restart()
			for range 3 {
				s.newUnknown()
			}
			var answers [6]bool
			for i, q := range questions {
				answers[i] = s.compare(q.a, q.operator, q.b)
			}
			tried[answers] = tried[answers] || !s.contradictory()
		}
		for n := range int64(7 * 7 * 7) {
			values := [4]int64{0, n%7 - 3, n/7%7 - 3, n/49 - 3}
			var answers [6]bool
			for i, q := range questions {
				a, b := values[q.a.unknown]+q.a.plus, values[q.b.unknown]+q.b.plus
				answers[i] = map[string]bool{"==": a == b, "!=": a != b,
					"<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b}[q.operator]
			}
			if !tried[answers] {
				t.Fatalf("%v: the answers for %v are missed", questions, values)
			}
		}
	}
}
