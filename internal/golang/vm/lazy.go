package vm

// This file holds the specification whose goroutines run no further than they must.
//
// When a call of a specification returns, its goroutines may have gone any
// distance, and each distance is another state. But they can also run at the start
// of the next call. So if the goroutines alone lead from one state to another, the
// first allows every history that the second does, and is the only one needed.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// A lazySpec has the histories of its Spec, with fewer states. A state that is
// left out may refuse a call that the one kept does not. So where there are
// goroutines, Effect.Refused says only that the call may be left waiting.
type lazySpec struct {
	*Spec
	effects map[*system.Effect]*system.Effect // by those of the Spec; guarded by Spec.mu
}

// Lazy implements system.Restful.
func (s *Spec) Lazy() system.Spec { return lazySpec{s, map[*system.Effect]*system.Effect{}} }

// Initial implements system.Spec.
func (s lazySpec) Initial() ([]system.SpecState, error) {
	initial, err := s.Spec.Initial()
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.earliest(initial)
}

// Apply implements system.Spec.
func (s lazySpec) Apply(state system.SpecState, call system.CallID, thread int) (*system.Effect, error) {
	whole, err := s.Spec.Apply(state, call, thread)
	if err != nil {
		return nil, err
	}
	s.mu.RLock()
	restless, known := s.restless, s.effects[whole]
	s.mu.RUnlock()
	if !restless {
		return whole, nil
	}
	if known != nil {
		return known, nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if state < s.first {
		return nil, system.ErrRevised
	}
	lazy := *whole
	lazy.Refused = whole.Refused || s.mayWait[whole]
	if lazy.Results, err = s.earliestResults(whole.Results); err != nil {
		return nil, err
	}
	s.effects[whole] = &lazy
	return &lazy, nil
}

// earliestResults keeps the earliest states among those that have the same output.
func (s *Spec) earliestResults(all []system.Result) ([]system.Result, error) {
	var kinds, kept []system.Result // a kind is a result without its state
	states := map[system.Result][]system.SpecState{}
	for _, result := range all {
		kind := system.Result{Output: result.Output, Finitely: result.Finitely}
		if states[kind] == nil {
			kinds = append(kinds, kind)
		}
		states[kind] = append(states[kind], result.Next)
	}
	for _, result := range kinds {
		earliest, err := s.earliest(states[result])
		if err != nil {
			return nil, err
		}
		for _, state := range earliest {
			result.Next = state
			kept = append(kept, result)
		}
	}
	return kept, nil
}

// earliest returns some of the states, from which the goroutines can reach all
// the others. The caller holds s.mu.
func (s *Spec) earliest(states []system.SpecState) ([]system.SpecState, error) {
	if len(states) < 2 || !s.restless {
		return states, nil
	}
	// rootOf has an entry for each of the states. It is the state that was being
	// followed when this one was reached, and a root's own until a later root reaches it.
	const unreached = ^system.SpecState(0)
	rootOf := map[system.SpecState]system.SpecState{}
	for _, state := range states {
		rootOf[state] = unreached
	}
	for _, root := range states {
		if rootOf[root] != unreached {
			continue
		}
		rootOf[root] = root
		for work := []system.SpecState{root}; len(work) > 0; work = work[1:] {
			later, err := s.later(work[0])
			if err != nil {
				return nil, err
			}
			for _, next := range later {
				was, among := rootOf[next]
				if among && was == unreached {
					work = append(work, next)
				}
				if among && (was == unreached || was == next) {
					rootOf[next] = root
				}
			}
		}
	}
	follows := func(state system.SpecState) bool { return rootOf[state] != state }
	return slices.DeleteFunc(slices.Clone(states), follows), nil
}

// later returns the states after one move of a goroutine.
func (s *Spec) later(state system.SpecState) ([]system.SpecState, error) {
	if state < s.first {
		return nil, system.ErrRevised
	}
	later, ok := s.laterStates[state]
	if ok {
		return later, nil
	}
	m := s.machine
	m.decode(s.states[state])
	m.fuel = maxFuel
	for _, index := range m.runnable() {
		for range m.eachRun {
			switch m.runMove(index) {
			case failed:
				return nil, s.refreshAfter(m.err)
			case blocked, doomed:
				continue
			case returned:
				m.t.reset()
			}
			if !m.finitely {
				later = append(later, s.intern(m.encodeSettled()))
			}
		}
	}
	s.laterStates[state] = later
	return later, nil
}
