package search

// This file judges an expanded pair for data races, hangs and leaks, as
// docs/semantics.md defines them.

import (
	"maps"
	"slices"
	"sync"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
)

// A callSet collects calls from all workers.
type callSet struct {
	mu    sync.Mutex
	calls map[system.CallID]bool
}

func (c *callSet) addPending(threads []system.Thread) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.calls == nil {
		c.calls = map[system.CallID]bool{}
	}
	for _, t := range threads {
		if t.Pending {
			c.calls[t.Call] = true
		}
	}
}

func (c *callSet) sorted() []system.CallID { return slices.Sorted(maps.Keys(c.calls)) }

// suspicious reports whether the pair just expanded may show a hazard.
func (w *walker) suspicious() bool {
	return len(w.expansion.Races) > 0 || w.expansion.MayHang || w.expansion.Leaked != 0
}

// hazards returns those of the wanted hazards that the pair just expanded shows.
func (w *walker) hazards(state []byte, set possible.Set, wanted Findings) (found Findings, err error) {
	wanted &= w.Wanted
	if wanted&Race != 0 {
		w.race, err = w.unexcusedRace(set)
		if err != nil {
			return 0, err
		}
		if w.race != nil {
			found |= Race
		}
	}
	if wanted&Leak != 0 && w.expansion.Leaked != 0 {
		aborted, err := w.Table.Aborted(set)
		if err != nil {
			return 0, err
		}
		if !aborted {
			found |= Leak
		}
	}
	if wanted&Hang != 0 && w.expansion.MayHang && w.hangBudget > 0 {
		hangs, err := w.hangs(state, set)
		if err != nil {
			return 0, err
		}
		if hangs {
			found |= Hang
		}
	}
	return found, nil
}

// unexcusedRace returns a race of the pair just expanded that does not come after
// a call which may have aborted the specification, or nil.
func (w *walker) unexcusedRace(set possible.Set) (_ *[2]system.Label, err error) {
	for _, race := range w.expansion.Races {
		if w.IgnoreHistories {
			return &race, nil
		}
		after := set
		for _, move := range race {
			move.Events &= system.Called
			if after, err = w.Table.After(after, move, 0); err != nil {
				return nil, err
			}
		}
		if aborted, err := w.Table.Aborted(after); !aborted {
			return &race, err
		}
	}
	return nil, nil
}

// outlookWork is what a search for further calls counts as, in states.
const outlookWork = 50

// hangs reports whether the pair just expanded is a hang.
func (w *walker) hangs(state []byte, set possible.Set) (bool, error) {
	w.endless = false
	excused, err := w.Table.MayWait(set)
	// A specification that is the object itself shares its deadlocks, so its excuse is not enough.
	doubted := w.Model.SelfSpec && w.hazardous != nil && !w.TrustWaits
	if err != nil || excused && !doubted {
		return false, err
	}
	stuck, outwaited, err := w.stuck(state)
	if err != nil || !stuck {
		return false, err
	}
	if !excused {
		if outwaited {
			w.timeless.addPending(w.expansion.Threads)
		}
		return !outwaited, nil
	}
	w.hangBudget -= outlookWork
	outlook, err := w.hazardous.Outlook(state, w.meter)
	if err != nil {
		return false, err
	}
	if outwaited && outlook != system.CouldEnd {
		w.timeless.addPending(w.expansion.Threads)
		return false, nil
	}
	w.waiting.addPending(w.expansion.Threads)
	if outlook == system.CannotTell {
		w.doubtful.addPending(w.expansion.Threads)
	}
	w.endless = outlook == system.NeverEnds
	return w.endless, w.meter.Interrupted()
}

// stuck reports whether, from the state just expanded, no schedule without a new
// call lets a pending call end. The calls that a scenario has left are not
// new, and time passes by itself. outwaited says that a call was still waiting for
// the clock when the search stopped moving that on, so the answer is not sure.
func (w *walker) stuck(state []byte) (stuck, outwaited bool, _ error) {
	scenario := w.Model.Settings.Scenario
	var seen explore.Store
	seen.Add(state)
	var stack []uint32
	reach := func(next []byte) {
		if id, fresh := seen.Add(next); fresh {
			stack = append(stack, id)
		}
	}
	for moves := w.expansion.Moves; ; moves = w.closure.Moves {
		for _, move := range moves {
			// A scenario has no symmetry, so its threads keep their numbers.
			ends := move.Events.Has(system.Returned) && (!scenario || w.expansion.Threads[move.Thread].Pending)
			switch {
			case move.Events.Has(system.Called) && !scenario:
			case ends, move.Events.Has(system.Panicked):
				return false, false, nil
			default:
				reach(move.Next)
			}
		}
		if timed, ok := w.stepper.(system.Timed); ok {
			later, waiting, err := timed.Later(state)
			if err != nil {
				return false, false, err
			}
			outwaited = outwaited || waiting
			if later != nil {
				reach(later)
			}
		}
		if len(stack) == 0 {
			return true, outwaited, nil
		}
		state = seen.Bytes(stack[len(stack)-1])
		stack = stack[:len(stack)-1]
		w.hangBudget--
		if w.hangBudget <= 0 {
			return false, false, nil
		}
		if err := w.stepper.Expand(state, &w.closure); err != nil {
			return false, false, err
		}
		if seen.Len()%256 == 0 {
			if err := w.meter.Check("looking for a hang", int64(seen.Len())); err != nil {
				return false, false, err
			}
		}
	}
}
