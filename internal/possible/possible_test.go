package possible_test

// This file compares a Table, its Cache and a Level with Definition 2, on random
// histories of random specifications.

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
)

const threads, states, calls, outputs = 3, 3, 3, 4

// A tableSpec lists what each call does in each state.
type tableSpec struct {
	system.Spec
	initial []system.SpecState
	effects [states][calls]system.Effect
}

func (s *tableSpec) Initial() ([]system.SpecState, error)   { return s.initial, nil }
func (s *tableSpec) Describe(state system.SpecState) string { return strconv.Itoa(int(state)) }

func (s *tableSpec) Apply(state system.SpecState, call system.CallID, _ int) (*system.Effect, error) {
	return &s.effects[state][call], nil
}

// someThreads is all that the trackers need of an implementation.
type someThreads struct{ system.System }

func (someThreads) Threads() int { return threads }

// randomModel returns a specification that may choose, refuse and abort, with or without spurious results.
func randomModel(random *rand.Rand) *system.Model {
	spec := &tableSpec{initial: []system.SpecState{0, 1}[:1+random.IntN(2)]}
	for state := range states {
		for call := range calls {
			effect := &spec.effects[state][call]
			effect.Aborts = random.IntN(25) == 0
			for range []int{0, 1, 1, 1, 1, 2, 2}[random.IntN(7)] {
				next, output := system.SpecState(random.IntN(states)), system.OutputID(random.IntN(outputs))
				effect.Results = append(effect.Results, system.Result{Next: next, Output: output})
			}
		}
	}
	m := &system.Model{Alphabet: new(system.Alphabet), Spec: spec, Impl: someThreads{}, SelfSpec: random.IntN(4) == 0}
	for call, op := range [calls]string{"A", "B", []string{"A", system.JumpOp}[random.IntN(2)]} {
		m.Alphabet.CallID(system.Call{Op: op, Args: []string{strconv.Itoa(call)}})
	}
	for output := range outputs {
		m.Alphabet.OutputID(system.Output{strconv.Itoa(output / 2), strconv.Itoa(output % 2)})
	}
	for range random.IntN(3) {
		pattern := system.Output{"01_"[random.IntN(3):][:1], "01_"[random.IntN(3):][:1]}
		spurious := system.Spurious{Op: "AB"[random.IntN(2):][:1], Output: m.Alphabet.OutputID(pattern)}
		m.Settings.Spurious = append(m.Settings.Spurious, spurious)
	}
	return m
}

// movesAfter lists every event that can follow a history.
func movesAfter(h histories.History) (moves []system.Label) {
	for thread := range threads {
		ops := h.Operations()
		i := slices.IndexFunc(ops, func(op histories.Operation) bool { return op.Thread == thread && op.Pending() })
		if i < 0 {
			for call := range system.CallID(calls) {
				moves = append(moves, system.Label{Thread: uint8(thread), Events: system.Called, Call: call})
			}
			continue
		}
		for output := range system.OutputID(outputs) {
			move := system.Label{Thread: uint8(thread), Events: system.Returned, Call: ops[i].Call, Output: output}
			moves = append(moves, move)
		}
	}
	return moves
}

// must returns a result whose error cannot occur with a tableSpec.
func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

// A followed history has its possibilities in a Table and in a Level.
type followed struct {
	history histories.History
	set     possible.Set
	states  []possible.State
}

type trackers struct {
	*testing.T
	model *system.Model
	table *possible.Table
	cache *possible.Cache
	level *possible.Level
	empty followed
}

func newTrackers(t *testing.T, m *system.Model) *trackers {
	table, start, err := possible.NewTable(m)
	if err != nil {
		t.Fatal(err)
	}
	level := possible.NewLevel(m, m.Spec, threads)
	empty := followed{set: start, states: must(level.Initial())}
	return &trackers{t, m, table, possible.NewCache(table), level, empty}
}

// after follows one more event, and checks both trackers against the definition.
func (t *trackers) after(f followed, move system.Label) followed {
	next := followed{f.history.After(move), must(t.table.After(f.set, move, 0)), must(t.level.After(f.states, move))}
	linearizable := must(histories.Linearize(t.model, next.history)) != nil
	excused := must(histories.Excuse(t.model, next.history)) != nil
	switch {
	case (next.set != possible.None) != linearizable:
		t.Fatalf("the table is wrong: linearizable is %v for %v", linearizable, next.history)
	case (len(next.states) > 0) != linearizable:
		t.Fatalf("the level is wrong: linearizable is %v for %v", linearizable, next.history)
	case linearizable && must(t.table.Aborted(next.set)) != excused:
		t.Fatalf("the table is wrong: excused is %v for %v", excused, next.history)
	case slices.Contains(next.states, possible.Anything) != excused:
		t.Fatalf("the level is wrong: excused is %v for %v", excused, next.history)
	case must(t.cache.After(f.set, &system.Move{Label: move})) != next.set:
		t.Fatalf("the cache differs from the table for %v", next.history)
	}
	return next
}

// walk returns the prefixes of a random linearizable history, and checks every event that could extend each.
func (t *trackers) walk(random *rand.Rand, events int) (prefixes []followed, rejected int) {
	for f := t.empty; len(prefixes) < events && f.set != possible.All; {
		prefixes = append(prefixes, f)
		var accepted []followed
		for _, move := range movesAfter(f.history) {
			next := t.after(f, move)
			if next.set == possible.None {
				rejected++
			} else {
				accepted = append(accepted, next)
			}
		}
		if len(accepted) == 0 {
			break
		}
		f = accepted[random.IntN(len(accepted))]
	}
	return prefixes, rejected
}

func TestTrackersAgreeWithTheDefinition(t *testing.T) {
	rejected := 0
	testkit.Seeds(t, 200, func(t *testing.T, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 1))
		_, n := newTrackers(t, randomModel(random)).walk(random, 12)
		rejected += n
	})
	if rejected == 0 {
		t.Error("every history was linearizable")
	}
}

// To renumber the threads of a set must give the set of the renumbered history.
func TestPermute(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 2))
		trackers := newTrackers(t, randomModel(random))
		prefixes, _ := trackers.walk(random, 8)
		var perm system.Perm
		for thread, to := range random.Perm(threads) {
			perm = perm.With(thread, to)
		}
		f, renumbered := prefixes[len(prefixes)-1], trackers.empty
		for _, e := range f.history {
			move := system.Label{Thread: uint8(perm.Of(e.Thread)), Events: system.Called, Call: e.Call}
			if e.Response {
				move.Events, move.Output = system.Returned, e.Output
			}
			renumbered = trackers.after(renumbered, move)
		}
		if must(trackers.table.After(f.set, system.Label{}, perm)) != renumbered.set {
			t.Errorf("the table renumbers %v wrongly", f.history)
		}
		for _, s := range f.states {
			if !slices.Contains(renumbered.states, trackers.level.Permute(s, perm)) {
				t.Errorf("the level renumbers %v wrongly", f.history)
			}
		}
	})
}

// If one set is within another, whatever may follow the first may follow the second.
func TestWithin(t *testing.T) {
	proper := 0
	testkit.Seeds(t, 60, func(t *testing.T, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 3))
		trackers := newTrackers(t, randomModel(random))
		var all []followed
		for range 4 {
			prefixes, _ := trackers.walk(random, 7)
			all = append(all, prefixes...)
		}
		for _, a := range all {
			for _, b := range all {
				if a.set != b.set && must(trackers.cache.Within(a.set, b.set)) {
					proper++
					trackers.checkFutures(a.history, a.set, b.set, 3)
				}
			}
		}
	})
	if proper == 0 {
		t.Error("no set was within another")
	}
}

// checkFutures checks that b allows whatever a, the set of h, allows for so many events.
func (t *trackers) checkFutures(h histories.History, a, b possible.Set, events int) {
	if a != possible.None && b == possible.None {
		t.Fatalf("%v is allowed after a set, but not after one that it is within", h)
	}
	if a == possible.None || events == 0 {
		return
	}
	for _, move := range movesAfter(h) {
		t.checkFutures(h.After(move), must(t.table.After(a, move, 0)), must(t.table.After(b, move, 0)), events-1)
	}
}
