package vm

// This file looks at an expanded state for data races and hangs.

import (
	"math"

	"github.com/linrefine/linrefine/model/lts"
)

// racers looks for conflicting accesses, not both atomic, in two threads' moves.
func (s *stepper) racers() (a, b threadAccess, found bool) {
	for i, a := range s.accesses {
		if a.atomic {
			continue
		}
		for j, b := range s.accesses {
			if (b.atomic || j >= i) && (a.thread != b.thread || a.twin) && a.races(b.access) && s.concurrent(a.thread, b.thread) {
				return a, b, true
			}
		}
	}
	return a, b, false
}

// concurrent reports whether two threads can be in calls at once. Setup and final
// calls exclude those of the client's threads.
func (s *stepper) concurrent(a, b int) bool {
	return max(a, b) < s.threads || max(a, b) >= s.m.clients
}

// mayHang is false if a pending call is seen to return without a new call. It
// is false too if threads can step but none is going round a loop: were the
// state hung, a later one would show it.
func (s *stepper) mayHang() bool {
	stepping := false
	for i := range s.out.Moves {
		if events := s.out.Moves[i].Events; !events.Has(lts.Called) {
			if events.Has(lts.Returned | lts.Panicked) {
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
	const rounds = 16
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
		if m.undo(); result == returned {
			return true
		}
	}
	return false
}
