package traces

// This file gives the traces and behaviours of a specification as a set. An
// abort ends its sequence in ⊥, which stands for every extension.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/sets"
	"github.com/linrefine/linrefine/internal/system"
)

func objectSource(m *system.Model, raw bool) (sets.Source, error) {
	spec, err := explore.NewSequential(m, false)
	if err != nil {
		return sets.Source{}, err
	}
	describe := func(state uint32) string { return m.Spec.Describe(spec.Spec(state)) }
	source := sets.Source{Describe: describe, Lassos: everyLasso, Extent: sets.ExtentOf(m)}
	for _, state := range spec.Initial() {
		arc := sets.Arc{To: state}
		if raw {
			arc.Letters = []string{describe(state)}
		}
		source.Initial = append(source.Initial, arc)
	}
	source.Arcs = func(state uint32) (arcs []sets.Arc, _ error) {
		calls, err := spec.Calls(state)
		for _, c := range calls {
			for i, r := range c.Results {
				letter := Observation{Call: c.Call, Output: r.Output, Thread: c.Thread}.Format(m)
				if raw {
					letter = describe(c.Next[i]) + " [" + letter + "]"
				}
				arcs = append(arcs, sets.Arc{Letters: []string{letter}, To: c.Next[i], Finitely: r.Finitely})
			}
		}
		return arcs, err
	}
	source.Ends = func(state uint32, _ bool) ([]sets.End, error) {
		ends := []sets.End{{Ending: sets.Stops}}
		calls, err := spec.Calls(state)
		for _, c := range calls {
			if c.Aborts {
				ends = append(ends, sets.End{Ending: sets.Aborts, Call: formatCall(m, c.Call, c.Thread)})
			}
			if c.Diverges {
				ends = append(ends, sets.End{Ending: sets.Diverges, Call: formatCall(m, c.Call, c.Thread)})
			}
		}
		return ends, err
	}
	return source, nil
}

func machineSource(machine *system.Machine, raw bool) sets.Source {
	letters := func(state int) []string {
		s := machine.States[state]
		if raw {
			return []string{s.Name + ": " + s.Value}
		}
		return []string{s.Value}
	}
	source := sets.Source{Lassos: everyLasso, Extent: sets.Finite, Values: true}
	for _, state := range machine.Initial {
		source.Initial = append(source.Initial, sets.Arc{Letters: letters(state), To: uint32(state)})
	}
	source.Describe = func(state uint32) string { return machine.States[state].Name }
	source.Arcs = func(state uint32) (arcs []sets.Arc, _ error) {
		for _, step := range machine.States[state].Steps {
			arc := sets.Arc{To: uint32(step.To), Finitely: step.Finitely}
			if raw || machine.States[step.To].Value != machine.States[state].Value {
				arc.Letters = letters(step.To)
			}
			arcs = append(arcs, arc)
		}
		return arcs, nil
	}
	source.Ends = func(state uint32, stutters bool) (ends []sets.End, _ error) {
		switch s := machine.States[state]; {
		case s.Aborts:
			ends = append(ends, sets.End{Ending: sets.Aborts})
		case !slices.ContainsFunc(s.Steps, func(step system.MachineStep) bool { return !step.Finitely }):
			ends = append(ends, sets.End{Ending: sets.Stops})
		}
		if stutters {
			ends = append(ends, sets.End{Ending: sets.Diverges})
		}
		return ends, nil
	}
	return source
}
