package vm

// This file looks at an expanded state for data races and hangs.

import (
	"math"

	"github.com/linrefine/linrefine/internal/system"
)

// races appends the pairs of moves with conflicting accesses, not both atomic.
// A move that only reads comes first, since it leaves the other enabled.
func (s *stepper) races(pairs [][2]system.Label) [][2]system.Label {
	for i, a := range s.accesses {
		if a.atomic {
			continue
		}
		for j, b := range s.accesses {
			if !b.atomic && j < i || !a.races(b.access) {
				continue
			}
			pair := [2]system.Label{s.out.Moves[a.move].Label, s.out.Moves[b.move].Label}
			if pair[0].Thread == pair[1].Thread && a.twin {
				pair[1].Thread++
			}
			if a.write && !b.write {
				pair[0], pair[1] = pair[1], pair[0]
			}
			if pair[0].Thread != pair[1].Thread && s.concurrent(int(pair[0].Thread), int(pair[1].Thread)) {
				pairs = append(pairs, pair)
			}
		}
	}
	return pairs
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
		if m.undo(); result == returned {
			return true
		}
	}
	return false
}
