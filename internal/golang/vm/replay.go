package vm

// This file turns a path of a reduced system into a run of the unreduced one.
// Each move is replaced by single steps that end in the very same state, so a
// witness never rests on a reduction.

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// An exactStep is a step of the unreduced system.
type exactStep struct {
	system.Label
	to         []byte // nil after a panic
	blocks     bool   // it is an attempt that changes nothing, and is only shown as a half of a race
	events     []event
	relocation relocation
	move       int // the index of the move of the path that it is part of
}

// unreduced returns a stepper whose states have the same form as those of s.
func (s *stepper) unreduced() *stepper {
	mode := s.m.mode
	mode.merging, mode.sites, mode.tracing = false, true, mode.hazards
	exact := newStepper(s.system, newMachine(s.m.Object, s.m.image, s.m.assumed, mode), s.scripts)
	exact.describing = true
	return exact
}

// successors returns the steps from a state, and its data races.
func (s *stepper) successors(state []byte) (steps []exactStep, races [][2]system.Label, err error) {
	var out system.Expansion
	if err := s.expand(state, &out); err != nil {
		return nil, nil, err
	}
	for i, move := range out.Moves {
		d := s.details[i]
		steps = append(steps, exactStep{Label: move.Label, to: move.Next, events: d.events, relocation: d.relocation})
	}
	return steps, out.Races, nil
}

// renumber returns the state with each client t as client real.Of(t).
func (s *stepper) renumber(state []byte, real system.Perm) []byte {
	if state == nil {
		return nil
	}
	s.load(state)
	order, prefix := s.m.inOrder(), make([]byte, s.ScriptBytes())
	for t := range s.threads {
		order[real.Of(t)] = t
		s.put(prefix, real.Of(t), s.left[t])
	}
	return s.m.encode(prefix, order, nil)
}

var errNoReplay = &system.Fault{What: "a witness does not replay on the unreduced system"}

// Replay implements system.Stepper.
func (s *stepper) Replay(path system.Path) (*system.Run, error) {
	exact := s.unreduced()
	states, perms, err := s.initial()
	if err != nil {
		return nil, err
	}
	bare := func(state []byte) []byte {
		if s.watching && state != nil {
			state, _ = cutWatch(state)
		}
		return state
	}
	state, real := states[path.Initial], perms[path.Initial].Inverse()
	start := exact.renumber(bare(state), real)
	at := start
	var steps []exactStep
	follow := func(from, to int) error {
		for i := from; i < to; i++ {
			var out system.Expansion
			if err := s.expand(state, &out); err != nil {
				return err
			}
			move, count := out.Moves[path.Moves[i]], s.details[path.Moves[i]].steps
			move.Thread = uint8(real.Of(int(move.Thread)))
			state, real = move.Next, move.Perm.Inverse().Then(real)
			found, err := exact.unfold(at, move.Label, exact.renumber(bare(state), real), max(count, 1))
			if err != nil {
				return err
			}
			for _, step := range found {
				step.move, at = i, step.to
				steps = append(steps, step)
			}
		}
		return nil
	}
	stem := len(path.Moves) - path.Cycle
	if err := follow(0, stem); err != nil {
		return nil, err
	}
	// A cycle up to symmetry closes once the threads are back in their places.
	stemSteps, cycleStart, reducedStart := len(steps), at, state
	for round := 0; path.Cycle > 0 && (round == 0 || !bytes.Equal(at, cycleStart)); round++ {
		if err := follow(stem, len(path.Moves)); err != nil {
			return nil, err
		}
		if !bytes.Equal(state, reducedStart) {
			return nil, &system.Fault{What: "a witness's cycle does not close"}
		}
	}
	cycle := len(steps) - stemSteps
	var racing []int
	if path.Race != nil {
		before := len(steps)
		steps, racing, err = exact.finishRace(steps, at, *path.Race)
		if err != nil {
			return nil, err
		}
		for i := before; i < len(steps); i++ {
			steps[i].move = len(path.Moves)
		}
	}
	run := exact.describe(start, steps)
	run.Cycle, run.Racing = cycle, racing
	return run, nil
}

// unfold finds count steps of one thread that make up a move to the target.
func (s *stepper) unfold(from []byte, move system.Label, target []byte, count int) ([]exactStep, error) {
	const seen = system.Called | system.Observed | system.Returned | system.Panicked
	var search func(state []byte, events system.Events, count int) ([]exactStep, error)
	search = func(state []byte, events system.Events, count int) ([]exactStep, error) {
		steps, _, err := s.successors(state)
		if err != nil {
			return nil, err
		}
		for _, step := range steps {
			switch {
			case step.Thread != move.Thread, step.Call != move.Call, step.Events&seen&^events != 0:
			case step.Events.Has(system.Observed|system.Returned) && step.Output != move.Output:
			case count == 1 && step.Events&seen == events && bytes.Equal(step.to, target):
				return []exactStep{step}, nil
			case count > 1 && step.to != nil:
				if rest, err := search(step.to, events&^step.Events, count-1); err != errNoReplay {
					return append([]exactStep{step}, rest...), err
				}
			}
		}
		return nil, errNoReplay
	}
	return search(from, move.Events&seen, count)
}

// shortest searches breadth first, from the start states, for a state of which
// found holds, and returns the steps to it. It follows only the steps that keep says to.
func (s *stepper) shortest(starts [][]byte, keep func(exactStep) bool,
	found func(state []byte, races [][2]system.Label, err error) bool,
) (start []byte, path []exactStep) {
	const limit = 500_000
	type entry struct {
		step   exactStep
		parent int
	}
	var queue []entry
	seen := map[string]bool{}
	for _, state := range starts {
		queue, seen[string(state)] = append(queue, entry{exactStep{to: state}, -1}), true
	}
	for i := 0; i < len(queue) && len(queue) < limit; i++ {
		steps, races, err := s.successors(queue[i].step.to)
		if found(queue[i].step.to, races, err) {
			for ; queue[i].parent >= 0; i = queue[i].parent {
				path = append(path, queue[i].step)
			}
			slices.Reverse(path)
			return queue[i].step.to, path
		}
		for _, step := range steps {
			if step.to != nil && keep(step) && !seen[string(step.to)] {
				queue, seen[string(step.to)] = append(queue, entry{step, i}), true
			}
		}
	}
	return nil, nil
}

// finishRace adds to a run, which has come to the state at, the steps up to the
// second access of a race. It also returns the indices of the two accesses.
func (s *stepper) finishRace(run []exactStep, at []byte, race [2]system.Label) ([]exactStep, []int, error) {
	if race[0].Thread == race[1].Thread {
		return s.finishWatchedRace(run, at, race[0])
	}
	// Take the movers that stand before the two accesses.
	ofRacers := func(step exactStep) bool {
		return !step.Events.Has(system.Returned) && (continues(step, race[0]) || continues(step, race[1]))
	}
	sameThreads := func(r [2]system.Label) bool {
		a, b := race[0].Thread, race[1].Thread
		return r[0].Thread == a && r[1].Thread == b || r[0].Thread == b && r[1].Thread == a
	}
	start, path := s.shortest([][]byte{at}, ofRacers, func(state []byte, races [][2]system.Label, _ error) bool {
		at = state
		return slices.ContainsFunc(races, sameThreads)
	})
	if start == nil {
		return nil, nil, errNoReplay
	}
	run = append(run, path...)
	for _, order := range [][2]system.Label{race, {race[1], race[0]}} {
		pair, err := s.racingPair(at, order)
		if pair != nil || err != nil {
			return append(run, pair...), []int{len(run), len(run) + 1}, err
		}
	}
	return nil, nil, errNoReplay
}

func continues(step exactStep, move system.Label) bool {
	return step.Thread == move.Thread && step.Call == move.Call
}

// racingPair returns a step of each of two threads, in that order, that race; or nil.
func (s *stepper) racingPair(at []byte, order [2]system.Label) ([]exactStep, error) {
	firsts, err := s.stepsOf(at, order[0])
	if err != nil {
		return nil, err
	}
	for _, first := range firsts {
		seconds, err := s.stepsOf(first.to, order[1])
		if err != nil {
			return nil, err
		}
		for _, second := range seconds {
			if _, _, found := firstRace([]exactStep{first, second}); found {
				return []exactStep{first, second}, nil
			}
		}
	}
	return nil, nil
}

// finishWatchedRace runs the thread of the second access, in every way, until the run has a race.
func (s *stepper) finishWatchedRace(run []exactStep, at []byte, racer system.Label) ([]exactStep, []int, error) {
	type branch struct {
		run []exactStep
		at  []byte
	}
	for queue := []branch{{run, at}}; len(queue) > 0 && len(queue[0].run) <= len(run)+maxMerged; queue = queue[1:] {
		steps, err := s.stepsOf(queue[0].at, racer)
		if err != nil {
			return nil, nil, err
		}
		for _, step := range steps {
			longer := append(slices.Clip(queue[0].run), step)
			if first, second, found := firstRace(longer); found {
				return longer[:second+1], []int{first, second}, nil
			}
			if !step.blocks {
				queue = append(queue, branch{longer, step.to})
			}
		}
	}
	return nil, nil, errNoReplay
}

// stepsOf returns the steps and the blocked attempts by which a move's thread can go on in its call.
func (s *stepper) stepsOf(state []byte, move system.Label) ([]exactStep, error) {
	steps, _, err := s.successors(state)
	for _, attempt := range s.attempts {
		attempt.to = state
		for id := range s.m.objectMark {
			attempt.relocation.origins = append(attempt.relocation.origins, id)
		}
		steps = append(steps, attempt)
	}
	return slices.DeleteFunc(steps, func(step exactStep) bool { return !continues(step, move) || step.to == nil }), err
}

// withRun returns an error about marks with a shortest run that shows it.
func (s *stepper) withRun(err *system.ModelError) error {
	exact := s.unreduced()
	states, _, _ := exact.initial() // the search has had them
	var wrong markError
	start, path := exact.shortest(states, func(exactStep) bool { return true },
		func(_ []byte, _ [][2]system.Label, err error) bool { return errors.As(err, &wrong) })
	if start == nil {
		return err
	}
	culprit := exact.m.index
	for _, step := range exact.describe(start, path).Steps {
		at := system.Position{File: step.Position.File, Line: step.Position.Line}
		line := fmt.Sprintf("%-4s %s: %s", s.system.ThreadName(int(step.Thread)), at, step.Action)
		if step.Events.Has(system.Observed) && !step.Events.Has(system.Returned) {
			line += fmt.Sprintf(" (observed with %s)", s.m.Alphabet.Output(step.Output))
		}
		wrong.Run = append(wrong.Run, line)
	}
	wrong.Run = append(wrong.Run, fmt.Sprintf("%-4s goes on to %s", s.system.ThreadName(culprit), wrong.Position))
	wrong.Stack = nil
	return wrong.ModelError
}
