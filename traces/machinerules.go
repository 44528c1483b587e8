package traces

// This file holds the rules for a specification that is an explicit machine.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// machineRules keeps sets of states closed under stuttering steps.
type machineRules struct {
	states   []system.MachineState
	start    []int
	diverges map[int]bool // it can stutter for ever
	excusing map[int]bool // everything is allowed from it
}

func newMachineRules(m *system.Model) *machineRules {
	spec := m.Machines.Spec
	r := &machineRules{states: spec.States, start: spec.Initial, excusing: map[int]bool{}}
	if m.Impl == nil {
		// The implementation's first move shows its initial value, so this side starts a step early too.
		early := system.MachineState{Name: "start"}
		for _, s := range spec.Initial {
			early.Steps = append(early.Steps, system.MachineStep{To: s})
		}
		r.states, r.start = append(slices.Clip(spec.States), early), []int{len(spec.States)}
	}
	var all, aborting []int
	predecessors := map[int][]int{}
	for s, state := range spec.States {
		all = append(all, s)
		if state.Aborts {
			r.excusing[s], aborting = true, append(aborting, s)
		}
		for _, step := range state.Steps {
			predecessors[step.To] = append(predecessors[step.To], s)
		}
	}
	// Under AbortInitial, every state from which an abort can be reached excuses too.
	for i := 0; i < len(aborting) && m.Settings.Abort == system.AbortInitial; i++ {
		for _, s := range predecessors[aborting[i]] {
			if !r.excusing[s] {
				r.excusing[s], aborting = true, append(aborting, s)
			}
		}
	}
	r.diverges = endless(all, func(s int) (successors []int) {
		for _, step := range r.states[s].Steps {
			if r.stutters(s, step) && !step.Finitely {
				successors = append(successors, step.To)
			}
		}
		return successors
	})
	return r
}

func (r *machineRules) stutters(from int, step system.MachineStep) bool {
	return r.states[from].Value == r.states[step.To].Value
}

// thenStutter extends steps by any number of stuttering ones.
func (r *machineRules) thenStutter(steps []system.MachineStep) []system.Result {
	var results []system.Result
	seen := map[system.MachineStep]bool{}
	for i := 0; i < len(steps); i++ {
		step := steps[i]
		if seen[step] {
			continue
		}
		seen[step] = true
		results = append(results, system.Result{Next: system.SpecState(step.To), Finitely: step.Finitely})
		for _, next := range r.states[step.To].Steps {
			if r.stutters(step.To, next) {
				steps = append(steps, system.MachineStep{To: next.To, Finitely: step.Finitely || next.Finitely})
			}
		}
	}
	return results
}

func (r *machineRules) initial() (States, error) {
	var steps []system.MachineStep
	for _, s := range r.start {
		steps = append(steps, system.MachineStep{To: s})
	}
	var states []system.SpecState
	for _, result := range r.thenStutter(steps) {
		states = append(states, result.Next)
	}
	return setOf(states), nil
}

func (r *machineRules) successors(s system.SpecState, o Observation) ([]system.Result, error) {
	var steps []system.MachineStep
	for _, step := range r.states[s].Steps {
		if !r.stutters(int(s), step) && r.states[step.To].Value == o.Value {
			steps = append(steps, step)
		}
	}
	return r.thenStutter(steps), nil
}

func (r *machineRules) allowsAll(s system.SpecState) (bool, error) { return r.excusing[int(s)], nil }

// aborts is false since a machine aborts in a state, and not in a call.
func (r *machineRules) aborts(system.SpecState, system.CallID, int) (bool, error) { return false, nil }

func (r *machineRules) waits(s system.SpecState, _ []system.Thread) (bool, error) {
	return !slices.ContainsFunc(r.states[s].Steps, func(step system.MachineStep) bool { return !step.Finitely }), nil
}

func (r *machineRules) loops(s system.SpecState, _ []system.Thread) (bool, error) {
	return r.diverges[int(s)], nil
}

func (r *machineRules) offers(s system.SpecState, _ system.CallID, _ int) ([]Observation, error) {
	var offers []Observation
	for _, step := range r.states[s].Steps {
		if !r.stutters(int(s), step) {
			offers = append(offers, Observation{Value: r.states[step.To].Value})
		}
	}
	return offers, nil
}

func (r *machineRules) describe(s system.SpecState) string { return r.states[s].Name }
