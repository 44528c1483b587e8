package vm

// This file holds the specification whose goroutines come to rest between calls.
//
// An object that is its own specification runs each call atomically, but its
// goroutines go on as they please. A call can thus overtake a goroutine and lose
// a wake-up in the specification too, and the hang would excuse itself.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// maxRestless bounds the states that are searched for one at rest.
const maxRestless = 1 << 14

// A restedSpec has the states of its Spec, but reaches only those at rest.
type restedSpec struct {
	*Spec
	rests map[system.SpecState][]system.SpecState // guarded by Spec.mu
}

// Rested implements system.Restful.
func (s *Spec) Rested() system.Spec {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if !s.restless {
		return nil
	}
	return restedSpec{s, map[system.SpecState][]system.SpecState{}}
}

// Initial implements system.Spec.
func (s restedSpec) Initial() ([]system.SpecState, error) {
	initial, err := s.Spec.Initial()
	if err != nil {
		return nil, err
	}
	var all []system.SpecState
	for _, state := range initial {
		rests, err := s.rest(state)
		if err != nil {
			return nil, err
		}
		all = append(all, rests...)
	}
	slices.Sort(all)
	return slices.Compact(all), nil
}

// Apply implements system.Spec.
func (s restedSpec) Apply(state system.SpecState, call system.CallID, thread int) (*system.Effect, error) {
	effect, err := s.Spec.Apply(state, call, thread)
	if err != nil {
		return nil, err
	}
	// The states that this leaves out come to no rest that the others do not.
	s.mu.Lock()
	earliest, err := s.earliestResults(effect.Results)
	s.mu.Unlock()
	if err != nil {
		return nil, err
	}
	rested := *effect
	rested.Results = nil
	for _, result := range earliest {
		rests, err := s.rest(result.Next)
		if err != nil {
			return nil, err
		}
		for _, next := range rests {
			result.Next = next
			if !slices.Contains(rested.Results, result) {
				rested.Results = append(rested.Results, result)
			}
		}
	}
	return &rested, nil
}

// rest returns the states at rest that the goroutines can reach from a state.
// If they never rest, it returns the state itself.
func (s restedSpec) rest(state system.SpecState) ([]system.SpecState, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if state < s.first {
		return nil, system.ErrRevised
	}
	if known, ok := s.rests[state]; ok {
		return known, nil
	}
	states, err := s.machine.restingStates(s.states[state])
	if err != nil {
		return nil, s.refreshAfter(err)
	}
	var rests []system.SpecState
	for _, resting := range states {
		rests = append(rests, s.intern(resting))
	}
	if rests == nil {
		rests = append(rests, state)
	}
	s.rests[state] = rests
	return rests, nil
}

// restingStates runs the goroutines in every way, and returns the states in which
// none can step. It returns none if there are too many ways.
func (m *machine) restingStates(start []byte) (resting [][]byte, err error) {
	seen := map[string]bool{string(start): true}
	for work := [][]byte{start}; len(work) > 0; work = work[1:] {
		if len(seen) > maxRestless {
			return nil, nil
		}
		m.decode(work[0])
		m.fuel = maxFuel
		atRest := true
		for _, index := range m.runnable() {
			for range m.eachRun {
				result := m.runMove(index)
				atRest = atRest && result == blocked
				switch result {
				case failed:
					return nil, m.err
				case blocked, doomed:
					continue
				case returned:
					m.t.reset()
				}
				if next := m.encode(nil, m.inOrder(), nil); !seen[string(next)] {
					seen[string(next)] = true
					work = append(work, next)
				}
			}
		}
		if atRest {
			resting = append(resting, work[0])
		}
	}
	return resting, nil
}
