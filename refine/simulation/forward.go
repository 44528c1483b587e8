package simulation

// This file checks the obligations of forward simulation, for marked or
// inferred points and for a computed or a given relation.

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation/internal/game"
	"github.com/linrefine/linrefine/refine/simulation/internal/level"
	"github.com/linrefine/linrefine/refine/simulation/internal/points"
)

// A narrowing restricts a state of the level to what a state of the
// implementation stands for, and reports whether anything is left.
type narrowing = func(lts.State, level.State) (level.State, bool, error)

// A proof is one attempt at the obligations.
type proof struct {
	*arena
	*verdict.Simulation
	narrow    narrowing // nil if the relation is computed
	abstracts map[lts.State]string
	values    map[lts.SpecState]string
	tally     map[tallyKey]*tallyEntry
}

func (a *arena) newProof(into *verdict.Simulation) *proof {
	p := &proof{arena: a, Simulation: into, abstracts: map[lts.State]string{}, values: map[lts.SpecState]string{}, tally: map[tallyKey]*tallyEntry{}}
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
	mentions := func(text string) bool { return strings.Contains(text, "Observe") }
	if m.Settings.Observe != lts.ObserveMarks || m.Machines == nil && !slices.ContainsFunc(slices.Collect(maps.Values(m.Sources)), mentions) {
		return nil, nil
	}
	a, err := s.arena(lts.StepOptions{Symmetry: true})
	for state := lts.State(0); err == nil && int(state) < a.graph.Len(); state++ {
		err = a.graph.Expand(state)
		for _, e := range a.graph.Edges(state) {
			if a.graph.Label(e).Events&(lts.Observed|lts.Returned) == lts.Observed {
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
	lost, err := p.play(game.Free, p.narrow)
	if err != nil {
		return nil, err
	}
	if lost != nil {
		return p.refuted(lost)
	}
	_, err = p.strategy(&game.Game{Graph: p.graph, Level: p.level, Rule: game.Free, Narrow: p.narrow}, func(at game.Position, e lts.Edge, _ []bool) {
		p.count(points.Visit{From: at.Impl, Edge: e, State: at.Level})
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
		if survey.Visit(v); visit != nil {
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
	if p.states = max(p.states, int64(pairs)); err != nil {
		return nil, err
	}
	if stuck != nil {
		return p.blame(f, stuck)
	}
	return p.conclude("", nil), nil
}

// initial returns the failure of Init, or nil.
func (p *proof) initial() (*verdict.Check, error) {
	for i, state := range p.graph.Initial() {
		if p.narrow == nil {
			break
		}
		if _, ok, err := p.narrow(state, p.start); err != nil {
			return nil, err
		} else if !ok {
			return p.failure(obligationInit, lts.Path{Initial: i}, "At the start, "+p.mismatch(state, []level.State{p.start}))
		}
	}
	return nil, nil
}

func (p *proof) byAbstraction(state lts.State, s level.State) (_ level.State, _ bool, err error) {
	text, known := p.abstracts[state]
	if !known {
		if text, err = p.steps.Inside.Abstract(p.graph.Bytes(state)); err != nil {
			return 0, false, err
		}
		p.abstracts[state] = text
	}
	members := p.subsets.Members(p.level.SpecState(s))
	var kept []lts.SpecState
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

// mismatch says how the abstraction of a state differs from the candidates, all of which have been narrowed.
func (p *proof) mismatch(state lts.State, candidates []level.State) string {
	var values []string
	for _, s := range candidates {
		for _, member := range p.subsets.Members(p.level.SpecState(s)) {
			values = append(values, p.values[member])
		}
	}
	slices.Sort(values)
	return fmt.Sprintf("%s gives %s, but the specification's state is %s.", p.Abstraction, p.abstracts[state], strings.Join(slices.Compact(values), " or "))
}

// refuted reports an abstraction method that no Lin steps suit.
func (p *proof) refuted(lost *defeat) (*verdict.Check, error) {
	turns, path, err := lost.attack(func(answers []game.Position) (game.Position, bool, error) {
		if len(answers) == 0 {
			return game.Position{}, false, nil
		}
		return lost.Hardest(answers), true, nil
	})
	if err != nil {
		return nil, err
	}
	last := turns[len(turns)-1]
	label := p.graph.Label(last.edge)
	name := obligationOf(label, p.level.Slot(last.Level, int(label.Thread)).Status)
	answers, err := game.Free.Answers(p.level, last.Level, label)
	switch {
	case err != nil:
		return nil, err
	case len(answers) == 0:
		return p.failure(name, path, fmt.Sprintf("If calls take effect as %s says, %s", p.Abstraction, p.unanswered(last.Level, label)))
	}
	return p.failure(name, path, "After the last step "+p.mismatch(last.edge.To, answers))
}

// blame names the obligation that a run breaks.
func (p *proof) blame(f *points.Follower, stuck *points.Stuck) (*verdict.Check, error) {
	last := stuck.Visits[len(stuck.Visits)-1]
	label := p.graph.Label(last.Edge)
	name := obligationOf(label, p.level.Slot(last.State, int(label.Thread)).Status)
	answer, ok, err := f.Answer(last.State, last.Edge, last.Effect)
	switch {
	case err != nil:
		return nil, err
	case ok:
		return p.failure(name, stuck.Path(), "After the last step "+p.mismatch(last.Edge.To, []level.State{answer}))
	}
	if step := p.interference(stuck.Visits); step > 0 {
		return p.failure(obligationNonInterference, stuck.Path(), fmt.Sprintf("Step %d, of another thread, changes what a call that has taken effect goes on to return: %s", step, p.unanswered(last.State, label)))
	}
	return p.failure(name, stuck.Path(), "At the last step "+p.unanswered(last.State, label))
}

// interference returns the number of the step of another thread after which a
// call that is OUT would no longer return its output if it ran alone, or 0.
func (p *proof) interference(visits []points.Visit) int {
	thread := int(p.graph.Label(visits[len(visits)-1].Edge).Thread)
	for i := len(visits) - 1; i >= 0; i-- {
		slot := p.level.Slot(visits[i].State, thread)
		if slot.Status != level.Out {
			return 0
		}
		if output, ok := p.alone(visits[i].From, thread); ok && output == slot.Output {
			if int(p.graph.Label(visits[i].Edge).Thread) == thread {
				return 0
			}
			return i + 1
		}
		thread = p.graph.Perm(visits[i-1].Edge).Inverse().Of(thread)
	}
	return 0
}

// alone returns what a pending call returns if only its thread steps, by its first choices.
func (p *proof) alone(state lts.State, thread int) (lts.OutputID, bool) {
	for seen := map[lts.State]bool{}; !seen[state] && p.graph.Expand(state) == nil; {
		seen[state] = true
		edges := p.graph.Edges(state)
		i := slices.IndexFunc(edges, func(e lts.Edge) bool { return int(p.graph.Label(e).Thread) == thread })
		if i < 0 {
			break
		}
		if label := p.graph.Label(edges[i]); label.Events.Has(lts.Returned) {
			return label.Output, true
		}
		state, thread = edges[i].To, game.Mover(p.graph, edges[i])
	}
	return 0, false
}

// unanswered says why the specification cannot follow a step from a state.
func (p *proof) unanswered(s level.State, label lts.Label) string {
	alphabet, thread := p.model.Alphabet, int(label.Thread)
	call, slot := alphabet.Call(label.Call), p.level.Slot(s, thread)
	switch {
	case label.Events.Has(lts.Panicked):
		return "the implementation panics, and the specification does not."
	case slot.Status == level.Out:
		return fmt.Sprintf("%s returns %s, but it took effect with %s.", call, alphabet.Output(label.Output), alphabet.Output(slot.Output))
	}
	var outputs []string
	if effect, err := p.subsets.Apply(p.level.SpecState(s), label.Call, thread); err == nil { // it has been tabulated
		for _, r := range effect.Results {
			outputs = append(outputs, alphabet.Output(r.Output).String())
		}
	}
	state := p.subsets.Describe(p.level.SpecState(s))
	if len(outputs) == 0 {
		return fmt.Sprintf("%s must take effect, but in the state {%s} the specification does not let it.", call, state)
	}
	return fmt.Sprintf("%s must take effect with %s, but in the state {%s} the specification gives %s.", call, alphabet.Output(label.Output), state, strings.Join(outputs, " or "))
}

func (p *proof) failure(obligation string, path lts.Path, why string) (*verdict.Check, error) {
	run, err := p.graph.Stepper.Replay(path)
	if err != nil {
		return nil, err
	}
	w := p.witness(verdict.KindObligation, run)
	if w.Summary = obligation + " fails. " + why; len(run.End().Shared) > 0 {
		w.Notes = append(w.Notes, "The state is then "+describeState(run.End())+".")
	}
	return p.conclude(obligation, w), nil
}

func describeState(s *lts.Snapshot) string {
	list := func(variables []lts.Variable) string {
		var parts []string
		for _, v := range variables {
			parts = append(parts, v.Name+": "+v.Value)
		}
		return strings.Join(parts, ", ")
	}
	text := list(s.Shared)
	for _, object := range s.Heap {
		text += fmt.Sprintf("; %s = {%s}", object.ID, list(object.Fields))
	}
	return text
}
