package simulation

// This file names the obligation that a run breaks, and says how.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation/internal/game"
	"github.com/linrefine/linrefine/refine/simulation/internal/points"
)

// mismatch says how the abstraction of a state differs from the candidates, all of which have been narrowed.
func (p *proof) mismatch(state explore.State, candidates []possible.State) string {
	var values []string
	for _, s := range candidates {
		for _, member := range p.subsets.Members(p.level.SpecState(s)) {
			values = append(values, p.values[member])
		}
	}
	slices.Sort(values)
	return fmt.Sprintf("%s gives %s, but the specification's state is %s.",
		p.Abstraction, p.abstracts[state], strings.Join(slices.Compact(values), " or "))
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
	case len(answers) > 0:
		return p.failure(name, path, "After the last step "+p.mismatch(last.edge.To, answers))
	}
	why := fmt.Sprintf("If calls take effect as %s says, %s", p.Abstraction, p.unanswered(last.Level, label))
	if step := p.interference(turns); step > 0 {
		name = obligationNonInterference
		why += fmt.Sprintf(" Step %d, of another thread, changed its result.", step)
	}
	return p.failure(name, path, why)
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
		return p.failure(name, stuck.Path(), "After the last step "+p.mismatch(last.Edge.To, []possible.State{answer}))
	}
	return p.failure(name, stuck.Path(), "At the last step "+p.unanswered(last.State, label))
}

// interference returns the number of the step of another thread after which a
// call that is OUT would no longer return its output if it ran alone, or 0.
func (p *proof) interference(turns []turn) int {
	thread := int(p.graph.Label(turns[len(turns)-1].edge).Thread)
	for i := len(turns) - 1; i >= 0; i-- {
		slot := p.level.Slot(turns[i].Level, thread)
		if slot.Status != possible.Out {
			return 0
		}
		if output, ok := p.alone(turns[i].Impl, thread); ok && output == slot.Output {
			if int(p.graph.Label(turns[i].edge).Thread) == thread {
				return 0
			}
			return i + 1
		}
		thread = p.graph.Perm(turns[i-1].edge).Inverse().Of(thread)
	}
	return 0
}

// alone returns what a pending call returns if only its thread steps, by its first choices.
func (p *proof) alone(state explore.State, thread int) (system.OutputID, bool) {
	seen := map[explore.State]bool{}
	for !seen[state] {
		seen[state] = true
		if err := p.graph.Expand(state); err != nil {
			break // the answer only adds a sentence to a witness
		}
		edges := p.graph.Edges(state)
		i := slices.IndexFunc(edges, func(e explore.Edge) bool { return int(p.graph.Label(e).Thread) == thread })
		if i < 0 {
			break
		}
		if label := p.graph.Label(edges[i]); label.Events.Has(system.Returned) {
			return label.Output, true
		}
		state, thread = edges[i].To, game.Mover(p.graph, edges[i])
	}
	return 0, false
}

// unanswered says why the specification cannot follow a step from a state.
func (p *proof) unanswered(s possible.State, label system.Label) string {
	alphabet, thread := p.model.Alphabet, int(label.Thread)
	call, slot := alphabet.Call(label.Call), p.level.Slot(s, thread)
	switch {
	case label.Events.Has(system.Panicked):
		return "the implementation panics, and the specification does not."
	case slot.Status == possible.Out:
		return fmt.Sprintf("%s returns %s, but it took effect with %s.",
			call, alphabet.Output(label.Output), alphabet.Output(slot.Output))
	}
	var outputs []string
	if effect, err := p.subsets.Apply(p.level.SpecState(s), label.Call, thread); err == nil { // it has been tabulated
		for _, r := range effect.Results {
			outputs = append(outputs, alphabet.Output(r.Output).String())
		}
	}
	state := p.subsets.Describe(p.level.SpecState(s))
	if state == "{}" {
		state = ""
	}
	if len(outputs) == 0 {
		return fmt.Sprintf("%s must take effect, but in the state {%s} the specification does not let it.", call, state)
	}
	return fmt.Sprintf("%s must take effect with %s, but in the state {%s} the specification gives %s.",
		call, alphabet.Output(label.Output), state, strings.Join(outputs, " or "))
}

func (p *proof) failure(obligation string, path system.Path, why string) (*verdict.Check, error) {
	run, err := p.graph.Stepper.Replay(path)
	if err != nil {
		return nil, err
	}
	w := p.witness(verdict.KindObligation, run)
	w.Summary = obligation + " fails. " + why
	if len(run.End().Shared) > 0 {
		w.Notes = append(w.Notes, "The state is then "+describeState(run.End())+".")
	}
	return p.conclude(obligation, w), nil
}

func describeState(s *system.Snapshot) string {
	list := func(variables []system.Variable) string {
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
