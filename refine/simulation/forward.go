package simulation

// This file checks the obligations of forward simulation, for marked or
// inferred points and for a computed or a given relation.

import (
	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation/internal/game"
	"github.com/linrefine/linrefine/refine/simulation/internal/points"
)

// A narrowing restricts a state of the level to what a state of the
// implementation stands for, and reports whether anything is left.
type narrowing = func(explore.State, possible.State) (possible.State, bool, error)

// A proof is one attempt at the obligations.
type proof struct {
	*arena
	*verdict.Simulation
	narrow    narrowing                   // nil if the relation is computed
	abstracts map[explore.State]string    // what the abstraction method gives
	values    map[system.SpecState]string // what it must give to stand for each state
	tally     map[tallyKey]*tallyEntry    // the steps met so far
}

func (a *arena) newProof(into *verdict.Simulation) *proof {
	p := &proof{
		arena: a, Simulation: into,
		abstracts: map[explore.State]string{}, values: map[system.SpecState]string{}, tally: map[tallyKey]*tallyEntry{},
	}
	if inside := a.follower().Inside; inside != nil && inside.Abstraction() != "" {
		p.Abstraction, p.narrow = inside.Abstraction(), p.byAbstraction
	}
	return p
}

// forward describes the inferred points, if there are any, and checks the
// obligations. It returns nil if there is nothing to check them for.
func (a *arena) forward(r *verdict.Report, inferred *points.Choice) (check *verdict.Check, err error) {
	p := a.newProof(r.Simulation)
	switch {
	case p.narrow != nil:
		check, err = p.withAbstraction(r.Class, inferred)
	case inferred != nil:
		check, err = p.follow(*inferred)
	}
	if err != nil {
		return nil, err
	}
	marked, err := a.marked()
	if marked == nil {
		return check, err
	}
	// The marks are the user's claim, so their obligations are the ones to report.
	r.Simulation.Marked = true
	return marked.newProof(r.Simulation).follow(points.Choice{Marks: true})
}

// marked returns an arena in which the model's marks count, if runs pass any.
func (s *search) marked() (*arena, error) {
	m := s.model
	if marks, ok := m.Impl.(system.Markable); ok && !marks.Marked() {
		return nil, nil
	}
	a, err := s.arena(system.StepOptions{Symmetry: true})
	for state := explore.State(0); err == nil && int(state) < a.graph.Len(); state++ {
		err = a.graph.Expand(state)
		for _, e := range a.graph.Edges(state) {
			if a.graph.Label(e).Events&(system.Observed|system.Returned) == system.Observed {
				return a, nil
			}
		}
	}
	return nil, err
}

// withAbstraction looks for points that suit the abstraction method, which need
// not be those inferred without it, and then for any Lin steps that do.
func (p *proof) withAbstraction(class verdict.Class, inferred *points.Choice) (*verdict.Check, error) {
	if inferred != nil {
		if _, _, err := p.surveyed(p.follower().With(*inferred), nil); err != nil {
			return nil, err
		}
	}
	if check, err := p.initial(); check != nil || err != nil {
		return check, err
	}
	if inferred != nil {
		f := p.follower()
		f.Narrow = p.narrow
		choice, err := points.Infer(f, p.start, max(inferred.Grain, points.ByBranch), class == verdict.ClassFuture)
		switch {
		case err != nil:
			return nil, err
		case choice != nil:
			return p.follow(*choice)
		case class == verdict.ClassFuture:
			return p.follow(*inferred)
		}
	}
	lost, err := p.play(game.Free, p.narrow, 0)
	if err != nil {
		return nil, err
	}
	if lost != nil {
		return p.refuted(lost)
	}
	_, _, err = p.strategy(func(at game.Position, e explore.Edge, _ []bool) bool {
		p.count(points.Visit{From: at.Impl, Edge: e, State: at.Level})
		return true
	})
	if err != nil {
		return nil, err
	}
	return p.conclude("", nil), nil
}

// surveyed runs a follower and, if its points are right and not marks, puts them in the report.
func (p *proof) surveyed(f *points.Follower, visit func(points.Visit)) (*points.Stuck, int, error) {
	survey := points.NewSurvey(f)
	stuck, pairs, err := f.Run(p.start, func(v points.Visit) {
		survey.Visit(v)
		if visit != nil {
			visit(v)
		}
	})
	if stuck == nil && err == nil && !f.Choice.Marks {
		p.Points = survey.Points()
	}
	return stuck, pairs, err
}

// follow checks the obligations for a choice of points.
func (p *proof) follow(choice points.Choice) (*verdict.Check, error) {
	if check, err := p.initial(); check != nil || err != nil {
		return check, err
	}
	f := p.follower().With(choice)
	f.Narrow = p.narrow
	stuck, pairs, err := p.surveyed(f, p.count)
	p.states = max(p.states, int64(pairs))
	if err != nil {
		return nil, err
	}
	if stuck != nil {
		return p.blame(f, stuck)
	}
	return p.conclude("", nil), nil
}

// initial returns the failure of Init, or nil.
func (p *proof) initial() (*verdict.Check, error) {
	if p.narrow == nil {
		return nil, nil
	}
	for i, state := range p.graph.Initial() {
		_, ok, err := p.narrow(state, p.start)
		if err != nil {
			return nil, err
		}
		if !ok {
			why := "At the start, " + p.mismatch(state, []possible.State{p.start})
			return p.failure(obligationInit, system.Path{Initial: i}, why)
		}
	}
	return nil, nil
}

// byAbstraction is the narrowing to the states of the specification that the abstraction method gives.
func (p *proof) byAbstraction(state explore.State, s possible.State) (_ possible.State, _ bool, err error) {
	text, known := p.abstracts[state]
	if !known {
		if text, err = p.steps.Inside.Abstract(p.graph.Bytes(state)); err != nil {
			return 0, false, err
		}
		p.abstracts[state] = text
	}
	members := p.subsets.Members(p.level.SpecState(s))
	var kept []system.SpecState
	for _, member := range members {
		if _, known := p.values[member]; !known {
			if p.values[member], err = p.steps.Inside.SpecValue(member); err != nil {
				return 0, false, err
			}
		}
		if p.values[member] == text {
			kept = append(kept, member)
		}
	}
	if len(kept) == 0 || len(kept) == len(members) {
		return s, len(kept) > 0, nil
	}
	return p.level.With(s, p.subsets.Of(kept), 0, p.level.Slot(s, 0)), true, nil
}
