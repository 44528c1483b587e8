package testkit

import (
	"encoding/json"
	"fmt"
	"slices"
)

// AbortingMachines returns a machine file like those of EventMachines, in which
// the implementation aborts in a state that has no steps, and in most
// states where a thread would otherwise be left without a step.
func AbortingMachines(seed uint64) []byte {
	var f machineFile[inOut]
	if err := json.Unmarshal(EventMachines(seed), &f); err != nil {
		panic(err)
	}
	d := newDice(seed)
	threads := 0
	for _, step := range f.Impl.Steps {
		threads = max(threads, step.Thread)
	}
	sink := fmt.Sprint("s", 1+d.IntN(min(3, len(f.Impl.States)-1))) // an early one, so that runs reach it
	f.Impl.Steps = slices.DeleteFunc(f.Impl.Steps, func(step machineStep) bool { return step.From == sink })
	f.Impl.Aborts = nil
	for i := range len(f.Impl.States) {
		state, stepping := fmt.Sprint("s", i), map[int]bool{}
		for _, step := range f.Impl.Steps {
			if step.From == state {
				stepping[step.Thread] = true
			}
		}
		if len(stepping) < threads && (state == sink || !d.oneIn(10)) { // a few stay blocked
			f.Impl.Aborts = append(f.Impl.Aborts, state)
		}
	}
	return f.text()
}
