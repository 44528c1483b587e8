package consistency

// This file states the two conditions for one history, by trying every order.
// It validates witnesses, and the search is tested against it, so on purpose it
// shares no code with the search.

import (
	"slices"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/system"
)

// Allows reports whether the condition allows a history, or, if panics, a run
// that has the history and then panics.
func (c Condition) Allows(m *system.Model, h histories.History, panics bool) (bool, error) {
	if !panics {
		if c == Quiescent && !quiescent(h) {
			return true, nil
		}
		if found, err := c.orders(m, h, false); found || err != nil {
			return found, err
		}
	}
	for n := 1; n <= len(h) && !m.SelfSpec; n++ {
		if found, err := c.orders(m, h[:n], true); found || err != nil {
			return found, err
		}
	}
	return false, nil
}

func quiescent(h histories.History) bool {
	return !slices.ContainsFunc(h.Operations(), histories.Operation.Pending)
}

// precedes reports whether the condition makes a take effect before b.
func (c Condition) precedes(m *system.Model, h histories.History, a, b histories.Operation) bool {
	if !a.Precedes(b) {
		return false
	}
	if c == Sequential {
		return a.Thread == b.Thread || isMain(m, a.Thread) || isMain(m, b.Thread) ||
			slices.ContainsFunc(h[a.Returned:b.Invoked], func(e histories.Event) bool { return isMain(m, e.Thread) })
	}
	for n := a.Returned + 1; n <= b.Invoked; n++ {
		if quiescent(h[:n]) {
			return true
		}
	}
	return false
}

// isMain reports whether a thread is the one that makes the setup and final calls.
// The clock's thread, which comes after it, is a thread like any other.
func isMain(m *system.Model, thread int) bool {
	return m.Settings.Staged && thread == m.Settings.Threads
}

// orders reports whether the specification can make the calls of h in an order
// that the condition permits: all that have returned and any that are pending,
// or, if untilAbort, as many as come before one that aborts.
func (c Condition) orders(m *system.Model, h histories.History, untilAbort bool) (bool, error) {
	type attempt struct {
		placed string
		state  system.SpecState
	}
	ops, tried := h.Operations(), map[attempt]bool{}
	placed := make([]byte, len(ops))
	unplaced := func(test func(histories.Operation) bool) bool {
		for i, op := range ops {
			if placed[i] == 0 && test(op) {
				return true
			}
		}
		return false
	}
	var extend func(system.SpecState) (bool, error)
	extend = func(s system.SpecState) (bool, error) {
		if !untilAbort && !unplaced(func(op histories.Operation) bool { return !op.Pending() }) {
			return true, nil
		}
		if tried[attempt{string(placed), s}] {
			return false, nil
		}
		tried[attempt{string(placed), s}] = true
		for i, op := range ops {
			if placed[i] == 1 || unplaced(func(other histories.Operation) bool { return c.precedes(m, h, other, op) }) {
				continue
			}
			effect, err := m.Spec.Apply(s, op.Call, op.Thread)
			if err != nil || untilAbort && effect.Aborts {
				return err == nil, err
			}
			placed[i] = 1
			for _, r := range effect.Results {
				if op.Pending() || r.Output == op.Output {
					if found, err := extend(r.Next); found || err != nil {
						return found, err
					}
				}
			}
			placed[i] = 0
		}
		return false, nil
	}
	initial, err := m.Spec.Initial()
	for _, s := range initial {
		if found, err := extend(s); found || err != nil {
			return found, err
		}
	}
	return false, err
}
