package vm

// This file tells the user of runs that end before the bounds would suggest. A
// verdict says nothing of what lies beyond such an end.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// noteDeadEnd looks at an expanded state that has a pending call.
func (s *stepper) noteDeadEnd() {
	m := s.m
	inSetup := m.Stages > 0 && m.stage <= len(s.system.client.Setup) && m.threads[s.threads].status == running
	if m.Clock == nil && !inSetup {
		return
	}
	goesOn := func(move system.Move) bool {
		return !move.Events.Has(system.Called) || m.isClockThread(int(move.Thread))
	}
	if slices.ContainsFunc(s.out.Moves, goesOn) {
		return
	}
	if inSetup {
		m.notes.add("A call of --setup can wait for ever. In such a run the threads make no calls at all.")
	}
	if m.Clock == nil {
		return
	}
	m.begin(0, 1)
	defer m.undo()
	m.fuel = maxFuel
	if m.waitsForJump(m.threads) || m.clockSays("HasAlarms") {
		m.notes.add("Some runs end early, with a call waiting and no jump of the clock left. " +
			"Raise --ticks to follow them further.")
	}
}
