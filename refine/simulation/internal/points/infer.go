package points

// This file searches for a choice of points.

import (
	"cmp"
	"maps"
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/refine/simulation/internal/sat"
)

// A candidate is a variable that says whether a class has an effect.
type candidate struct {
	class  classID
	effect Effect
}

// A pair is a variable that says whether two states are related.
type pair struct {
	impl  explore.State
	level possible.State
}

// An inference alternates between a solver, which proposes a choice that suits
// the runs so far, and a follower, which looks for a run that the choice does not suit.
type inference struct {
	follower Follower // only to answer
	grain    Grain    // the finest allowed
	effects  []Effect // those allowed, the greatest first
	right    *Choice  // the latest choice that suited every run

	solver     sat.Solver
	candidates map[candidate]sat.Lit
	pairs      map[pair]sat.Lit
	encoded    map[encodedStep][]possible.State // the steps that have their clauses, and their answers
}

type encodedStep struct {
	pair
	move int
}

// Infer returns a right choice of points of at most the given grain, or nil if
// there is none. No point can be left out of it. The follower gives all but the choice.
func Infer(f Follower, start possible.State, grain Grain, potential bool) (*Choice, error) {
	s := f.Steps
	in := &inference{
		follower: f, grain: grain, effects: []Effect{Definite},
		candidates: map[candidate]sat.Lit{}, pairs: map[pair]sat.Lit{}, encoded: map[encodedStep][]possible.State{},
	}
	if potential {
		in.effects = append(in.effects, Potential)
	}
	poll := func() error { return s.Meter().Check("inferring points", int64(s.Len())) }
	// The least choice is costly to find, so it is sought only once some choice is right.
	least := false
	for {
		choice, err := in.propose(least, poll)
		if choice == nil {
			return nil, err
		}
		if in.right != nil && maps.Equal(choice.Effects, in.right.Effects) {
			return choice, nil
		}
		stuck, _, err := f.With(*choice).Run(start, nil)
		if err != nil {
			return nil, err
		}
		if stuck == nil && least {
			return choice, nil
		}
		if stuck == nil {
			least, in.right = true, choice
			continue
		}
		if err := cmp.Or(in.encode(stuck), poll()); err != nil {
			return nil, err
		}
	}
}

// propose returns a choice, or the least one, that suits all the runs so far.
func (in *inference) propose(least bool, poll func() error) (*Choice, error) {
	candidates := slices.SortedFunc(maps.Keys(in.candidates), in.avoidFirst)
	order := make([]sat.Lit, len(candidates))
	for i, c := range candidates {
		order[i] = in.candidates[c]
	}
	solve := in.solver.Solve
	if least {
		solve = in.solver.Least
	}
	if found, err := solve(order, poll); !found {
		return nil, err
	}
	choice := &Choice{Effects: map[Class]Effect{}}
	for i, c := range candidates {
		if in.solver.True(order[i]) {
			class := in.follower.classes[c.class]
			choice.Grain = max(choice.Grain, class.Grain)
			choice.Effects[class] = max(choice.Effects[class], c.effect)
		}
	}
	return choice, nil
}

// avoidFirst orders candidates by how little a reader wants them as points:
// potential ones, those with long conditions, calls, reads, and then writes.
// Among equals the earliest definite point is kept, which is the Lock of a
// critical section, and the latest potential one.
func (in *inference) avoidFirst(a, b candidate) int {
	s := in.follower.Steps
	x, y := &s.classes[a.class], &s.classes[b.class]
	kind := func(c *Class) int {
		switch {
		case c.Wrote:
			return 2
		case c.Called:
			return 0
		}
		return 1
	}
	order := cmp.Or(cmp.Compare(a.effect, b.effect), cmp.Compare(y.Grain, x.Grain), cmp.Compare(kind(x), kind(y)))
	if order != 0 {
		return order
	}
	// Classes are numbered as a breadth-first search meets them.
	if a.effect == Potential {
		return cmp.Compare(a.class, b.class)
	}
	return cmp.Compare(b.class, a.class)
}

func variable[K comparable](s *sat.Solver, variables map[K]sat.Lit, key K) sat.Lit {
	v, ok := variables[key]
	if !ok {
		v = s.Var()
		variables[key] = v
	}
	return v
}

// encode adds the clauses that say that a run is answered to its end, under any choice.
func (in *inference) encode(run *Stuck) error {
	first := run.Visits[0]
	in.solver.Add(variable(&in.solver, in.pairs, pair{first.From, first.State}))
	states := []possible.State{first.State}
	for i, v := range run.Visits {
		var next []possible.State
		for _, state := range states {
			step := encodedStep{pair{v.From, state}, run.Hops[i].Move}
			if _, done := in.encoded[step]; !done {
				var err error
				if in.encoded[step], err = in.encodeStep(step.pair, v.Edge); err != nil {
					return err
				}
			}
			next = append(next, in.encoded[step]...)
		}
		slices.Sort(next)
		states = slices.Compact(next)
	}
	return nil
}

// encodeStep says, for each effect, that the answer to a step from a related
// pair exists and is related. It returns the answers.
func (in *inference) encodeStep(from pair, e explore.Edge) (answers []possible.State, err error) {
	f := &in.follower
	unless := []sat.Lit{variable(&in.solver, in.pairs, from).Not()}
	excused := false
	require := func(effect Effect, conditions ...sat.Lit) error {
		to, ok, err := f.narrowed(from.level, e, effect)
		if err != nil || ok && to == possible.Anything {
			excused = true
			return err
		}
		clause := slices.Concat(unless, conditions)
		if ok {
			answers, clause = append(answers, to), append(clause, variable(&in.solver, in.pairs, pair{e.To, to}))
		}
		in.solver.Add(clause...)
		return nil
	}
	if f.CanBePoint(e) && f.Level.Slot(from.level, int(f.Label(e).Thread)).Status != possible.Out {
		for _, effect := range in.effects { // the greatest first
			var chosen []sat.Lit
			for class := f.classOf(from.impl, e, in.grain); class >= 0; class = f.coarser[class] {
				chosen = append(chosen, variable(&in.solver, in.candidates, candidate{class, effect}))
				if err := require(effect, chosen[len(chosen)-1].Not()); err != nil {
					return nil, err
				}
			}
			unless = append(unless, chosen...)
		}
	}
	err = require(None)
	if !excused { // implied, but it lets the solver reason backwards
		some := unless[:1:1]
		for _, to := range answers {
			some = append(some, in.pairs[pair{e.To, to}])
		}
		in.solver.Add(some...)
	}
	return answers, err
}
