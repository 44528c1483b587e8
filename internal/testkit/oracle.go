package testkit

// This file decides the checks by brute force: the whole unreduced graph, maps
// of strings, and a fresh search for every question.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/traces"
)

// ErrTooLarge says that a model is beyond brute force.
var ErrTooLarge = errors.New("the model is too large for brute force")

// A Graph is the whole unreduced graph of a model.
type Graph struct {
	Model   *system.Model
	Initial []*State
	States  []*State
}

// A State is a state of a Graph.
type State struct {
	Number  int
	Threads []system.Thread
	Moves   []Move
}

// A Move leads to a state, or to nil if it panics.
type Move struct {
	system.Label
	To *State
}

// Explore returns the graph of a model, or ErrTooLarge if it has more states than most.
func Explore(m *system.Model, most int) (*Graph, error) {
	return system.Settled(func() (*Graph, error) {
		stepper, err := m.Observable().Stepper(system.StepOptions{})
		if err != nil {
			return nil, err
		}
		g, known := &Graph{Model: m}, map[string]*State{}
		var keys []string
		reach := func(key []byte) *State {
			if known[string(key)] == nil {
				known[string(key)] = &State{Number: len(keys)}
				keys, g.States = append(keys, string(key)), append(g.States, known[string(key)])
			}
			return known[string(key)]
		}
		initial, err := stepper.Initial()
		for _, key := range initial {
			g.Initial = append(g.Initial, reach(key))
		}
		for i := 0; i < len(keys) && err == nil; i++ {
			if len(keys) > most {
				return nil, ErrTooLarge
			}
			var out system.Expansion
			err = stepper.Expand([]byte(keys[i]), &out)
			g.States[i].Threads = out.Threads
			for _, move := range out.Moves {
				var to *State
				if !move.Events.Has(system.Panicked) {
					to = reach(move.Next)
				}
				g.States[i].Moves = append(g.States[i].Moves, Move{move.Label, to})
			}
		}
		return g, err
	})
}

// A Cost is the size of a witness.
type Cost struct{ Calls, Switches int }

// CostOf returns the cost of a witness, without its cycle.
func CostOf(w *verdict.Witness) (c Cost) {
	c.Calls, c.Switches = w.Size()
	return c
}

func (c Cost) less(d Cost) bool {
	return c.Calls < d.Calls || c.Calls == d.Calls && c.Switches < d.Switches
}

// Failures maps each kind of failure that occurs to the least cost of reaching it.
type Failures map[verdict.Kind]Cost

func (f Failures) add(kind verdict.Kind, c Cost) {
	if known, ok := f[kind]; !ok || c.less(known) {
		f[kind] = c
	}
}

// walk visits every state, with what a run to it has left in memory, whenever
// it finds a cheaper run. step returns the memory after a move, unless the run ends.
func walk[T any](g *Graph, initial T, visit func(*State, T, Cost), step func(*State, Move, T, Cost) (T, bool)) {
	type place struct {
		state  *State
		memory T
		thread int
		cost   Cost
	}
	var queue []place
	for _, s := range g.Initial {
		queue = append(queue, place{s, initial, -1, Cost{}})
	}
	best := map[string]Cost{}
	for ; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		key := fmt.Sprint(p.state.Number, p.thread, p.memory)
		if known, ok := best[key]; ok && !p.cost.less(known) {
			continue
		}
		best[key] = p.cost
		visit(p.state, p.memory, p.cost)
		for _, move := range p.state.Moves {
			cost := p.cost
			if move.Events.Has(system.Called) {
				cost.Calls++
			}
			if p.thread >= 0 && p.thread != int(move.Thread) {
				cost.Switches++
			}
			if memory, more := step(p.state, move, p.memory, cost); more && move.To != nil {
				queue = append(queue, place{move.To, memory, int(move.Thread), cost})
			}
		}
	}
}

// reachable returns the states that moves which pass a test reach from the given ones.
func reachable(from []*State, test func(*State, Move) bool) []*State {
	seen := map[*State]bool{}
	for queue := slices.Clone(from); len(queue) > 0; queue = queue[1:] {
		if s := queue[0]; s != nil && !seen[s] {
			seen[s] = true
			for _, move := range s.Moves {
				if test(s, move) {
					queue = append(queue, move.To)
				}
			}
		}
	}
	return slices.SortedFunc(maps.Keys(seen), func(a, b *State) int { return a.Number - b.Number })
}

// enabled has a bit for each thread with a move that is no new call.
func (s *State) enabled() (threads uint64) {
	for _, move := range s.Moves {
		if !move.Events.Has(system.Called) {
			threads |= 1 << move.Thread
		}
	}
	return threads
}

// stutters reports whether a fair run with no observation leads from a state back to it.
func (g *Graph) stutters(start *State) bool {
	type place struct {
		state   *State
		starved uint64
	}
	seen := map[place]bool{}
	for queue := []place{{start, g.Model.FairThreads()}}; len(queue) > 0; queue = queue[1:] {
		for _, move := range queue[0].state.Moves {
			next := place{move.To, queue[0].starved & queue[0].state.enabled() &^ (1 << move.Thread)}
			if !move.Events.Has(system.Observed|system.Called|system.Panicked) && !seen[next] {
				seen[next], queue = true, append(queue, next)
			}
		}
	}
	return seen[place{start, 0}]
}

// Refinement returns the failures of trace refinement, but for KindInfinite.
func (g *Graph) Refinement() (Failures, error) { return system.Settled(g.refinement) }

func (g *Graph) refinement() (Failures, error) {
	judge, err := traces.NewJudge(g.Model, system.NewMeter(context.Background(), g.Model.Settings))
	if err != nil {
		return nil, err
	}
	failures := Failures{}
	initial, ruling, err := judge.Initial()
	if ruling != traces.Matched || err != nil {
		return failures, err
	}
	note := func(kind verdict.Kind, bad bool, c Cost, failure error) {
		if err = cmp.Or(err, failure); bad {
			failures.add(kind, c)
		}
	}
	stutters := map[*State]bool{}
	for _, s := range g.States {
		stutters[s] = g.stutters(s)
	}
	walk(g, initial, func(s *State, states traces.States, c Cost) {
		if err != nil {
			return
		}
		if traces.Blocked(g.Model, s.Threads, len(s.Moves) > 0, s.enabled() != 0) {
			ruling, err := judge.Deadlock(states, s.Threads)
			note(verdict.KindDeadlock, ruling == traces.BadStop, c, err)
		}
		if stutters[s] {
			ruling, err := judge.Livelock(states, s.Threads)
			note(verdict.KindLivelock, ruling == traces.BadStop, c, err)
		}
	}, func(s *State, move Move, states traces.States, c Cost) (traces.States, bool) {
		if err != nil {
			return nil, false
		}
		after, ruling, err := judge.Follow(states, s.Threads, move.Label)
		note(verdict.KindTrace, ruling == traces.BadTrace, c, err)
		note(verdict.KindAbort, ruling == traces.BadAbort, c, nil)
		return after, ruling == traces.Matched && err == nil
	})
	return failures, err
}

// Constraints returns the failures of Constraints 2 and 3: KindStuck and KindOverlap.
func (g *Graph) Constraints() Failures {
	failures, stuck := Failures{}, map[*State]bool{}
	for _, s := range g.States {
		stuck[s] = s.stuck()
	}
	walk(g, 0, func(s *State, _ int, c Cost) {
		if stuck[s] {
			failures.add(verdict.KindStuck, c)
		}
	}, func(*State, Move, int, Cost) (int, bool) { return 0, true })

	letter := func(s *State, move Move) string {
		switch {
		case move.Events.Has(system.Panicked):
			return fmt.Sprint("panic", traces.PanicOf(g.Model, s.Threads, move.Label))
		case move.Events.Has(system.Observed):
			return fmt.Sprint(traces.Observe(g.Model, move.Label))
		}
		return ""
	}
	// The memory numbers a set of states that runs without overlap reach with the same trace.
	var alone [][]*State
	numbers, next := map[string]int{}, map[string]int{}
	number := func(states []*State) int {
		states = reachable(states, func(s *State, move Move) bool {
			return !traces.Overlaps(s.Threads, move.Label) && !move.Events.Has(system.Observed)
		})
		key := fmt.Sprint(states)
		if _, known := numbers[key]; !known {
			numbers[key], alone = len(alone), append(alone, states)
		}
		return numbers[key]
	}
	after := func(set int, shown string) int {
		var targets []*State
		for _, s := range alone[set] {
			for _, move := range s.Moves {
				if !traces.Overlaps(s.Threads, move.Label) && letter(s, move) == shown {
					targets = append(targets, move.To)
				}
			}
		}
		if len(targets) == 0 {
			return -1
		}
		return number(targets)
	}
	walk(g, number(g.Initial), func(*State, int, Cost) {}, func(s *State, move Move, set int, c Cost) (int, bool) {
		shown := letter(s, move)
		if shown == "" {
			return set, true
		}
		key := fmt.Sprint(set, " ", shown)
		if _, known := next[key]; !known {
			next[key] = after(set, shown)
		}
		if next[key] < 0 {
			failures.add(verdict.KindOverlap, c)
		}
		return next[key], next[key] >= 0
	})
	return failures
}

func (s *State) stuck() bool {
	noCall := func(_ *State, move Move) bool { return !move.Events.Has(system.Called) }
	for thread, t := range s.Threads {
		returns := func(s *State) bool {
			return slices.ContainsFunc(s.Moves, func(move Move) bool {
				return int(move.Thread) == thread && move.Events.Has(system.Returned) && noCall(s, move)
			})
		}
		if t.Observed && !returns(s) && !slices.ContainsFunc(reachable([]*State{s}, noCall), returns) {
			return true
		}
	}
	return false
}

// Histories calls visit once with each history of at most so many events, and
// says whether a panic can follow it. If visit returns false, the extensions of
// that history are left out. No step may both call and return.
func (g *Graph) Histories(events int, visit func(h histories.History, panics bool) bool) {
	var extend func(h histories.History, states []*State)
	extend = func(h histories.History, states []*State) {
		states = reachable(states, func(_ *State, move Move) bool {
			return !move.Events.Has(system.Called | system.Returned)
		})
		var next []histories.Event
		targets, panics := map[histories.Event][]*State{}, false
		for _, s := range states {
			for _, move := range s.Moves {
				panics = panics || move.To == nil
				for _, e := range (histories.History{}).After(move.Label) {
					if targets[e] == nil {
						next = append(next, e)
					}
					targets[e] = append(targets[e], move.To)
				}
			}
		}
		if !visit(h, panics) || len(h) == events {
			return
		}
		for _, e := range next {
			extend(append(slices.Clip(h), e), targets[e])
		}
	}
	extend(nil, g.Initial)
}

// Linearizable applies Definition 2 to each history of at most so many events.
// It returns ErrTooLarge if there are more histories than most.
func (g *Graph) Linearizable(events, most int) (bool, error) {
	return system.Settled(func() (bool, error) { return g.linearizable(events, most) })
}

func (g *Graph) linearizable(events, most int) (bool, error) {
	var err error
	holds := true
	g.Histories(events, func(h histories.History, panics bool) bool {
		most--
		if most < 0 && holds {
			err = ErrTooLarge
		}
		if !holds || err != nil {
			return false
		}
		var l *histories.Linearization
		switch {
		case panics:
			l, err = histories.Excuse(g.Model, h)
		case len(h) > 0 && h[len(h)-1].Response:
			l, err = histories.Linearize(g.Model, h)
		default:
			return true
		}
		holds = l != nil
		return holds && l.Abort == nil
	})
	return holds, err
}
