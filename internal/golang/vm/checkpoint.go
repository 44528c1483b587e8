package vm

// This file finishes a step whose thread-local code loops for long or makes
// choices in a loop. It searches the states at the loop's checkpoints, depth
// first. If one comes round again the step ends there, so that a loop that
// touches nothing shared is an endless run of steps.

import (
	"fmt"
	"slices"
)

// A suspended move waits at a checkpoint.
type suspended struct {
	// key is equal for moves that have the same futures. Inside an atomic block
	// those include its races, so the accesses so far are part of it.
	key     string
	state   []byte
	origins []int32
	move    move
}

func suspend(m *machine) suspended {
	m.encoder.untrimmed = m.hazards // the accesses so far have offsets
	state := m.encode(nil, m.inOrder(), nil)
	m.encoder.untrimmed = false
	s := suspended{key: string(state), state: state, origins: m.origins(), move: m.move}
	s.move.accesses, s.move.traced = slices.Clone(m.accesses), withoutRepeats(m.traced)
	if m.hazards && m.t.atomicFrom > 0 {
		slices.SortFunc(s.move.accesses, access.compare)
		s.move.accesses = slices.Compact(s.move.accesses)
		s.key = fmt.Sprint(s.move.accesses, s.move.traced, s.origins) + s.key
	}
	m.fuel -= len(s.key) / 8
	return s
}

// withoutRepeats keeps the events of a loop finite, by leaving the first and the
// last of equal ones. No other thread moves within a step, so the first decide what
// the thread learns and races with, and the last what it passes on. The events
// of a channel's buffer all stay, since each moves on to another slot.
func withoutRepeats(events []event) (kept []event) {
	last := map[event]int{}
	for i, e := range events {
		last[e] = i
	}
	for i, e := range events {
		if e.kind == sent || e.kind == received || i == last[e] || !slices.Contains(kept, e) {
			kept = append(kept, e)
		}
	}
	return kept
}

// restore decodes the state of a suspended move.
func (m *machine) restore(s suspended) {
	m.decode(s.state)
	for id, origin := range s.origins {
		m.objects[id].origin = origin
	}
}

// resume takes up the restored move again.
func (m *machine) resume(s suspended) {
	accesses := append(m.accesses[:0], s.move.accesses...)
	traced := append(m.traced[:0], s.move.traced...)
	m.move = s.move
	m.t, m.accesses, m.traced = m.edit(m.index), accesses, traced
	m.limit, m.chosen, m.rounds, m.choseInLoop = m.steps, 0, 0, false
}

// fromCheckpoints adds the moves that m's run, which has stopped at a checkpoint, can come to.
func (s *stepper) fromCheckpoints(m *machine) error {
	if s.aux == nil {
		s.aux = newMachine(m.Object, m.image, m.assumed, m.mode)
		s.aux.survey, s.aux.usages = m.survey, m.usages
	}
	aux := s.aux
	aux.threadID, aux.fuel = m.threadID, m.fuel
	type visit struct {
		suspended
		leaving bool
	}
	// onPath has every key seen, and is true while the search is below it. closed
	// has the keys at which a cycle has already ended the step.
	onPath, closed := map[string]bool{}, map[string]bool{}
	for stack := []visit{{suspended: suspend(m)}}; len(stack) > 0; {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		key := v.key
		active, seen := onPath[key]
		switch {
		case v.leaving:
			onPath[key] = false
		case active && !closed[key]:
			closed[key] = true
			if err := s.endAt(v.suspended); err != nil {
				return err
			}
		case !seen:
			if s.meter != nil {
				if err := s.meter.Interrupted(); err != nil {
					return err
				}
			}
			onPath[key] = true
			stack = append(stack, visit{suspended{key: key}, true})
			aux.restore(v.suspended)
			for range aux.eachRun {
				aux.resume(v.suspended)
				if result := s.finish(aux, aux.run()); result == checkpoint {
					stack = append(stack, visit{suspended: suspend(aux)})
				} else if err := s.conclude(aux, result); err != nil {
					return err
				}
			}
		}
	}
	m.fuel = aux.fuel
	return nil
}

// endAt ends the step at a checkpoint that is on a cycle.
func (s *stepper) endAt(at suspended) error {
	s.aux.restore(at)
	s.aux.resume(at)
	if t := s.aux.t; t.atomicFrom > 0 || t.ghostFrom > 0 {
		s.aux.fail("use model.Await to wait", "this loop can go on for ever inside what must be one step "+
			"(model.Atomic, model.Await or the arguments of model.Observe)")
		return s.aux.err
	}
	return s.emit(s.aux)
}
