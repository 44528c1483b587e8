package testkit

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
)

type machineFile[V any] struct {
	Spec machine[V] `json:"spec"`
	Impl machine[V] `json:"impl"`
}

type machine[V any] struct {
	Initial []string      `json:"initial"`
	States  map[string]V  `json:"states"`
	Steps   []machineStep `json:"steps"`
	Aborts  []string      `json:"aborts,omitempty"`
}

type machineStep struct {
	From     string `json:"from"`
	To       string `json:"to"`
	Thread   int    `json:"thread,omitempty"`
	Finitely bool   `json:"finitely,omitempty"`
	Call     *inOut `json:"call,omitempty"`
	Return   *inOut `json:"return,omitempty"`
}

type inOut struct {
	In  int `json:"in,omitempty"`
	Out int `json:"out,omitempty"`
}

func (f machineFile[V]) text() []byte {
	text, err := json.MarshalIndent(f, "", " ")
	if err != nil {
		panic(err)
	}
	return text
}

type dice struct{ *rand.Rand }

func newDice(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 0x6c696e))} }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// Machines returns a small random machine file without events.
func Machines(seed uint64) []byte {
	d := newDice(seed)
	f := machineFile[int]{plainMachine(d), plainMachine(d)}
	if !d.oneIn(3) { // a variation on the specification is more often a refinement
		f.Impl = f.Spec
		f.Impl.Steps = slices.DeleteFunc(slices.Clone(f.Spec.Steps), func(machineStep) bool { return d.oneIn(8) })
		if d.oneIn(2) {
			f.Impl.Steps = append(f.Impl.Steps, plainStep(d, len(f.Impl.States)))
		}
	}
	for i := range f.Spec.Steps {
		f.Spec.Steps[i].Finitely = d.oneIn(5)
	}
	for i := range f.Impl.Steps {
		f.Impl.Steps[i].Thread = d.IntN(3)
	}
	return f.text()
}

func plainMachine(d dice) machine[int] {
	n := 1 + d.IntN(5)
	m := machine[int]{Initial: []string{"s0"}, States: map[string]int{"s0": 0}}
	for i := 1; i < n; i++ {
		m.States[fmt.Sprint("s", i)] = d.IntN(3)
	}
	for range n + d.IntN(n+2) {
		m.Steps = append(m.Steps, plainStep(d, n))
	}
	if d.oneIn(5) {
		m.Initial = append(m.Initial, plainStep(d, n).To)
	}
	if d.oneIn(5) {
		m.Aborts = []string{plainStep(d, n).To}
	}
	return m
}

func plainStep(d dice, states int) machineStep {
	return machineStep{From: fmt.Sprint("s", d.IntN(states)), To: fmt.Sprint("s", d.IntN(states))}
}

// An eventState is what a state of a random machine with events stands for.
type eventState struct {
	value inOut
	data  int
	calls [2]inOut // In is 0 for an idle thread, and Out until the call is observed
}

// EventMachines returns a small random machine file with call and return events.
func EventMachines(seed uint64) []byte {
	d := newDice(seed)
	threads, inputs, data, stalls := pick(d, 1, 2, 2), 1+d.IntN(2), 1+d.IntN(2), pick(d, 4, 30, 1000)
	impl := machine[inOut]{Initial: []string{"s0"}, States: map[string]inOut{}}
	states := []eventState{{}}
	var alone []machineStep // the steps with no overlap
	for i := 0; i < len(states); i++ {
		from := states[i]
		impl.States[fmt.Sprint("s", i)] = from.value
		for thread := range threads {
			for tries := 1 + d.IntN(2); tries > 0 && (i == 0 || !d.oneIn(stalls)); tries-- {
				to, step := eventStep(d, from, thread, inputs, d.oneIn(stalls))
				to.data = d.IntN(data)
				if !slices.Contains(states, to) {
					states = append(states, to)
				}
				step.From, step.To = fmt.Sprint("s", i), fmt.Sprint("s", slices.Index(states, to))
				impl.Steps = append(impl.Steps, step)
				if from.calls[1-thread].In == 0 {
					alone = append(alone, machineStep{From: step.From, To: step.To})
				}
			}
		}
		if i > 0 && d.oneIn(10*stalls) {
			impl.Aborts = append(impl.Aborts, fmt.Sprint("s", i))
		}
	}
	spec := machine[inOut]{Initial: impl.Initial, States: impl.States, Steps: alone}
	if d.oneIn(2) {
		spec = permissiveSpec(d, inputs)
	}
	for i, finitely := 0, d.oneIn(4); finitely && i < len(spec.Steps); i++ {
		spec.Steps[i].Finitely = d.oneIn(4)
	}
	return machineFile[inOut]{spec, impl}.text()
}

// eventStep lets a thread take the next step of its call, or stutter.
func eventStep(d dice, s eventState, thread, inputs int, stutter bool) (eventState, machineStep) {
	step, call := machineStep{Thread: thread + 1}, &s.calls[thread]
	switch {
	case call.In == 0:
		call.In = 1 + d.IntN(inputs)
		step.Call = &inOut{In: call.In}
	case stutter:
	case call.Out == 0:
		call.Out = 1 + d.IntN(2)
		if *call == s.value {
			call.Out = 3 - call.Out
		}
		s.value = *call
		if d.oneIn(2) {
			break
		}
		fallthrough
	default:
		step.Return, *call = &inOut{Out: call.Out}, inOut{}
	}
	return s, step
}

// permissiveSpec can go from almost any value to any other.
func permissiveSpec(d dice, inputs int) machine[inOut] {
	spec := machine[inOut]{Initial: []string{"a0"}, States: map[string]inOut{"a0": {}}}
	for i := range 2 * inputs {
		spec.States[fmt.Sprint("a", i+1)] = inOut{1 + i/2, 1 + i%2}
	}
	for from := range len(spec.States) {
		for to := 1; to < len(spec.States); to++ {
			if (from == to) == d.oneIn(12) {
				spec.Steps = append(spec.Steps, machineStep{From: fmt.Sprint("a", from), To: fmt.Sprint("a", to)})
			}
		}
	}
	return spec
}
