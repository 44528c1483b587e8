package explore_test

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts/gonumgraph"
)

// numbered is a system whose states are numbers, from 0.
type numbered struct {
	system.System
	successors func(int) []int
}

type numberedStepper struct {
	system.Stepper
	successors func(int) []int
}

func (n numbered) Stepper(system.StepOptions) (system.Stepper, error) {
	return numberedStepper{successors: n.successors}, nil
}

func (numberedStepper) Initial() ([][]byte, error) { return [][]byte{[]byte("0")}, nil }

func (n numberedStepper) Expand(state []byte, out *system.Expansion) error {
	from, err := strconv.Atoi(string(state))
	out.Moves = out.Moves[:0]
	for _, to := range n.successors(from) {
		out.Moves = append(out.Moves, system.Move{Next: []byte(strconv.Itoa(to))})
	}
	return err
}

func newGraph(t *testing.T, limits system.Limits, successors func(int) []int) *explore.Graph {
	meter := system.NewMeter(t.Context(), system.Settings{Limits: limits})
	g, err := explore.NewGraph(numbered{successors: successors}, system.StepOptions{}, meter)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestStoreKeepsEveryKey(t *testing.T) {
	var store explore.Store
	numbers := map[string]uint32{}
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 50000 {
		key := strings.Repeat(strconv.Itoa(random.IntN(5000)), random.IntN(5))
		if i%10000 == 0 {
			key = strings.Repeat("x", 5<<20+i) // longer than a chunk
		}
		want, known := numbers[key]
		if !known {
			want = uint32(len(numbers))
			numbers[key] = want
		}
		if got, fresh := store.Add([]byte(key)); got != want || fresh == known {
			t.Fatalf("Add(%.20q) = %d, %v; want %d, %v", key, got, fresh, want, !known)
		}
	}
	for key, number := range numbers {
		if string(store.Bytes(number)) != key {
			t.Fatalf("entry %d is not %.20q", number, key)
		}
	}
}

func TestComponentsAgreeWithGonum(t *testing.T) {
	for seed := range uint64(300) {
		g := newGraph(t, system.Limits{}, func(from int) (to []int) {
			random := rand.New(rand.NewPCG(seed, uint64(from)))
			for range 1 + random.IntN(2) {
				to = append(to, min(30, max(0, from-3+random.IntN(10))))
			}
			return to
		})
		if err := g.ExpandAll(); err != nil {
			t.Fatal(err)
		}
		var got, want []string
		finished := map[explore.State]bool{}
		successors := func(buffer []explore.State, s explore.State) []explore.State {
			for _, e := range g.Edges(s) {
				buffer = append(buffer, e.To)
			}
			return buffer
		}
		explore.Components(g.Len(), g.Initial(), successors, func(component []explore.State) {
			got = append(got, fmt.Sprint(slices.Sorted(slices.Values(component))))
			for _, s := range component {
				finished[s] = true
			}
			if slices.ContainsFunc(successors(nil, component[0]), func(s explore.State) bool { return !finished[s] }) {
				t.Errorf("seed %d: %v comes before a component that it reaches", seed, component)
			}
		})
		for _, component := range topo.TarjanSCC(gonumgraph.Directed(g)) {
			slices.SortFunc(component, func(a, b graph.Node) int { return cmp.Compare(a.ID(), b.ID()) })
			want = append(want, fmt.Sprint(component))
		}
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) {
			t.Errorf("seed %d: components %v, want %v", seed, got, want)
		}
	}
}

func TestComponentsOfALongCycle(t *testing.T) {
	const n = 2_000_000
	var sizes []int
	explore.Components(n, []uint32{0}, func(buffer []uint32, v uint32) []uint32 { return append(buffer, (v+1)%n) },
		func(component []uint32) { sizes = append(sizes, len(component)) })
	if !slices.Equal(sizes, []int{n}) {
		t.Errorf("components of sizes %v", sizes)
	}
}

func TestALimitKeepsWhatWasFound(t *testing.T) {
	// A counter that grows for ever, with a cycle from 3 back to 1.
	g := newGraph(t, system.Limits{MaxStates: 100}, func(from int) []int {
		if from == 3 {
			return []int{4, 1}
		}
		return []int{from + 1}
	})
	p := explore.NewProduct(g, 0, nil)
	if err := p.Explore(nil); err != nil || p.Stopped() == nil {
		t.Fatalf("exploring gives %v, and the limit %v", err, p.Stopped())
	}
	var limit *system.LimitError
	if err := g.ExpandAll(); !errors.As(err, &limit) || g.Len() > 101 {
		t.Errorf("the graph has %d states, and gives %v", g.Len(), err)
	}
	cycles, err := p.Cycles(explore.CycleQuery{})
	if err != nil {
		t.Fatal(err)
	}
	stem, found, err := p.PathTo(cycles.On)
	if !found {
		t.Fatal("no path to the cycle", err)
	}
	lasso, err := cycles.Lasso(stem)
	if path := lasso.Path(); err != nil || path.Cycle != 3 || !slices.Equal(path.Moves, []int{0, 0, 0, 1}) {
		t.Errorf("the lasso is %+v, %v", path, err)
	}
}
