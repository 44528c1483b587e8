package historyspecs

// This file holds the objects with two states: a mutex, and an element of a set.

import (
	"slices"
	"strconv"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/historycheck"
	"github.com/linrefine/linrefine/lin/internal/historysearch"
	"github.com/linrefine/linrefine/lin/internal/monitors"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// A switch is off (free, absent) or on (held, present).
const (
	off = 0
	on  = 1
)

// The operations of a switch, in the order of a mutex's and a set's.
const (
	opTurnOn = iota
	opTurnOff
	opTest
)

// An answer is what a call said: that it changed the switch, or found it on.
type answer uint8

const (
	yes answer = iota
	no
	silent
)

// A twoState is the machine of a switch.
type twoState struct {
	plain[int32]
	*history
	answers []answer // by ID
	start   int32
	names   [2]string // of the states
	waits   bool      // a call that cannot change the switch does not return
}

// object returns a copy of the machine that starts in a given state.
func (m twoState) object(start int32) historycheck.Object {
	m.start = start
	return &historycheck.Spec[int32]{Machine: &m, Shortcuts: historycheck.Shortcuts{
		Algorithm: "two states",
		Monitor: func(h []span.Call, _ bool, _ *span.Budget) (span.Result, error) {
			return monitors.Switch(h, m.access, start), nil
		},
	}}
}

func compileMutex(h *history) error {
	start := int32(off)
	switch h.Values.Text(h.initial) {
	case "nil", "false", "unlocked", "free":
	case "true", "locked", "held":
		start = on
	default:
		return h.badInitial("locked or unlocked")
	}
	for _, c := range h.subject.Calls {
		if h.calls[c.ID].out == recorded.False && !c.Pending() {
			const message = "%s is ok, but its value is false; record a call that had no effect as fail"
			return h.Errorf(h.Operations[c.ID].EndLine, message, h.nameOf(c.ID))
		}
	}
	m := twoState{history: h, names: [2]string{"unlocked", "locked"}, waits: true}
	m.answers = make([]answer, len(h.calls)) // all yes
	object := m.object(start)
	h.subject.Object = func(int) historycheck.Object { return object }
	h.describeWith(func(int32) ([]string, system.Output) { return nil, nil })
	_, err := h.splitByKey()
	return err
}

func compileSet(h *history) error {
	initial, err := h.initialElements()
	if err == nil && h.keyed {
		err = h.requireKeys()
	}
	if err != nil {
		return err
	}
	m := twoState{history: h, answers: make([]answer, len(h.calls)), names: [2]string{"absent", "present"}}
	for _, c := range h.subject.Calls {
		if h.calls[c.ID].in, m.answers[c.ID], err = h.elementAndAnswer(c); err != nil {
			return err
		}
	}
	var elements numbers
	for _, v := range initial {
		elements.of(v)
	}
	present := len(elements.values) // the initial elements have the numbers below this
	h.splitByElement(&elements)
	first := func(part int) call { return h.calls[h.subject.Parts[part][0].ID] }
	h.subject.PartName = func(part int) string {
		if c := first(part); h.keyed {
			return h.Values.Format(c.key) + " " + h.Values.Format(c.in)
		}
		return h.Values.Format(first(part).in)
	}
	objects := [2]historycheck.Object{m.object(off), m.object(on)}
	h.subject.Object = func(part int) historycheck.Object {
		if present > 0 && int(elements.of(first(part).in)) < present {
			return objects[on]
		}
		return objects[off]
	}
	h.describeWith(func(id int32) ([]string, system.Output) {
		if m.answers[id] == silent {
			return h.texts(h.calls[id].in), nil
		}
		return h.texts(h.calls[id].in), system.Output{strconv.FormatBool(m.answers[id] == yes)}
	})
	return nil
}

// splitByElement makes a part for each element of each key's set.
func (h *history) splitByElement(elements *numbers) {
	count := int32(0)
	var unkeyed []int32           // by element, 1 + its part; faster than a map
	keyed := map[[2]int32]int32{} // by key and element, 1 + its part
	var keys numbers
	h.subject.Split(func(c span.Call) int32 {
		element := elements.of(h.calls[c.ID].in)
		if !h.keyed {
			unkeyed = append(unkeyed, make([]int32, len(elements.values)-len(unkeyed))...)
			if unkeyed[element] == 0 {
				count++
				unkeyed[element] = count
			}
			return unkeyed[element] - 1
		}
		name := [2]int32{keys.of(h.calls[c.ID].key), element}
		if keyed[name] == 0 {
			count++
			keyed[name] = count
		}
		return keyed[name] - 1
	})
}

// elementAndAnswer reads a call on a set. The invocation has the element, or
// [element nil]. The completion has [element answer], or one of the two.
func (h *history) elementAndAnswer(c span.Call) (recorded.Value, answer, error) {
	call, op := h.calls[c.ID], &h.Operations[c.ID]
	answers := []recorded.Value{yes: recorded.True, no: recorded.False, silent: recorded.Nil}
	element := call.in
	repeated, result, paired := h.pair(call.out)
	first, second, ok := h.pair(element)
	if ok && slices.Contains(answers, second) && !(paired && repeated == element) {
		element = first
	}
	switch {
	case c.Pending():
		return element, silent, nil
	case paired && repeated == element:
	case call.out == element:
		result = recorded.Nil
	default:
		result = call.out
	}
	a := slices.Index(answers, result)
	if a < 0 || answer(a) == silent && call.op == opTest {
		return element, silent, h.Errorf(op.EndLine, "%s completes with %s; want [%s true] or [%[3]s false]",
			h.nameOf(c.ID), h.Values.Format(call.out), h.Values.Format(element))
	}
	return element, answer(a), nil
}

// access returns what a call does. A pending one matters only if it changes the switch.
func (m *twoState) access(c span.Call) monitors.Access {
	op, said := m.calls[c.ID].op, m.answers[c.ID]
	target := on - op // the state that opTurnOn or opTurnOff leaves
	switch {
	case op == opTest && c.Pending():
		return monitors.Access{Needs: monitors.None, Gives: monitors.None}
	case op == opTest:
		return monitors.Access{Needs: on - int32(said), Gives: monitors.None}
	case c.Pending() || said == yes:
		return monitors.Access{Needs: 1 - target, Gives: target}
	case said == no:
		return monitors.Access{Needs: target, Gives: monitors.None}
	default:
		return monitors.Access{Needs: monitors.None, Gives: target}
	}
}

func (m *twoState) Initial() []int32        { return []int32{m.start} }
func (m *twoState) Describe(s int32) string { return m.names[s] }

func (m *twoState) Step(s int32, c span.Call, next []int32) []int32 {
	return stepAccess(s, m.access(c), next)
}

func (m *twoState) Traits(c span.Call) historysearch.Traits {
	a := m.access(c)
	pure := a.Gives == monitors.None
	return historysearch.Traits{Class: classOf(a), Pure: pure, SameIfPending: m.answers[c.ID] != no}
}

func (m *twoState) Results(s int32, id int32) []historycheck.Result[int32] {
	op := m.calls[id].op
	r := historycheck.Result[int32]{Next: on - op, Output: system.Output{strconv.FormatBool(s != on-op)}}
	switch {
	case op == opTest:
		r = historycheck.Result[int32]{Next: s, Output: system.Output{strconv.FormatBool(s == on)}}
	case m.waits && s == r.Next:
		return nil
	case m.waits:
		r.Output = nil
	}
	return []historycheck.Result[int32]{r}
}
