package historyspecs

// This file holds the collections that keep their values in a row: queues of
// every kind, the stack and the deque.

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/specs"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/historycheck"
	"github.com/linrefine/linrefine/lin/internal/historysearch"
	"github.com/linrefine/linrefine/lin/internal/monitors"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// An action is what an operation does to a collection.
type action uint8

const (
	inserts action = iota
	removes
	peeks
	counts
	testsEmpty
)

// A role is the meaning of one operation of a collection.
type role struct {
	action action
	front  bool // it works at the front, and not at the back
	waits  bool // for room or for a value, where another call would report that there is none
}

// roleOf returns the role of an operation, given where the collection's plain removal takes its value.
func roleOf(op string, d monitors.Discipline) role {
	switch op {
	case "push-front":
		return role{action: inserts, front: true}
	case "put":
		return role{action: inserts, waits: true}
	case "dequeue", "poll", "pop-front":
		return role{action: removes, front: true}
	case "take":
		return role{action: removes, front: true, waits: true}
	case "pop", "pop-back":
		return role{action: removes}
	case "peek", "peek-front":
		return role{action: peeks, front: d != monitors.Stack}
	case "peek-back":
		return role{action: peeks}
	case "size":
		return role{action: counts}
	case "is-empty":
		return role{action: testsEmpty}
	}
	return role{action: inserts}
}

// A collection's state lists the numbers of its values, front first. A stack's
// top is its back. A priority queue is sorted, and its values are numbered in their order.
type collection struct {
	*history
	discipline monitors.Discipline
	roles      []role           // by operation
	values     []recorded.Value // by number
	start      []int32

	// uses holds, by ID, the value that a call inserts, or else its result:
	// a value, monitors.None for none, a count, or 1 for true and 0 for false.
	uses    []monitors.Use
	refused []bool // by ID: the insertion reported that the collection was full

	numbering monitors.Numbering // scratch for the monitors
}

// collectionOf returns a collection with these operations, and those that every collection has.
func collectionOf(d monitors.Discipline, operations ...string) builtin {
	return builtin{
		compile:    func(h *history) error { return compileCollection(h, d) },
		operations: append(operations, "size", "is-empty"),
	}
}

func compileCollection(h *history, d monitors.Discipline) error {
	m := &collection{history: h, discipline: d}
	m.uses, m.refused = make([]monitors.Use, len(h.calls)), make([]bool, len(h.calls))
	for _, op := range h.operations {
		m.roles = append(m.roles, roleOf(op.name, d))
	}
	if err := m.readValues(); err != nil {
		return err
	}
	object := &historycheck.Spec[[]int32]{Machine: m, Shortcuts: m.shortcuts()}
	h.subject.Object = func(int) historycheck.Object { return object }
	h.describeWith(func(id int32) ([]string, system.Output) {
		if m.uses[id].Insert {
			return h.texts(h.calls[id].in), m.output(id, m.recordedResult(id))
		}
		return nil, h.texts(h.calls[id].out)
	})
	_, err := h.splitByKey()
	return err
}

func (m *collection) role(id int32) role { return m.roles[m.calls[id].op] }

// mayRefuse reports whether an insertion answers whether there was room.
func (m *collection) mayRefuse(id int32) bool {
	return m.choice.Bound != specs.NoCapacity && !m.role(id).waits
}

// readValues numbers the values, and fills in start, uses and refused.
func (m *collection) readValues() error {
	initial, err := m.initialElements()
	switch capacity := m.choice.Capacity; {
	case err != nil:
		return err
	case slices.Contains(initial, recorded.Nil):
		return m.badInitial("a list without nil")
	case capacity > 0 && len(initial) > capacity:
		return m.badInitial("a list within its capacity")
	}
	var values numbers
	for _, v := range initial {
		m.start = append(m.start, values.of(v))
	}
	// Insertions go first, to know whether the word "empty" is a value.
	for _, c := range m.subject.Calls {
		if m.role(c.ID).action == inserts {
			if err := m.readInsertion(c, &values); err != nil {
				return err
			}
		}
	}
	inserted := int32(len(values.values))
	for _, c := range m.subject.Calls {
		if m.role(c.ID).action != inserts {
			if m.uses[c.ID].Value, err = m.readResult(c, &values, inserted); err != nil {
				return err
			}
		}
	}
	m.values = values.values
	if m.discipline == monitors.Priority {
		m.renumberInOrder(&values)
	}
	return nil
}

func (m *collection) readInsertion(c span.Call, values *numbers) error {
	call := m.calls[c.ID]
	m.refused[c.ID] = m.mayRefuse(c.ID) && !c.Pending() && call.out == recorded.False
	switch {
	case call.in == recorded.Nil:
		const message = "%s has no value; nil is the result of a removal that finds nothing"
		return m.Errorf(m.Operations[c.ID].Line, message, m.nameOf(c.ID))
	case m.refused[c.ID] && call.in == recorded.False:
		const message = "%s of false completes with false, which may be its value or mean full; write true if it had room"
		return m.Errorf(m.Operations[c.ID].EndLine, message, m.nameOf(c.ID))
	case !m.refused[c.ID]:
		if _, err := m.argument(c); err != nil {
			return err
		}
	}
	m.uses[c.ID] = monitors.Use{Value: values.of(call.in), Insert: true}
	return nil
}

// readResult returns the result of a call that is no insertion, as uses holds
// it. The values that were ever inserted have the numbers below inserted.
func (m *collection) readResult(c span.Call, values *numbers, inserted int32) (int32, error) {
	out := m.calls[c.ID].out
	bad := func(want string) error {
		const message = "%s completes with %s; want %s"
		return m.Errorf(m.Operations[c.ID].EndLine, message, m.nameOf(c.ID), m.Values.Format(out), want)
	}
	switch action := m.role(c.ID).action; {
	case c.Pending():
		return monitors.None, nil
	case action == counts:
		n, ok := out.Int()
		if !ok || n < 0 || n > math.MaxInt32 {
			return 0, bad("a count")
		}
		return int32(n), nil
	case action == testsEmpty:
		if m.Values.Kind(out) != recorded.KindBool {
			return 0, bad("true or false")
		}
		return oneIf(out == recorded.True), nil
	case out == recorded.Nil:
		return monitors.None, nil
	}
	n := values.of(out)
	if n >= inserted && strings.EqualFold(m.Values.Text(out), "empty") { // as the papers write nil
		return monitors.None, nil
	}
	return n, nil
}

func oneIf(condition bool) int32 {
	if condition {
		return 1
	}
	return 0
}

// renumberInOrder gives the values of a priority queue their ranks as numbers.
func (m *collection) renumberInOrder(values *numbers) {
	m.values = slices.SortedFunc(slices.Values(values.values), m.Values.Compare)
	ranks := make([]int32, len(m.values))
	for rank, v := range m.values {
		ranks[values.of(v)] = int32(rank)
	}
	for _, c := range m.subject.Calls {
		action := m.role(c.ID).action
		if u := &m.uses[c.ID]; action != counts && action != testsEmpty && u.Value != monitors.None {
			u.Value = ranks[u.Value]
		}
	}
	for i, n := range m.start {
		m.start[i] = ranks[n]
	}
	slices.Sort(m.start)
}

func (m *collection) Initial() [][]int32      { return [][]int32{m.start} }
func (m *collection) Equal(a, b []int32) bool { return slices.Equal(a, b) }
func (m *collection) Hash(s []int32) uint64   { return hashRow(s) }

// apply returns the state after a call and the call's result, or false if it must
// wait. The result of an insertion is whether there was room; see uses for the others.
func (m *collection) apply(s []int32, id int32) (next []int32, result int32, returns bool) {
	r := m.role(id)
	switch r.action {
	case inserts:
		if m.choice.Capacity > 0 && len(s) == m.choice.Capacity {
			return s, 0, !r.waits
		}
		value, at := m.uses[id].Value, len(s)
		if r.front {
			at = 0
		} else if m.discipline == monitors.Priority {
			at, _ = slices.BinarySearch(s, value)
		}
		return slices.Concat(s[:at], []int32{value}, s[at:]), 1, true
	case counts:
		return s, int32(len(s)), true
	case testsEmpty:
		return s, oneIf(len(s) == 0), true
	}
	value, rest := takeEnd(s, r.front)
	if r.action == peeks {
		rest = s
	}
	return rest, value, value != monitors.None || !r.waits
}

// takeEnd returns the value at one end of a state, or monitors.None, and the rest.
func takeEnd(s []int32, front bool) (value int32, rest []int32) {
	switch {
	case len(s) == 0:
		return monitors.None, s
	case front:
		return s[0], s[1:]
	}
	return s[len(s)-1], s[:len(s)-1]
}

// recordedResult returns the result that apply must give for a completed call.
func (m *collection) recordedResult(id int32) int32 {
	if m.uses[id].Insert {
		return oneIf(!m.refused[id])
	}
	return m.uses[id].Value
}

func (m *collection) Step(s []int32, c span.Call, next [][]int32) [][]int32 {
	after, result, returns := m.apply(s, c.ID)
	if returns && (c.Pending() || result == m.recordedResult(c.ID)) {
		return append(next, after)
	}
	return next
}

func (m *collection) Traits(c span.Call) historysearch.Traits {
	u, action := m.uses[c.ID], m.role(c.ID).action
	refused := m.refused[c.ID] && !c.Pending()
	if c.Pending() && !u.Insert {
		u.Value = monitors.None // its result does not count
	}
	pure := action != inserts && action != removes || refused
	foundNothing := action == removes && !c.Pending() && u.Value == monitors.None
	return historysearch.Traits{
		Class:         int64(u.Value+2)<<8 | int64(m.calls[c.ID].op)<<1 | int64(oneIf(refused)),
		Pure:          pure || foundNothing,
		SameIfPending: u.Insert && !m.refused[c.ID],
	}
}

func (m *collection) Results(s []int32, id int32) []historycheck.Result[[]int32] {
	next, result, returns := m.apply(s, id)
	if !returns {
		return nil
	}
	return []historycheck.Result[[]int32]{{Next: next, Output: m.output(id, result)}}
}

// output shows a result of apply.
func (m *collection) output(id, result int32) system.Output {
	switch action := m.role(id).action; {
	case action == inserts && !m.mayRefuse(id):
		return nil
	case action == inserts, action == testsEmpty:
		return system.Output{strconv.FormatBool(result == 1)}
	case action == counts:
		return system.Output{strconv.Itoa(int(result))}
	}
	return system.Output{m.textOf(result)}
}

func (m *collection) textOf(value int32) string {
	if value == monitors.None {
		return "nil"
	}
	return m.Values.Format(m.values[value])
}

func (m *collection) Describe(s []int32) string {
	return listing("[", len(s), "]", func(i int) string { return m.textOf(s[i]) })
}
