package jsonmodel

import (
	"slices"
	"sync"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
)

// A spec is the specification as a system.Spec, after the paper's Definition 3:
// an operation is a step that does not stutter, with any stuttering before it.
type spec struct {
	machine  *machine
	impl     *implementation
	finitely *system.Position

	mu      sync.Mutex
	effects map[application]*system.Effect
}

type application struct {
	state system.SpecState
	call  system.CallID
}

func newSpec(m *machine, s *implementation, finitely *system.Position) *spec {
	return &spec{machine: m, impl: s, finitely: finitely, effects: map[application]*system.Effect{}}
}

func (s *spec) Initial() (states []system.SpecState, _ error) {
	for _, state := range s.machine.initial {
		states = append(states, system.SpecState(state))
	}
	return states, nil
}

func (s *spec) Apply(state system.SpecState, call system.CallID, _ int) (*system.Effect, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	key := application{state, call}
	if s.effects[key] == nil {
		s.effects[key] = s.effect(int(state), call)
	}
	return s.effects[key], nil
}

// effect follows the stuttering steps from a state, and collects the steps after
// them that show the call. The call diverges if the stuttering has a cycle that
// can be reached, and gone round, with no step that is marked "finitely".
func (s *spec) effect(start int, call system.CallID) *system.Effect {
	type place struct {
		state    int
		finitely bool // the way there has a step that is marked so
	}
	places := []place{{start, false}}
	numbers := map[place]uint32{places[0]: 0}
	var free [][]uint32 // by place: its stuttering steps that are not marked
	effect := &system.Effect{}
	for i := 0; i < len(places); i++ {
		free = append(free, nil)
		for _, step := range s.machine.states[places[i].state].steps {
			next := place{step.to, places[i].finitely || step.finitely}
			target := s.machine.states[step.to].value
			if !s.machine.stutters(step) {
				if s.impl.shows(target, call) {
					effect.Results = addResult(effect.Results, system.Result{
						Next: system.SpecState(step.to), Output: s.impl.outputOf(target), Finitely: next.finitely,
					})
				}
				continue
			}
			if _, seen := numbers[next]; !seen {
				numbers[next], places = uint32(len(places)), append(places, next)
			}
			if !next.finitely {
				free[i] = append(free[i], numbers[next])
			}
		}
	}
	successors := func(buffer []uint32, p uint32) []uint32 { return append(buffer, free[p]...) }
	explore.Components(len(places), []uint32{0}, successors, func(component []uint32) {
		effect.Diverges = effect.Diverges || len(component) > 1 || slices.Contains(free[component[0]], component[0])
	})
	returns := slices.ContainsFunc(effect.Results, func(r system.Result) bool { return !r.Finitely })
	effect.Refused = !effect.Diverges && !returns
	return effect
}

// addResult keeps each result once, marked Finitely only if it always is.
func addResult(results []system.Result, r system.Result) []system.Result {
	i := slices.IndexFunc(results, func(known system.Result) bool { return known.Next == r.Next })
	if i < 0 {
		return append(results, r)
	}
	results[i].Finitely = results[i].Finitely && r.Finitely
	return results
}

func (s *spec) Describe(state system.SpecState) string { return s.machine.states[state].name.text }

func (s *spec) UsesThread() bool { return false }

func (s *spec) Finitely() (system.Position, bool) {
	if s.finitely == nil {
		return system.Position{}, false
	}
	return *s.finitely, true
}
