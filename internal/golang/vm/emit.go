package vm

// This file turns the end of a run into the moves of an expansion.

import (
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// conclude turns the end of a run into moves.
func (s *stepper) conclude(m *machine, result stop) error {
	switch result {
	case failed:
		return m.err
	case blocked:
		if m.hazards {
			s.noteAttempt(m)
		}
		return nil
	case checkpoint:
		return s.fromCheckpoints(m)
	}
	return s.emit(m)
}

// label says what m's run has done.
func (m *machine) label() system.Label {
	l := system.Label{Call: m.made, Output: m.output, Site: m.site, Thread: uint8(m.index), Events: m.events}
	if m.events.Has(system.Observed) && !m.events.Has(system.Returned) {
		l.Output = m.t.output
	}
	return l
}

// noteAttempt keeps the accesses of a step that blocked. It is no move, but a real
// thread would have looked, and that can race.
func (s *stepper) noteAttempt(m *machine) {
	by := m.label()
	by.Events = 0
	s.blocked |= 1 << m.index
	s.collectAccesses(m, by)
	if s.watch != nil {
		s.followWatch(m, by)
	}
	if s.describing {
		s.attempts = append(s.attempts, exactStep{Label: by, blocks: true, events: slices.Clone(m.orderedEvents())})
	}
}

// emit adds the moves for m's run.
func (s *stepper) emit(m *machine) error {
	by := m.label()
	if s.watching {
		s.addWatched(m, by)
	} else {
		s.add(m, by)
	}
	s.collectAccesses(m, by)
	s.looped = s.looped || m.looped && !m.events.Has(system.Called)
	if moves := len(s.out.Moves); moves > maxOutcomes || len(s.out.Buffer) > 1<<30 {
		m.exhausted(fmt.Sprintf("one state has %d successors; the likely cause is a choice in a loop", moves))
		return m.err
	}
	return nil
}

// add adds the move to m's state.
func (s *stepper) add(m *machine, by system.Label) {
	move, buf := system.Move{Label: by}, s.out.Buffer
	if !by.Events.Has(system.Panicked) {
		buf, move.Perm = s.encode(m, buf, true)
	}
	s.appendMove(m, move, buf)
}

// appendMove adds a move whose next state, if any, is what buf has beyond the expansion's buffer.
func (s *stepper) appendMove(m *machine, move system.Move, buf []byte) {
	d := detail{steps: m.steps}
	if start := len(s.out.Buffer); start < len(buf) {
		move.Next, s.out.Buffer = buf[start:len(buf):len(buf)], buf
		if s.describing {
			d.events, d.relocation = slices.Clone(m.orderedEvents()), m.relocation()
		}
	}
	s.out.Moves, s.details = append(s.out.Moves, move), append(s.details, d)
}
