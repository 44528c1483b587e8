package simulation

// This file makes witnesses of runs that no forward simulation can all follow.

import (
	"fmt"
	"strings"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation/internal/game"
)

// fork returns a witness for each of the runs that together defeat the simulator.
func (a *arena) fork(lost *defeat) ([]*verdict.Witness, error) {
	paths, err := lost.Refute(lost.from)
	if err != nil {
		return nil, err
	}
	// The runs are held to the definition step by step, with no reduction and no laziness.
	root := new(game.Tree)
	var witnesses []*verdict.Witness
	for _, moves := range paths {
		run, err := a.graph.Stepper.Replay(system.Path{Initial: lost.initial, Moves: moves})
		if err != nil {
			return nil, err
		}
		t := root
		for _, step := range run.Steps {
			t = t.Child(moves[step.Move], step.Label, 0)
		}
		w := a.witness(verdict.KindFork, run)
		if err := addLinearization(a.model, w, run); err != nil {
			return nil, err
		}
		witnesses = append(witnesses, w)
	}
	if survives, err := root.Survives(a.level, game.Free, a.start); err != nil {
		return nil, err
	} else if survives {
		return nil, &system.Fault{What: "a forward simulation can follow the runs that were to refute it"}
	}
	shared := 0
	for t := root; len(t.Children) == 1; t = t.Children[0] {
		shared++
	}
	for i, w := range witnesses {
		if len(witnesses) == 1 {
			w.Summary = "This run has no linearization at all."
			break
		}
		w.Fork = shared
		w.Summary = fmt.Sprintf("Run %d of %d, which share their first %d steps. %s",
			i+1, len(witnesses), shared, demand(w))
	}
	return witnesses, nil
}

// witness describes a run in which nothing is observed.
func (s *search) witness(kind verdict.Kind, run *system.Run) *verdict.Witness {
	w := verdict.NewWitness(kind, s.model, run)
	w.Trace, w.Blocked = w.Trace[:0], nil
	for i := range w.Steps {
		w.Steps[i].Observed = false
	}
	return w
}

func addLinearization(m *system.Model, w *verdict.Witness, run *system.Run) error {
	l, err := histories.Linearize(m, histories.Of(run))
	if l == nil || l.Abort != nil {
		return err
	}
	w.Linearization = l.Describe(m)
	return nil
}

// demand says what a run's linearization needs of the steps before its fork.
func demand(w *verdict.Witness) string {
	if len(w.Linearization) == 0 {
		return "It has no linearization that stays within the specification."
	}
	var order []string
	for _, e := range w.Linearization[:w.Settled()] {
		call := w.History[e.Call]
		effect := verdict.Observation{Call: call.Call, Output: e.Output}
		order = append(order, w.Threads[call.Thread]+" "+effect.String())
	}
	return fmt.Sprintf("It is explained by an order that by then has begun with ⟨%s⟩.", strings.Join(order, "; "))
}
