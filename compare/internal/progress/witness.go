package progress

// This file validates a failure on the unreduced run, and puts it into words.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/model/verdict/prose"
)

func (s *search) failure(m *lts.Model) (*verdict.Check, error) {
	path, err := s.path()
	if limit := (*lts.LimitError)(nil); errors.As(err, &limit) {
		return &verdict.Check{Verdict: verdict.Fails, Notes: []string{"There is no witness, because the search for the shortest one was " + limit.Reason + "."}}, nil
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
		return nil, &lts.Fault{What: fmt.Sprintf("every call makes progress in the witness against %s", s.Name)}
	}
	describe(w, waiting[i])
	return &verdict.Check{Verdict: verdict.Fails, Witnesses: []*verdict.Witness{w}}, nil
}

// brokenBy reports whether a call that is pending at the end of a run is its victim.
func (c Condition) brokenBy(run *lts.Run, thread int) bool {
	if run.Cycle == 0 {
		return slices.ContainsFunc(run.End().Threads, func(t lts.ThreadView) bool { return t.Thread == thread && t.Blocked })
	}
	cycle := run.Steps[len(run.Steps)-run.Cycle:]
	return slices.ContainsFunc(cycle, func(step lts.RunStep) bool { return int(step.Thread) == thread }) &&
		!slices.ContainsFunc(cycle, func(step lts.RunStep) bool { return !c.admits(step.Label, thread) })
}

func describe(w *verdict.Witness, thread int) {
	w.Blocked = slices.DeleteFunc(w.Blocked, func(b verdict.Blocked) bool { return w.Cycle > 0 || b.Thread != thread })
	victim, cycle := prose.Actor(w, thread), w.Steps[len(w.Steps)-w.Cycle:]
	others := slices.DeleteFunc(prose.Spinning(w), func(t int) bool { return t == thread })
	switch {
	case w.Cycle == 0:
		w.Summary = fmt.Sprintf("%s is blocked at line %d, and cannot return unless another thread releases it.", victim, w.Blocked[0].Position.Line)
	case slices.ContainsFunc(cycle, func(step verdict.Step) bool { return step.Returned }):
		w.Kind = verdict.KindStarvation
		w.Summary = fmt.Sprintf("%s takes steps for ever and never returns, while other calls come and go.", victim)
	case len(others) == 0:
		w.Kind = verdict.KindSpin
		w.Summary = fmt.Sprintf("%s runs alone for ever and does not return.", victim)
	default:
		w.Kind = verdict.KindSpin
		w.Summary = fmt.Sprintf("%s take steps for ever, and no call returns.", prose.Actors(w, append([]int{thread}, others...)))
	}
}
