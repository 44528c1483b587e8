package reorder

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linrefine/linrefine/internal/testkit"
)

type event struct{ call, step int }

// literal reads Definitions 5 to 7 word for word. cases[u][v] is the case of two calls.
type literal struct {
	*Table
	cases [4][4]int
}

func (l *literal) pair(a, b event) Relation {
	return l.At(Pair{a.step, b.step, l.cases[a.call][b.call]})
}

// equivalents lists the histories that swaps make of h (Definition 6), and
// reports whether h is valid (Definition 5).
func (l *literal) equivalents(h []event) ([][]event, bool) {
	key := func(h []event) (k uint64) {
		for _, e := range h {
			k = 4*k + uint64(e.call)
		}
		return k
	}
	all, seen := [][]event{h}, map[uint64]bool{key(h): true}
	for i := 0; i < len(all); i++ {
		for j := range len(h) - 1 {
			a, b := all[i][j], all[i][j+1]
			if a.call == b.call || l.pair(a, b) == Orderable {
				continue
			}
			if l.pair(a, b) == Never {
				return nil, false
			}
			swapped := slices.Clone(all[i])
			swapped[j], swapped[j+1] = b, a
			if !seen[key(swapped)] {
				seen[key(swapped)], all = true, append(all, swapped)
			}
		}
	}
	return all, true
}

func sequential(h []event) bool {
	var calls []int
	for _, e := range h {
		calls = append(calls, e.call)
	}
	blocks := len(slices.Compact(slices.Clone(calls)))
	slices.Sort(calls)
	return blocks == len(slices.Compact(calls))
}

// unsortable extends h to a valid history with no sequential equivalent
// (Definition 7), of at most so many calls and steps.
func (l *literal) unsortable(h []event, at []int, calls, steps int) []event {
	all, valid := l.equivalents(h)
	if valid && !slices.ContainsFunc(all, sequential) {
		return h
	}
	if !valid || len(h) == steps {
		return nil
	}
	for call := range min(len(at)+1, calls) {
		for step, s := range l.Steps {
			next := slices.Clone(at)
			if call == len(at) {
				next = append(next, -1)
			}
			if s.Parent != next[call] {
				continue
			}
			next[call] = step
			if found := l.withCases(next, call, call == len(at), func() []event {
				return l.unsortable(append(slices.Clip(h), event{call, step}), next, calls, steps)
			}); found != nil {
				return found
			}
		}
	}
	return nil
}

// withCases tries each way in which a new call can interact with the earlier ones.
func (l *literal) withCases(at []int, call int, isNew bool, try func() []event) []event {
	var from func(other int) []event
	from = func(other int) []event {
		if !isNew || other == call {
			return try()
		}
		for c := range l.Cases(at[other], at[call]) {
			l.cases[other][call], l.cases[call][other] = c, l.Swapped(Pair{at[other], at[call], c}).Case
			if found := from(other + 1); found != nil {
				return found
			}
		}
		return nil
	}
	return from(0)
}

func chains(lengths ...int) *Shape {
	s := new(Shape)
	for method, n := range lengths {
		for i := range n {
			step := Step{Method: method, Parent: len(s.Steps) - 1, Last: i == n-1}
			if i == 0 {
				step.Parent = -1
			}
			s.Steps = append(s.Steps, step)
		}
		s.Mirror = append(s.Mirror, slices.Repeat([][]int{{0}}, len(lengths)))
	}
	return s
}

func randomTable(r *rand.Rand) *Table {
	s := chains([][]int{{2}, {3}, {2, 1}, {3, 1}, {2, 2}, {2, 1, 1}}[r.IntN(6)]...)
	switch last := len(s.Mirror) - 1; r.IntN(5) {
	case 0:
		s.Steps = append(s.Steps, Step{Parent: 0, Last: true}) // a second path
	case 1:
		s.Mirror[0][0] = []int{1, 0}
	case 2:
		s.Mirror[0][last], s.Mirror[last][0] = []int{0, 1}, []int{0, 1}
	}
	t, never, orderable := NewTable(s), r.Float64()*0.5, r.Float64()*0.5
	for _, p := range t.Pairs() {
		switch x := r.Float64(); {
		case x > 1-orderable:
			t.Set(p, Orderable)
		case x > never:
			t.Set(p, Reversible)
		}
	}
	return t
}

func TestWhatPassesMeetsDefinition7(t *testing.T) {
	passed, withClosure, confirmed, failed := 0, 0, 0, 0
	for _, seed := range testkit.SeedList(t, 400) {
		table := randomTable(rand.New(rand.NewPCG(seed, 1)))
		result := Check(table)
		bad := (&literal{Table: table}).unsortable(nil, nil, 4, 5+int(seed%8/7))
		switch {
		case result.Failure == nil && bad != nil:
			t.Fatalf("seed %d: passed, but %v has no sequential equivalent under %v", seed, bad, table.cells)
		case result.Failure == nil:
			passed++
			if len(result.Closures[0]) > 0 {
				withClosure++
			}
		case bad != nil:
			confirmed++
			fallthrough
		default:
			failed++
			for _, p := range result.Failure.Stuck {
				if table.At(p) != Orderable {
					t.Fatalf("seed %d: %v is blamed, but is %v", seed, p, table.At(p))
				}
			}
		}
	}
	t.Logf("%d passed, %d with a closure; %d failed, %d with a short history to show for it",
		passed, withClosure, failed, confirmed)
	if testkit.Long(t) && (withClosure < 10 || confirmed < failed/2) {
		t.Error("the random tables test too little")
	}
}

func TestRelateAgreesWithTheDefinitions(t *testing.T) {
	for _, seed := range testkit.SeedList(t, 1000) {
		r := rand.New(rand.NewPCG(seed, 2))
		l := &literal{Table: randomTable(r)}
		x, y := r.IntN(len(l.Steps)), r.IntN(len(l.Steps))
		c := r.IntN(l.Cases(x, y))
		l.cases[0][1], l.cases[1][0] = c, l.Swapped(Pair{x, y, c}).Case
		var h []event
		for call, end := range []int{x, y} {
			for _, step := range l.Prefix(end) {
				h = append(h, event{call, step})
			}
		}
		want := Never
		if all, valid := l.equivalents(h); valid {
			want = Orderable
			if slices.ContainsFunc(all, func(h []event) bool { return h[0].call == 1 && sequential(h) }) {
				want = Reversible
			}
		}
		if got, _ := l.relate(l.Prefix(x), l.Prefix(y), c); got != want {
			t.Fatalf("seed %d: %v is %v, want %v", seed, h, got, want)
		}
	}
}

// A call reads x and then y, and two others write one each. The write of y is
// stuck only behind the write of x, so line 31 as printed leaves it out.
func TestTheClosureFollowsPairsThatAreNotReversible(t *testing.T) {
	const readX, readY, writeX, writeY = 0, 1, 2, 3
	table := NewTable(chains(2, 1, 1))
	for _, p := range table.Pairs() {
		table.Set(p, Reversible)
	}
	for _, p := range []Pair{{A: readX, B: writeX}, {A: readY, B: writeY}} {
		table.Set(p, Orderable)
		table.Set(table.Swapped(p), Orderable)
	}
	for w := range table.Steps {
		direct, _ := table.relate([]int{readX}, table.Prefix(w), 0)
		printed, _ := table.relate([]int{writeX}, table.Prefix(w), 0)
		if (direct == Orderable) != (w == writeX) || printed == Reversible {
			t.Fatalf("the printed closure should hold only the write of x, not %d", w)
		}
	}
	if table.At(Pair{A: writeX, B: readY}) != Reversible {
		t.Fatal("the printed algorithm should pass")
	}
	f := Check(table).Failure
	if f == nil || fmt.Sprint(f.Prefix, f.Between, f.Next) != fmt.Sprint(readX, []int{writeX, writeY}, readY) {
		t.Errorf("the failure is %+v", f)
	}
}
