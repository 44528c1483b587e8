package historyspecs

// This file holds the store of keys and values.

import (
	"hash/maphash"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/historycheck"
	"github.com/linrefine/linrefine/lin/internal/historysearch"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// The operations of kv that follow opRead and opWrite.
const (
	opAppend = iota + 2
	opDelete
)

// compileKV takes nil and "" for the same, so a delete is a put of nil. With no
// append, each key is a register of any values.
func compileKV(h *history) error {
	h.keyed = true
	empty, appends := h.Values.String(""), false
	orEmpty := func(v recorded.Value) recorded.Value {
		if v == recorded.Nil {
			return empty
		}
		return v
	}
	deletes := map[int32]bool{} // by ID
	for _, c := range h.subject.Calls {
		call := &h.calls[c.ID]
		if call.op == opRead {
			call.out = orEmpty(call.out)
			continue
		}
		if call.op == opDelete && !c.Pending() && h.Values.Kind(call.out) == recorded.KindBool {
			const message = "delete completes with %s, but has no result here; record nil, or give a Go file with --spec"
			return h.Errorf(h.Operations[c.ID].EndLine, message, h.Values.Format(call.out))
		}
		if _, err := h.argument(c); err != nil {
			return err
		}
		if call.op == opDelete {
			if call.in != recorded.Nil {
				return h.Errorf(h.Operations[c.ID].Line, "delete takes no value, but has %s", h.Values.Format(call.in))
			}
			deletes[c.ID] = true
			call.op = opWrite
		}
		call.in, call.out = orEmpty(call.in), recorded.Nil
		appends = appends || call.op == opAppend
	}
	initialOf := h.initialOf()
	initial := func(key recorded.Value) recorded.Value { return orEmpty(initialOf(key)) }
	var err error
	if appends {
		err = compileStrings(h, initial)
	} else {
		err = compileRegisters(h, initial)
	}
	h.describeWith(func(id int32) ([]string, system.Output) {
		if c := h.calls[id]; c.op != opRead {
			return h.texts(c.key, c.in), nil
		}
		return h.texts(h.calls[id].key), h.texts(h.calls[id].out)
	})
	describe := h.subject.Describe
	h.subject.Describe = func(id int32) historycheck.Description {
		d := describe(id)
		if deletes[id] {
			d.Call = system.Call{Op: h.operations[opDelete].name, Args: h.texts(h.calls[id].key)}
		}
		return d
	}
	return err
}

func compileStrings(h *history, initial func(key recorded.Value) recorded.Value) error {
	texts := make([]string, len(h.calls))
	for _, c := range h.subject.Calls {
		v, line := h.calls[c.ID].in, h.Operations[c.ID].Line
		if h.calls[c.ID].op == opRead {
			if c.Pending() {
				continue
			}
			v, line = h.calls[c.ID].out, h.Operations[c.ID].EndLine
		}
		if h.Values.Kind(v) != recorded.KindString {
			return h.Errorf(line, "the value is %s, but a history with append must have strings", h.Values.Format(v))
		}
		texts[c.ID] = h.Values.Text(v)
	}
	keys, err := h.splitByKey()
	for _, key := range keys {
		if h.Values.Kind(initial(key)) != recorded.KindString {
			return h.badInitial("a string, or a map of strings")
		}
	}
	h.subject.Object = func(part int) historycheck.Object {
		m := &text{history: h, texts: texts, start: h.Values.Text(initial(keys[part]))}
		quick := &seenText{text: m}
		for _, c := range h.subject.Parts[part] {
			if h.calls[c.ID].op == opRead && !c.Pending() {
				quick.seen = append(quick.seen, texts[c.ID])
			}
		}
		slices.Sort(quick.seen)
		quick.seen = slices.Compact(quick.seen)
		shortcuts := historycheck.Shortcuts{Support: m.support}
		return &historycheck.Spec[textState]{Machine: m, Quick: quick, Shortcuts: shortcuts}
	}
	return err
}

// A text is one key of a store of strings.
type text struct {
	*history
	texts []string // by ID: the argument, or the result of a get
	start string
}

type textState struct {
	value string
	// For a seenText, seen[from:to] are the results that start with value. If there are none, value is "".
	from, to int32
}

var textSeed = maphash.MakeSeed()

func (m *text) Initial() []textState        { return []textState{{value: m.start}} }
func (m *text) Hash(s textState) uint64     { return maphash.String(textSeed, s.value) }
func (m *text) Equal(a, b textState) bool   { return a.value == b.value }
func (m *text) Describe(s textState) string { return strconv.Quote(s.value) }

func (m *text) Step(s textState, c span.Call, next []textState) []textState {
	switch m.calls[c.ID].op {
	case opWrite:
		s.value = m.texts[c.ID]
	case opAppend:
		s.value += m.texts[c.ID]
	default:
		if !c.Pending() && s.value != m.texts[c.ID] {
			return next
		}
	}
	return append(next, s)
}

func (m *text) Traits(c span.Call) historysearch.Traits {
	if call := m.calls[c.ID]; call.op != opRead {
		return historysearch.Traits{Class: int64(call.in)<<2 | int64(call.op), SameIfPending: true}
	}
	return historysearch.Traits{Pure: true}
}

func (m *text) Results(s textState, id int32) []historycheck.Result[textState] {
	if m.calls[id].op == opRead {
		return []historycheck.Result[textState]{{Next: s, Output: system.Output{m.Describe(s)}}}
	}
	return []historycheck.Result[textState]{{Next: m.Step(s, span.Call{ID: id}, nil)[0]}}
}

// support keeps, with each get, the changes whose text occurs in its result.
func (m *text) support(base []span.Call, scope historycheck.Scope) *historycheck.Closure {
	if len(base) > 2048 { // it takes quadratic time
		return nil
	}
	sources := map[int32][]span.Call{}
	return &historycheck.Closure{
		Reason: "no other call can have supplied any text that they saw",
		Of: func(seeds []span.Call) []span.Call {
			kept := slices.Clone(seeds)
			for _, get := range seeds {
				if m.calls[get.ID].op != opRead || get.Pending() {
					continue
				}
				if _, ok := sources[get.ID]; !ok {
					sources[get.ID] = slices.DeleteFunc(slices.Clone(base), func(c span.Call) bool {
						return c.Start > get.End || !m.supplies(c, m.texts[get.ID])
					})
				}
				kept = append(kept, sources[get.ID]...)
			}
			return historycheck.Sorted(kept)
		},
	}
}

// supplies reports whether a call may have written a part of the result of a get.
func (m *text) supplies(c span.Call, result string) bool {
	switch m.calls[c.ID].op {
	case opWrite:
		return strings.HasPrefix(result, m.texts[c.ID])
	case opAppend:
		return strings.Contains(result, m.texts[c.ID])
	}
	return false
}

// A seenText is a text that does not tell apart the strings that start no
// result of a get: until the next put, no get can follow any of them. That
// spares a search the orders of appends that nobody saw.
type seenText struct {
	*text
	seen []string // the results of the gets, sorted
}

func (m *seenText) Initial() []textState { return []textState{m.put(m.start)} }

func (m *seenText) Hash(s textState) uint64 { return uint64(s.from)<<24 + uint64(len(s.value)) }

func (m *seenText) Equal(a, b textState) bool {
	return a.from == b.from && a.to == b.to && len(a.value) == len(b.value)
}

func (m *seenText) Describe(s textState) string {
	if s.from == s.to {
		return "a string that no get returns"
	}
	return m.text.Describe(s)
}

func (m *seenText) put(value string) textState {
	return m.extend(textState{to: int32(len(m.seen))}, value)
}

// extend appends to the value of a state, and narrows its range of results.
func (m *seenText) extend(s textState, suffix string) textState {
	seen, n := m.seen[s.from:s.to], len(s.value)
	from := sort.Search(len(seen), func(i int) bool { return seen[i][n:] >= suffix })
	count := sort.Search(len(seen)-from, func(i int) bool { return !strings.HasPrefix(seen[from+i][n:], suffix) })
	if count == 0 {
		return textState{}
	}
	return textState{seen[from][:n+len(suffix)], s.from + int32(from), s.from + int32(from+count)}
}

func (m *seenText) Step(s textState, c span.Call, next []textState) []textState {
	switch m.calls[c.ID].op {
	case opWrite:
		s = m.put(m.texts[c.ID])
	case opAppend:
		s = m.extend(s, m.texts[c.ID])
	default:
		if !c.Pending() && (s.from == s.to || s.value != m.texts[c.ID]) {
			return next
		}
	}
	return append(next, s)
}
