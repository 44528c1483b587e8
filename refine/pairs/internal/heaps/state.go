// Package heaps runs a specification on small heaps: those that a bounded number
// of calls can build from the initial one.
package heaps

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/linrefine/linrefine/refine/pairs/internal/lang"
)

// A value is a number, or from firstReference on the address of an object. An
// ID is the address of an object with no fields, so that IDs, like nodes, are
// all alike.
type value int64

const firstReference value = 1 << 48

func (v value) isReference() bool { return v >= firstReference }

// idHeader is the first word of an ID. That of a node is its struct's index.
const idHeader = -1

// A state is immutable once a step has made it.
type state struct {
	memory   []value   // the shared variables, then objects and the locals of calls
	elements []element // those of all arrays that are not 0
	calls    []call
	started  int
}

type element struct {
	array        int
	index, value value
}

type call struct {
	method *lang.Method
	done   *lang.Step // nil before the first
	frame  int        // where its ID is in memory; its locals follow
	serial int        // how many calls started before it
}

func (c call) finished() bool { return c.done != nil && c.done.Last() }

func (c call) nextSteps() []*lang.Step {
	if c.done == nil {
		return c.method.First
	}
	return c.done.Next
}

func (s *state) locals(c call) []value { return s.memory[c.frame+1:][:len(c.method.Locals)] }

func (s *state) clone() *state {
	const room = 8 // for what a step allocates
	memory := append(make([]value, 0, len(s.memory)+room), s.memory...)
	return &state{memory, s.elements, slices.Clone(s.calls), s.started}
}

func (s *state) allocate(header, fields int) value {
	address := firstReference + value(len(s.memory))
	s.memory = append(append(s.memory, value(header)), make([]value, fields)...)
	return address
}

// start returns the state with one more call, which has yet to take a step.
func (s *state) start(m *lang.Method, args []value) *state {
	t := s.clone()
	id := t.allocate(idHeader, 0)
	t.calls = append(t.calls, call{method: m, frame: len(t.memory), serial: t.started})
	t.memory = append(append(append(t.memory, id), args...), make([]value, len(m.Locals)-len(args))...)
	t.started++
	return t
}

// retired returns the state without its finished calls.
func (s *state) retired() *state {
	if !slices.ContainsFunc(s.calls, call.finished) {
		return s
	}
	return &state{s.memory, s.elements, slices.DeleteFunc(slices.Clone(s.calls), call.finished), s.started}
}

func (s *state) findElement(array int, index value) int {
	return slices.IndexFunc(s.elements, func(e element) bool { return e.array == array && e.index == index })
}

func (s *state) setElement(e element) {
	replaced := func(old element) bool { return old.array == e.array && old.index == e.index }
	s.elements = slices.DeleteFunc(slices.Clone(s.elements), replaced)
	if e.value != 0 {
		s.elements = append(s.elements, e)
	}
}

// A detail says what a key tells apart, beyond the shape of the reachable heap.
type detail uint8

const (
	liveOnly  detail = iota
	callOrder        // also which call is which
	allLocals        // also the locals that no later step uses
)

// An encoder writes states as keys. States with one key differ only in
// addresses, garbage, and what the detail leaves out.
type encoder struct {
	spec    *lang.Spec
	key     []byte
	numbers []int32 // by address, from 1
	objects []value // in the order met
	calls   []call
}

// encode returns a key that is valid until the next call.
func (e *encoder) encode(s *state, d detail) []byte {
	e.begin(s)
	e.calls = append(e.calls[:0], s.calls...)
	if d == liveOnly {
		slices.SortStableFunc(e.calls, func(a, b call) int { return a.done.Index - b.done.Index })
	}
	e.put(value(len(e.calls)))
	for _, c := range e.calls {
		e.put(value(c.done.Index))
		e.put(s.memory[c.frame])
		for slot, v := range s.locals(c) {
			if d == allLocals || c.done.Live[slot] {
				e.put(v)
			}
		}
	}
	e.shared(s)
	return e.key
}

// reachable lists the nodes of a type that the shared variables lead to.
func (e *encoder) reachable(s *state, typ *lang.Struct) []value {
	e.begin(s)
	e.shared(s)
	ofOtherType := func(v value) bool { return s.memory[v-firstReference] != value(typ.Index) }
	return slices.DeleteFunc(slices.Clone(e.objects), ofOtherType)
}

func (e *encoder) begin(s *state) {
	e.key, e.objects = e.key[:0], e.objects[:0]
	e.numbers = append(e.numbers[:0], make([]int32, len(s.memory))...)
}

// shared writes the shared variables and arrays, and all the objects met.
func (e *encoder) shared(s *state) {
	for _, v := range s.memory[:len(e.spec.Shared)] {
		e.put(v)
	}
	rank := func(v value) value {
		if v.isReference() && e.numbers[v-firstReference] != 0 {
			return firstReference/2 + value(e.numbers[v-firstReference])
		}
		return v
	}
	e.put(value(len(s.elements)))
	if len(s.elements) > 0 {
		for _, el := range slices.SortedFunc(slices.Values(s.elements), func(a, b element) int {
			return cmp.Or(a.array-b.array, cmp.Compare(rank(a.index), rank(b.index)))
		}) {
			e.put(value(el.array))
			e.put(el.index)
			e.put(el.value)
		}
	}
	for i := 0; i < len(e.objects); i++ {
		object := s.memory[e.objects[i]-firstReference:]
		e.put(object[0])
		if object[0] != idHeader {
			for _, v := range object[1:][:len(e.spec.Structs[object[0]].Fields)] {
				e.put(v)
			}
		}
	}
}

func (e *encoder) put(v value) {
	if !v.isReference() {
		e.key = binary.AppendVarint(e.key, 2*int64(v))
		return
	}
	number := &e.numbers[v-firstReference]
	if *number == 0 {
		e.objects = append(e.objects, v)
		*number = int32(len(e.objects))
	}
	e.key = binary.AppendVarint(e.key, 2*int64(*number)+1)
}
