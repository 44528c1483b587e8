package historysearch

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// A randomMachine is a few kinds of call, each a random relation on a few states.
type randomMachine struct {
	initial []int
	moves   [][][]int // by kind and state
	kinds   []int     // by ID
}

func (m *randomMachine) Initial() []int      { return m.initial }
func (m *randomMachine) Hash(s int) uint64   { return uint64(s / 2) }
func (m *randomMachine) Equal(a, b int) bool { return a == b }

func (m *randomMachine) Step(s int, c span.Call, next []int) []int {
	return append(next, m.moves[m.kinds[c.ID]][s]...)
}

func (m *randomMachine) Traits(c span.Call) Traits {
	kind := m.kinds[c.ID]
	return Traits{Class: int64(kind), Pure: kind == 1 || kind == 2, SameIfPending: true}
}

func randomCase(random *rand.Rand) (*randomMachine, []span.Call) {
	states := 2 + random.IntN(4)
	m := &randomMachine{initial: random.Perm(states)[:1+random.IntN(2)], moves: make([][][]int, 4+random.IntN(5))}
	for kind := range m.moves {
		for s := range states {
			next := random.Perm(states)[:[]int{0, 0, 1, 1, 1, 2}[random.IntN(6)]]
			if (kind == 1 || kind == 2) && len(next) > 0 {
				next = []int{s}
			}
			m.moves[kind] = append(m.moves[kind], next)
		}
	}
	var h []span.Call
	var open []int
	for position, calls := int32(0), 1+random.IntN(18); len(h) < calls || len(open) > 0; position++ {
		if len(h) < calls && len(open) < 1+random.IntN(4) {
			if random.IntN(3) > 0 {
				open = append(open, len(h))
			}
			h = append(h, span.Call{ID: int32(len(h)), Start: position, End: span.Open})
			m.kinds = append(m.kinds, random.IntN(len(m.moves)))
			continue
		}
		i := random.IntN(len(open))
		h[open[i]].End, open = position, slices.Delete(open, i, i+1)
	}
	return m, h
}

// furthest tries every order, and returns the position of the first return that none gets past.
func furthest(m *randomMachine, h []span.Call) (position int32) {
	seen := map[[2]int]bool{}
	var visit func(placed, s int)
	visit = func(placed, s int) {
		if position == span.Open || seen[[2]int{placed, s}] {
			return
		}
		seen[[2]int{placed, s}] = true
		deadline := int32(span.Open)
		for i, c := range h {
			if placed&(1<<i) == 0 {
				deadline = min(deadline, c.End)
			}
		}
		position = max(position, deadline)
		for i, c := range h {
			if placed&(1<<i) == 0 && c.Start < deadline {
				for _, next := range m.Step(s, c, nil) {
					visit(placed|1<<i, next)
				}
			}
		}
	}
	for _, s := range m.initial {
		visit(0, s)
	}
	return position
}

func replays(m *randomMachine, order, h []span.Call) bool {
	states := m.initial
	for _, c := range order {
		var next []int
		for _, s := range states {
			next = m.Step(s, c, next)
		}
		slices.Sort(next)
		states = slices.Compact(next)
	}
	missing := slices.ContainsFunc(h, func(c span.Call) bool { return !c.Pending() && !slices.Contains(order, c) })
	return len(states) > 0 && !missing && span.Late(order) < 0
}

func newBudget() *span.Budget {
	return span.NewBudget(system.NewMeter(context.Background(), system.Settings{}))
}

func TestEachStrategyAgreesWithBruteForce(t *testing.T) {
	strategies := map[string][2]int{"depth first": {1 << 28, 1 << 28}, "breadth first": {1, 0}, "in turns": {1, 8}}
	for _, seed := range testkit.SeedList(t, 4000) {
		m, h := randomCase(rand.New(rand.NewPCG(seed, 0)))
		want := furthest(m, h)
		for name, s := range strategies {
			r, err := newPlan(m, h, newBudget()).decide(true, s[0], s[1])
			switch {
			case err != nil:
				t.Fatal(err)
			case (r.Verdict == span.Holds) != (want == span.Open):
				t.Fatalf("seed %d, %s: verdict %d, but the search can get to %d", seed, name, r.Verdict, want)
			case r.Verdict == span.Holds && !replays(m, r.Order, h):
				t.Fatalf("seed %d, %s: %v is no linearization", seed, name, r.Order)
			case r.Verdict == span.Fails && (r.Explained > want || r.Suspect < want):
				t.Fatalf("seed %d, %s: fails from %d to %d, want %d", seed, name, r.Explained, r.Suspect, want)
			}
		}
	}
}

// A wrong first choice shows only at the end, when the depth-first search has forgotten it.
func TestMemoryDoesNotGrowWithLength(t *testing.T) {
	const length = 100_000
	m := &randomMachine{initial: []int{0}}
	m.moves = [][][]int{{{1, 2}, {}, {}}, {{0}, {1}, {2}}, {{}, {}, {2}}, {{0}, {1}, {2}}}
	var h []span.Call
	for i := range int32(length) {
		h, m.kinds = append(h, span.Call{ID: i, Start: 2 * i, End: 2*i + 1}), append(m.kinds, 3)
	}
	m.kinds[0], m.kinds[length-1] = 0, 2
	limits := system.Limits{MaxStates: 3 * forgetAfter}
	r, err := Decide(m, h, true, span.NewBudget(system.NewMeter(context.Background(), system.Settings{Limits: limits})))
	if err != nil || r.Verdict != span.Holds || len(r.Order) != length {
		t.Fatalf("verdict %d with %d calls in order, error %v", r.Verdict, len(r.Order), err)
	}
}
