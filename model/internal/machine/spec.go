package machine

import (
	"slices"
	"sync"

	"github.com/linrefine/linrefine/model/lts"
)

// A spec is the specification as an lts.Spec, after the paper's Definition 3:
// an operation is a step that does not stutter, with any stuttering before it.
type spec struct {
	machine  *machine
	system   *system
	finitely *lts.Position

	mu      sync.Mutex
	effects map[application]*lts.Effect
}

type application struct {
	state lts.SpecState
	call  lts.CallID
}

func newSpec(m *machine, s *system, finitely *lts.Position) *spec {
	return &spec{machine: m, system: s, finitely: finitely, effects: map[application]*lts.Effect{}}
}

func (s *spec) Initial() (states []lts.SpecState, _ error) {
	for _, state := range s.machine.initial {
		states = append(states, lts.SpecState(state))
	}
	return states, nil
}

func (s *spec) Apply(state lts.SpecState, call lts.CallID, _ int) (*lts.Effect, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	key := application{state, call}
	if s.effects[key] == nil {
		s.effects[key] = s.effect(int(state), call)
	}
	return s.effects[key], nil
}

func (s *spec) effect(start int, call lts.CallID) *lts.Effect {
	type place struct {
		state    int
		finitely bool // the way there has a step that is marked so
	}
	places := []place{{start, false}}
	numbers := map[place]uint32{places[0]: 0}
	var free [][]uint32 // by place: its stuttering steps that are not marked
	effect := &lts.Effect{}
	for i := 0; i < len(places); i++ {
		free = append(free, nil)
		for _, step := range s.machine.states[places[i].state].steps {
			next, target := place{step.to, places[i].finitely || step.finitely}, s.machine.states[step.to].value
			if !s.machine.stutters(step) {
				if s.system.shows(target, call) {
					effect.Results = addResult(effect.Results, lts.Result{Next: lts.SpecState(step.to), Output: s.system.outputOf(target), Finitely: next.finitely})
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
	lts.Components(len(places), []uint32{0}, func(buffer []uint32, p uint32) []uint32 { return append(buffer, free[p]...) }, func(component []uint32) {
		effect.Diverges = effect.Diverges || len(component) > 1 || slices.Contains(free[component[0]], component[0])
	})
	effect.Refused = !effect.Diverges && !slices.ContainsFunc(effect.Results, func(r lts.Result) bool { return !r.Finitely })
	return effect
}

// addResult keeps each result once, marked Finitely only if it always is.
func addResult(results []lts.Result, r lts.Result) []lts.Result {
	i := slices.IndexFunc(results, func(known lts.Result) bool { return known.Next == r.Next })
	if i < 0 {
		return append(results, r)
	}
	results[i].Finitely = results[i].Finitely && r.Finitely
	return results
}

func (s *spec) Describe(state lts.SpecState) string { return s.machine.states[state].name.text }

func (s *spec) UsesThread() bool { return false }

func (s *spec) Finitely() (lts.Position, bool) {
	if s.finitely == nil {
		return lts.Position{}, false
	}
	return *s.finitely, true
}
