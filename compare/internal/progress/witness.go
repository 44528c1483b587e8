package progress

// This file validates a failure on the unreduced run, and puts it into words.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// failure returns the verdict of a search that has found one, with its witness.
func (s *search) failure(m *system.Model) (*verdict.Check, error) {
	path, err := s.path()
	if limit, ok := errors.AsType[*system.LimitError](err); ok {
		note := "There is no witness, because the search for the shortest one was " + limit.Reason + "."
		return &verdict.Check{Verdict: verdict.Fails, Notes: []string{note}}, nil
	} else if err != nil {
		return nil, err
	}
	run, err := s.graph.Stepper.Replay(path)
	if err != nil {
		return nil, err
	}
	w := verdict.NewWitness(verdict.KindBlocked, m, run)
	w.HideObservations()
	waiting := prose.Waiting(w)
	i := slices.IndexFunc(waiting, func(thread int) bool { return s.brokenBy(run, thread) })
	if i < 0 {
		return nil, &system.Fault{What: fmt.Sprintf("every call makes progress in the witness against %s", s.Name)}
	}
	describe(w, waiting[i])
	if waits, err := specificationWaits(m, histories.Of(run), waiting[i]); err != nil {
		return nil, err
	} else if waits {
		w.Notes = append(w.Notes, "The specification can keep this call waiting too. "+
			"Hang freedom excuses that; the progress conditions do not.")
	}
	return &verdict.Check{Verdict: verdict.Fails, Witnesses: []*verdict.Witness{w}}, nil
}

// brokenBy reports whether a call that is pending at the end of a run is its victim.
func (c Condition) brokenBy(run *system.Run, thread int) bool {
	if run.Cycle == 0 {
		isBlocked := func(t system.ThreadView) bool { return t.Thread == thread && t.Blocked }
		return slices.ContainsFunc(run.End().Threads, isBlocked)
	}
	cycle := run.Steps[len(run.Steps)-run.Cycle:]
	return slices.ContainsFunc(cycle, func(step system.RunStep) bool { return int(step.Thread) == thread }) &&
		!slices.ContainsFunc(cycle, func(step system.RunStep) bool { return !c.admits(step.Label, thread) })
}

// specificationWaits reports whether a linearization of h leaves the thread's
// pending call out, and ends where the specification need not let it return.
func specificationWaits(m *system.Model, h histories.History, thread int) (bool, error) {
	l, err := histories.Linearize(m, h)
	if l == nil || l.Abort != nil {
		return false, err
	}
	ops, state := h.Operations(), l.Initial
	isVictim := func(op histories.Operation) bool { return op.Thread == thread && op.Pending() }
	victim := ops[slices.IndexFunc(ops, isVictim)]
	for _, e := range l.Effects {
		state = e.State
		if e.Invoked == victim.Invoked {
			return false, nil
		}
	}
	effect, err := m.Spec.Apply(state, victim.Call, thread)
	return err == nil && (effect.Refused || effect.Diverges), err
}

func describe(w *verdict.Witness, thread int) {
	w.Blocked = slices.DeleteFunc(w.Blocked, func(b verdict.Blocked) bool { return w.Cycle > 0 || b.Thread != thread })
	victim, cycle := prose.Actor(w, thread), w.Steps[len(w.Steps)-w.Cycle:]
	others := slices.DeleteFunc(prose.Spinning(w), func(t int) bool { return t == thread })
	if len(others) == 0 {
		w.Notes = append(w.Notes, "This run breaks wait-freedom, lock-freedom and obstruction-freedom alike.")
	}
	switch {
	case w.Cycle == 0:
		w.Summary = fmt.Sprintf("%s is blocked at line %d, and cannot return unless another thread releases it.",
			victim, w.Blocked[0].Position.Line)
	case slices.ContainsFunc(cycle, func(step verdict.Step) bool { return step.Returned }):
		w.Kind = verdict.KindStarvation
		w.Summary = fmt.Sprintf("%s takes steps for ever and never returns, while other calls come and go.", victim)
	case len(others) == 0:
		w.Kind = verdict.KindSpin
		w.Summary = fmt.Sprintf("%s runs alone for ever and does not return.", victim)
	default:
		w.Kind = verdict.KindSpin
		w.Notes = append(w.Notes, "This run breaks wait-freedom and lock-freedom alike.")
		w.Summary = prose.Actors(w, append([]int{thread}, others...)) + " take steps for ever, and no call returns."
	}
}
