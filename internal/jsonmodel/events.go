package jsonmodel

// This file gives calls and returns to a machine that has events, and checks
// that its histories and traces agree as the paper's Definition 4 asks.

import (
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

func (s *implementation) addEvents(spec *machine) error {
	s.events = true
	if err := s.readValues(spec); err != nil {
		return err
	}
	for _, moves := range s.moves {
		for i := range moves {
			if err := s.label(&moves[i]); err != nil {
				return err
			}
		}
	}
	for thread := range s.threads {
		if err := s.checkOrder(uint8(thread)); err != nil {
			return err
		}
	}
	return nil
}

// readValues checks the values of both sides, and writes them with every key.
func (s *implementation) readValues(spec *machine) error {
	const hint = `with call and return events a value is {"in": ..., "out": ...}, with "op" on both sides or neither`
	sides := []*machine{spec, s.impl}
	var op *value // some "op" that is not null
	var hasOp [2]bool
	for i, side := range sides {
		for _, state := range side.states {
			v := state.value
			if v.kind != kindObject && v.kind != kindNull {
				return s.file.errorAt(v.offset, hint, "the value of state %q is %s", state.name.text, v.kind)
			}
			for _, key := range v.keys {
				if !slices.Contains([]string{"op", "in", "out"}, key.text) {
					return s.file.errorAt(key.offset, hint, "the value of state %q has the key %q", state.name.text, key.text)
				}
			}
			if err := s.file.want(v.optional("op"), `"op"`, kindString); err != nil {
				return err
			}
			hasOp[i] = hasOp[i] || v.field("op") != nil
			if op == nil {
				op = v.optional("op")
			}
		}
	}
	s.usesOp = op != nil
	if s.usesOp && hasOp[0] != hasOp[1] {
		return s.file.errorAt(op.offset, hint, `only one side's values have "op"`)
	}
	for _, side := range sides {
		for i, state := range side.states {
			fields := map[string]string{
				"in":  state.value.optional("in").String(),
				"out": state.value.optional("out").String(),
			}
			if s.usesOp {
				fields["op"] = state.value.optional("op").String()
			}
			side.states[i].text = objectText(fields)
		}
	}
	for i, state := range s.impl.states {
		s.texts[i] = state.text
	}
	return s.checkStart(spec)
}

// checkStart checks that the specification cannot abort, and that all initial values are equal.
func (s *implementation) checkStart(spec *machine) error {
	for _, state := range spec.states {
		if state.aborts != nil {
			return s.file.errorAt(state.aborts.offset, `remove "aborts" from "spec", or the events from "impl"`,
				"with call and return events the specification cannot abort")
		}
	}
	first := spec.states[spec.initial[0]]
	for _, side := range []*machine{spec, s.impl} {
		for _, i := range side.initial {
			if state := side.states[i]; state.text != first.text {
				return s.file.errorAt(state.value.offset, "with call and return events all initial values must be equal",
					"the initial state %q has the value %s, but %q has %s",
					state.name.text, state.text, first.name.text, first.text)
			}
		}
	}
	return nil
}

// callOf reads a call from a "call" event or from a value.
func (s *implementation) callOf(v *value) system.Call {
	call := system.Call{Op: "op", Args: tuple(v.optional("in"))}
	if op := v.optional("op"); op != nil {
		call.Op = op.text
	} else if s.usesOp {
		call.Op = "⊥"
	}
	return call
}

func (s *implementation) outputOf(v *value) system.OutputID {
	return s.alphabet.OutputID(tuple(v.optional("out")))
}

func tuple(v *value) []string {
	if v == nil {
		return nil
	}
	return []string{v.String()}
}

// shows reports whether a value is an observation of a call.
func (s *implementation) shows(v *value, id system.CallID) bool {
	shown, call := s.callOf(v), s.alphabet.Call(id)
	return slices.Equal(shown.Args, call.Args) && (!s.usesOp || shown.Op == call.Op)
}

// label gives a move its events, call and output.
func (s *implementation) label(m *move) error {
	step := m.step
	if step == nil {
		return nil
	}
	if step.call != nil {
		m.events, m.call = system.Called, s.alphabet.CallID(s.callOf(step.call))
	}
	if step.ret != nil {
		m.events, m.output = m.events|system.Returned, s.outputOf(step.ret)
	}
	if !s.impl.stutters(step) {
		m.events, m.output = m.events|system.Observed, s.outputOf(s.impl.states[m.to].value)
	}
	if m.events != 0 && step.thread == nil {
		return s.file.errorAt(step.source.offset,
			`with call and return events, a step that calls, returns or changes the value needs a "thread"`,
			"the step names no thread")
	}
	return nil
}

// checkOrder checks that in every run each call of a thread is made, observed
// once and returned, in that order. It also notes the value of each observation.
func (s *implementation) checkOrder(thread uint8) error {
	type place struct {
		state  int
		thread system.Thread
	}
	type origin struct {
		place place
		move  *move
	}
	var queue []place
	origins := map[place]origin{}
	reach := func(p place, o origin) {
		if _, seen := origins[p]; !seen {
			origins[p], queue = o, append(queue, p)
		}
	}
	for _, state := range s.initial {
		reach(place{state: state}, origin{})
	}
	for ; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		for _, m := range s.moves[p.state] {
			if m.events.Has(system.Panicked) {
				continue
			}
			if m.thread != thread {
				reach(place{m.to, p.thread}, origin{p, &m})
				continue
			}
			if cause, hint := s.disorder(p.thread, m); cause != "" {
				err := &system.ModelError{Position: s.Position(m.site), Cause: s.threads[thread] + " " + cause, Hint: hint}
				for o := (origin{p, &m}); o.move != nil; o = origins[o.place] {
					err.Run = append(err.Run, s.describe(*o.move))
				}
				slices.Reverse(err.Run)
				return err
			}
			if m.events.Has(system.Observed) {
				s.values[observation{after(p.thread, m.only(system.Called)).Call, m.output}] = s.texts[m.to]
			}
			reach(place{m.to, after(p.thread, m)}, origin{p, &m})
		}
	}
	return nil
}

func (m move) only(events system.Events) move {
	m.events &= events
	return m
}

// disorder says what is wrong with a thread's move, if anything.
func (s *implementation) disorder(t system.Thread, m move) (cause, hint string) {
	if m.events.Has(system.Called) && t.Pending {
		return fmt.Sprintf("makes a call while its %s is pending", s.alphabet.Call(t.Call)),
			"a thread makes one call at a time"
	}
	t = after(t, m.only(system.Called))
	const once = "each call changes the value exactly once, between its call and its return"
	switch observed := m.events.Has(system.Observed); {
	case observed && !t.Pending:
		return "changes the value while it is in no call", once
	case observed && t.Observed:
		return fmt.Sprintf("changes the value a second time in %s", s.alphabet.Call(t.Call)), once
	case observed && !s.shows(s.impl.states[m.to].value, t.Call):
		return fmt.Sprintf("is in %s, but changes the value to %s", s.alphabet.Call(t.Call), s.texts[m.to]),
			`the "op" and "in" of the new value must be those of the call`
	}
	t = after(t, m.only(system.Observed))
	switch {
	case !m.events.Has(system.Returned):
	case !t.Pending:
		return "returns while it is in no call", `give an earlier step a "call"`
	case !t.Observed:
		return fmt.Sprintf("returns from %s, which has not changed the value", s.alphabet.Call(t.Call)),
			once + "; a step between equal values stutters"
	case t.Output != s.outputOf(m.step.ret):
		cause = fmt.Sprintf("returns %s from %s, which was observed with %s",
			s.alphabet.Output(s.outputOf(m.step.ret)), s.alphabet.Call(t.Call), s.alphabet.Output(t.Output))
		return cause, `the "out" of a return must be that of the value which its call set`
	}
	return "", ""
}

// domain returns the calls that the machine's steps make.
func (s *implementation) domain() []system.CallID {
	var calls []system.CallID
	for _, moves := range s.moves {
		for _, m := range moves {
			if m.events.Has(system.Called) {
				calls = append(calls, m.call)
			}
		}
	}
	slices.Sort(calls)
	return slices.Compact(calls)
}
