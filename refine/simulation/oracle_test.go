package simulation_test

// This file reads the definitions by brute force: on the unreduced graph, with
// every possible answer at every step, and with no code of the package.

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/load"
)

// A choice is what a linearization of a run says about its future: the states
// that it leads to, and the outputs that it gives to pending calls.
type choice struct {
	aborted bool
	states  []system.SpecState
	calls   map[int]system.CallID
	outputs map[int]system.OutputID
}

func (c choice) clone() choice {
	return choice{c.aborted, c.states, maps.Clone(c.calls), maps.Clone(c.outputs)}
}

type oracle struct {
	*testkit.Graph
	t *testing.T
}

// appendCall returns the ways to add a thread's pending call to a linearization.
func (o oracle) appendCall(c choice, thread int) (longer []choice) {
	call, pending := c.calls[thread]
	if _, done := c.outputs[thread]; done || !pending {
		return nil
	}
	next := map[system.OutputID][]system.SpecState{}
	for _, s := range c.states {
		effect, err := o.Model.Spec.Apply(s, call, thread)
		if err != nil {
			o.t.Fatal(err)
		}
		if effect.Aborts && !o.Model.SelfSpec {
			return []choice{{aborted: true}}
		}
		for _, r := range effect.Results {
			next[r.Output] = append(next[r.Output], r.Next)
		}
	}
	for output, states := range next {
		d := c.clone()
		d.states, d.outputs[thread] = slices.Compact(slices.Sorted(slices.Values(states))), output
		longer = append(longer, d)
	}
	return longer
}

// An extension returns the linearizations that may follow c at a step.
type extension func(from *testkit.State, move int, c choice) []choice

func (o oracle) anyCalls(from *testkit.State, move int, c choice) []choice {
	all := []choice{c}
	for thread := range c.calls {
		for _, d := range o.appendCall(c, thread) {
			all = append(all, o.anyCalls(from, move, d)...)
		}
	}
	return all
}

func (o oracle) ownCall(from *testkit.State, move int, c choice) []choice {
	return append(o.appendCall(c, int(from.Moves[move].Thread)), c)
}

// canLinearize reports whether a linearization can be extended along every
// run. It strikes out pairs of a state and a choice until none is stuck.
func (o oracle) canLinearize(extend extension) bool {
	type pair struct {
		state   *testkit.State
		choice  choice
		answers [][]*pair // by move
		stuck   bool
	}
	var pairs []*pair
	known := map[string]*pair{}
	find := func(s *testkit.State, c choice) *pair {
		if c.aborted {
			return new(pair)
		}
		key := fmt.Sprint(s.Number, c)
		if known[key] == nil {
			known[key] = &pair{state: s, choice: c}
			pairs = append(pairs, known[key])
		}
		return known[key]
	}
	initial, err := o.Model.Spec.Initial()
	if err != nil {
		o.t.Fatal(err)
	}
	for _, s := range o.Initial {
		find(s, choice{states: initial, calls: map[int]system.CallID{}, outputs: map[int]system.OutputID{}})
	}
	roots := slices.Clone(pairs)
	for i := 0; i < len(pairs); i++ {
		if len(pairs) > 4000 {
			o.t.Skip(testkit.ErrTooLarge)
		}
		p := pairs[i]
		for j, move := range p.state.Moves {
			c, thread := p.choice.clone(), int(move.Thread)
			if move.Events.Has(system.Called) {
				c.calls[thread] = move.Call
			}
			var answers []*pair
			for _, d := range extend(p.state, j, c) {
				if output, done := d.outputs[thread]; d.aborted {
				} else if move.To == nil || move.Events.Has(system.Returned) && (!done || output != move.Output) {
					continue
				} else if move.Events.Has(system.Returned) {
					d = d.clone()
					delete(d.calls, thread)
					delete(d.outputs, thread)
				}
				answers = append(answers, find(move.To, d))
			}
			p.answers = append(p.answers, answers)
		}
	}
	for changed := true; changed; {
		changed = false
		for _, p := range slices.Backward(pairs) {
			for _, answers := range p.answers {
				if !p.stuck && !slices.ContainsFunc(answers, func(q *pair) bool { return !q.stuck }) {
					p.stuck, changed = true, true
				}
			}
		}
	}
	return !slices.ContainsFunc(roots, func(p *pair) bool { return p.stuck })
}

// randomModel returns a small model and its whole graph, or skips the test.
func randomModel(t *testing.T, seed uint64) (*system.Model, oracle) {
	name, text := "random.go", testkit.Program(seed)
	switch seed % 4 {
	case 0:
		name, text = "random.json", testkit.EventMachines(seed)
	case 1, 2:
		text = nearlyAtomic(seed)
	}
	t.Logf("%s", text)
	m, err := load.Source(t.Context(), name, text)
	if err != nil {
		t.Fatal(err)
	}
	g, err := system.Settled(func() (*testkit.Graph, error) { return testkit.Explore(m, 1000) })
	if errors.Is(err, testkit.ErrTooLarge) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	return m, oracle{g, t}
}

// nearlyAtomic returns a program whose reader takes several steps. It is often
// linearizable, and in every class, which few wholly random programs are.
func nearlyAtomic(seed uint64) []byte {
	dice := rand.New(rand.NewPCG(seed, 1))
	pick := func(options ...string) string { return options[dice.IntN(len(options))] }
	writer := func() string {
		return pick("o.x.Store(1)", "o.y.Store(1)", "o.x.Store(1); o.z.Store(1)",
			"o.x.Store(1 - o.x.Load())", "o.z.Load(); o.y.Store(1)",
			"model.Atomic(func() { o.x.Store(1); o.y.Store(1) })",
			"model.Atomic(func() { o.y.Store(o.x.Load()); o.x.Store(1) })")
	}
	reader := pick(
		"return o.x.Load() + 2*o.y.Load()",
		"return o.x.Load() | o.y.Load()",
		"r := o.x.Load(); if o.z.Load() == 0 { return r }; return o.x.Load()",
		"a, b := o.x.Load(), o.x.Load(); if model.Choose(2) == 0 { return a }; return b",
		"r := o.x.Load(); o.mu.Lock(); o.mu.Unlock(); if model.Choose(2) == 0 { return r }; return o.x.Load()",
		"for { x, y := o.x.Load(), o.y.Load(); if o.x.Load() == x { return x + 2*y } }",
		"if o.y.Load() == 1 { return 1 }; return o.x.Load()",
		"o.x.Load(); o.y.Load(); return o.x.Load()",
		"for o.x.Load() == 1 { }; return 0",
		"if o.x.Load() == 1 { o.z.Load(); return 1 }; o.z.Load(); return o.y.Load()",
	)
	return []byte(strings.Join([]string{
		`package m; import ("sync"; "sync/atomic"; "github.com/linrefine/linrefine/model"); var _ = model.Choose`,
		"//linrefine:impl " + pick("threads=2 ops=1", "threads=3 ops=1",
			"threads=2 ops=2 roles='R | A, B'", "threads=2 ops=2 roles='R, A | B'"),
		"type O struct { x, y, z atomic.Int32; mu sync.Mutex }",
		"func (o *O) A() { " + writer() + " }",
		"func (o *O) B() { " + writer() + " }",
		"func (o *O) R() int32 { " + reader + " }",
	}, "\n"))
}
