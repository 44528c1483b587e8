package vm

// This file picks the states that may be hung, so that a search need look closely at few.

import (
	"math"

	"github.com/linrefine/linrefine/internal/system"
)

// mayHang is false if a pending call is seen to return without a new call. It
// is false too if threads can step but none is going round a loop: were the
// state hung, a later one would show it.
func (s *stepper) mayHang() bool {
	stepping := false
	for i := range s.out.Moves {
		if events := s.out.Moves[i].Events; !events.Has(system.Called) {
			if events.Has(system.Returned | system.Panicked) {
				return false
			}
			stepping = true
		}
	}
	if !stepping {
		return true
	}
	return s.looped && !s.someReturnsAlone()
}

// someReturnsAlone runs each pending call by itself for a while, without
// encoding any state, and reports whether one of them returns.
func (s *stepper) someReturnsAlone() bool {
	const rounds = 128
	m := s.m
	defer func(was mode) { m.mode = was }(m.mode)
	m.mode = mode{solo: true}
	for index, t := range m.threads[:m.clients] {
		if t.status != running {
			continue
		}
		m.begin(index, math.MaxInt)
		m.firstChoices, m.rounds, m.threadID, m.fuel = true, m.patience()-rounds, index%s.threads, maxFuel
		result := m.run()
		m.undo()
		if result == returned {
			return true
		}
	}
	return false
}
