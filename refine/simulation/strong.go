package simulation

// This file decides whether a forward simulation exists.

import (
	"context"
	"errors"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation/internal/game"
	"github.com/linrefine/linrefine/refine/simulation/internal/points"
)

// Strong decides strong linearizability: whether each run can be given a
// linearization so that a run's is a prefix of those of its continuations. That
// is so just if there is a forward simulation to the atomic object.
//
// A failure has several witnesses of kind verdict.KindFork, which make one
// argument: they begin alike, and no choice made on the way suits them all. If
// the model is not linearizable one run may be enough. A limit gives the
// verdict unknown. The number is that of the positions explored.
func Strong(ctx context.Context, m *lts.Model) (*verdict.Check, int64, error) {
	if err := needHistories(m); err != nil {
		return nil, 0, err
	}
	s := &search{model: m, meter: system.NewMeter(ctx, m.Settings)}
	check, err := orUnknown(system.Settled(s.strong))
	return check, s.states, err
}

// A search is the work on one model under one meter.
type search struct {
	model  *system.Model
	meter  *system.Meter
	states int64
}

func needHistories(m *system.Model) error {
	if m.Impl == nil {
		return &system.ModelError{
			Cause: "the implementation's steps have no call and return events, so it has no histories",
			Hint:  "add the events, or check trace refinement alone with refine",
		}
	}
	return nil
}

// orUnknown turns a limit into a verdict.
func orUnknown(check *verdict.Check, err error) (*verdict.Check, error) {
	if limit, ok := errors.AsType[*system.LimitError](err); ok {
		return &verdict.Check{Verdict: verdict.Unknown, Reason: limit.Reason}, nil
	}
	return check, err
}

// An arena is a graph of the implementation beside the level over the
// deterministic specification. It lasts for one round of lts.Settled.
type arena struct {
	*search
	graph   *explore.Graph
	subsets *possible.Subsets
	level   *possible.Level
	start   possible.State
	steps   *points.Steps // once it is needed
	won     *game.Game    // the latest that the simulator has won
}

// arena returns a new one, with as much of the options' reduction as suits the model.
func (s *search) arena(options system.StepOptions) (*arena, error) {
	m := s.model
	options.Symmetry = options.Symmetry && !m.Spec.UsesThread()
	if m.Settings.NoReduce || m.Machines != nil {
		options.Preserve, options.Symmetry = system.Steps, false
	}
	graph, err := explore.NewGraph(m.Impl, options, s.meter)
	if err != nil {
		return nil, err
	}
	a := &arena{search: s, graph: graph, subsets: possible.NewSubsets(m.Spec)}
	a.level = possible.NewLevel(m, a.subsets, m.Impl.Threads())
	initial, err := a.level.Initial()
	if err != nil {
		return nil, err
	}
	a.start = initial[0]
	return a, nil
}

var everyStep = system.StepOptions{Symmetry: true, NoMarks: true}

// strong plays the game on merged steps, where a defeat is certain and found
// sooner. It plays again on single steps only if a win there might not carry over.
func (s *search) strong() (*verdict.Check, error) {
	merged := system.StepOptions{Preserve: system.Histories, Symmetry: true, NoMarks: true}
	for _, options := range []system.StepOptions{merged, everyStep} {
		a, err := s.arena(options)
		if err != nil {
			return nil, err
		}
		lost, err := a.play(game.Lazy, nil, 0)
		if err != nil {
			return nil, err
		}
		if lost != nil {
			witnesses, err := a.fork(lost)
			return &verdict.Check{Verdict: verdict.Fails, Witnesses: witnesses}, err
		}
		// Merging steps shows the simulator early what a thread will do next.
		// That is no news to it, unless the thread has a choice.
		if s.model.Settings.NoReduce || s.model.Machines != nil || !game.Chooses(a.graph) {
			break
		}
	}
	return &verdict.Check{Verdict: verdict.Holds}, nil
}

// A defeat is a game that the simulator loses from an initial state.
type defeat struct {
	*game.Game
	initial int
	from    game.Position
}

// play returns nil if the simulator wins. It allows the scheduler more and more
// calls, so that a defeat is found early and has as few as can be. If enough is
// not 0, it gives up, as if the simulator had won, at a round with more positions.
func (a *arena) play(rule game.Rule, narrow narrowing, enough int) (*defeat, error) {
	const mostCounted = 8
	s := a.model.Settings
	for calls := 2; ; calls++ {
		if calls > mostCounted || s.Ops != system.Unbounded && s.Client == "" && calls >= s.Threads*s.Ops {
			calls = 0 // no limit
		}
		g := &game.Game{Graph: a.graph, Level: a.level, Rule: rule, MaxCalls: calls, Narrow: narrow, MaxPositions: enough}
		for i, state := range a.graph.Initial() {
			from := game.Position{Impl: state, Level: a.start}
			wins, err := g.Wins(from)
			a.states = max(a.states, int64(g.Len()))
			if errors.Is(err, game.ErrTooLarge) {
				return nil, nil
			} else if err != nil {
				return nil, err
			}
			if !wins {
				return &defeat{g, i, from}, nil
			}
		}
		a.won = g
		if !g.Cut {
			return nil, nil
		}
	}
}
