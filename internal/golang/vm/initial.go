package vm

// This file makes the initial states of a stepper: those after the constructor,
// or for a search of its races, those at its first step.

import "github.com/linrefine/linrefine/internal/system"

// Initial implements system.Stepper.
func (s *stepper) Initial() ([][]byte, error) {
	states, _, err := s.initial()
	return states, err
}

// initial returns the initial states, and how each has renumbered the threads.
func (s *stepper) initial() (states [][]byte, perms []system.Perm, err error) {
	for _, start := range s.starts {
		if s.constructing != nil {
			for _, blank := range s.m.image.blanks {
				moves, err := s.launch(s.withScripts(blank, start), s.m.startConstructor)
				if err != nil {
					return nil, nil, err
				}
				for _, move := range moves {
					states, perms = append(states, move.Next), append(perms, move.Perm)
				}
			}
			continue
		}
		for _, state := range s.m.image.initial {
			s.m.decode(state)
			copy(s.next, start)
			state, perm := s.encode(s.m, nil, false)
			states, perms = append(states, state), append(perms, perm)
		}
	}
	return states, perms, nil
}

// withScripts makes a state of the stepper from one before the constructor.
func (s *stepper) withScripts(blank []byte, scripts []uint32) []byte {
	m := s.m
	m.decode(blank)
	if box := m.Program.TypeAt(m.image.rootTag).Box; box != nil {
		m.root = m.alloc(box, int32(len(box.Words))) // so that the state can be described
	}
	state := make([]byte, s.ScriptBytes())
	for t, script := range scripts {
		s.put(state, t, script)
	}
	state = m.encode(state, m.inOrder(), nil)
	if s.watching {
		state = appendWatch(state, nil)
	}
	return state
}

// launch returns the moves in which a new goroutine, whose frame start makes, runs up to its first step.
func (s *stepper) launch(state []byte, start func() stop) ([]system.Move, error) {
	m := s.m
	s.load(state)
	s.beginExpansion(new(system.Expansion))
	index := m.freeSlot()
	if index >= m.clients+maxGoroutines {
		return nil, &system.LimitError{Reason: "there is no room for one more goroutine"}
	}
	m.mark()
	m.source.threads = m.source.threads[:0] // they no longer match m.threads
	copy(s.next, s.left)
	m.threadID, m.fuel = -1, maxFuel
	for range m.eachRun {
		m.begin(index, 1)
		m.steps = 1
		result := start()
		if result == going {
			result = s.finish(m, m.run())
		}
		if err := s.conclude(m, result); err != nil {
			return nil, err
		}
	}
	return s.out.Moves, nil
}
