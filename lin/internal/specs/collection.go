package specs

// This file holds the queue, the stack and the priority queue.

import (
	"container/heap"
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/lin/internal/direct"
	"github.com/linrefine/linrefine/lin/internal/general"
	"github.com/linrefine/linrefine/lin/internal/inquiry"
	"github.com/linrefine/linrefine/lin/internal/span"
	"github.com/linrefine/linrefine/model/lts"
)

const opInsert = 0

// A collection's state lists the numbers of its values: in order of insertion,
// or of priority. The values of a priority queue are numbered in their order.
type collection struct {
	*history
	discipline direct.Discipline
	values     []recorded.Value
	uses       []direct.Use // by ID
	start      []int32
	numbering  direct.Numbering
}

func compileCollection(d direct.Discipline) func(*history) error {
	return func(h *history) error {
		m := &collection{history: h, discipline: d, uses: make([]direct.Use, len(h.calls))}
		if err := m.readValues(); err != nil {
			return err
		}
		object := &inquiry.Spec[[]int32]{Machine: m, Shortcuts: inquiry.Shortcuts{
			Algorithm: strings.ReplaceAll(h.subject.Spec, "-", " ") + " with distinct values",
			Direct:    m.direct, Replay: m.replay, Support: m.support, Suppose: m.suppose,
		}}
		h.subject.Object = func(int) inquiry.Object { return object }
		h.describeWith(func(id int32) ([]string, lts.Output) {
			if c := h.calls[id]; c.op == opInsert {
				return h.texts(c.in), nil
			}
			return nil, h.texts(h.calls[id].out)
		})
		_, err := h.splitByKey()
		return err
	}
}

func (m *collection) readValues() error {
	initial, err := m.initialElements()
	if err != nil {
		return err
	}
	if slices.Contains(initial, recorded.Nil) {
		return m.badInitial("a list without nil")
	}
	var values numbers
	for _, v := range initial {
		m.start = append(m.start, values.of(v))
	}
	for _, c := range m.subject.Calls {
		if m.calls[c.ID].op != opInsert {
			continue
		}
		v, err := m.argument(c)
		if err != nil {
			return err
		}
		if v == recorded.Nil {
			return m.Errorf(m.Operations[c.ID].Line, "%s has no value; nil is the result of a removal that finds nothing", m.nameOf(c.ID))
		}
		m.uses[c.ID] = direct.Use{Value: values.of(v), Insert: true}
	}
	inserted := int32(len(values.values))
	for _, c := range m.subject.Calls {
		if call := m.calls[c.ID]; call.op != opInsert {
			m.uses[c.ID].Value = direct.None
			if c.Pending() || call.out == recorded.Nil {
				continue
			}
			if n := values.of(call.out); n < inserted || !strings.EqualFold(m.Values.Text(call.out), "empty") { // as the papers write it
				m.uses[c.ID].Value = n
			}
		}
	}
	if m.values = values.values; m.discipline == direct.Priority {
		m.values = slices.SortedFunc(slices.Values(values.values), m.Values.Compare)
		ranks := make([]int32, len(m.values))
		for rank, v := range m.values {
			ranks[values.of(v)] = int32(rank)
		}
		for _, c := range m.subject.Calls {
			if u := &m.uses[c.ID]; u.Value != direct.None {
				u.Value = ranks[u.Value]
			}
		}
		for i, n := range m.start {
			m.start[i] = ranks[n]
		}
		slices.Sort(m.start)
	}
	return nil
}

func (m *collection) use(c span.Call) direct.Use { return m.uses[c.ID] }

func (m *collection) direct(h []span.Call, ordered bool, budget *span.Budget) (span.Result, error) {
	return direct.Collection(m.discipline, h, m.use, m.start, ordered, &m.numbering, budget)
}

func (m *collection) Initial() [][]int32      { return [][]int32{m.start} }
func (m *collection) Equal(a, b []int32) bool { return slices.Equal(a, b) }

func (m *collection) Hash(s []int32) uint64 {
	hash := uint64(len(s))
	for _, v := range s {
		hash = (hash ^ hash>>32 ^ uint64(v)) * 0x9E3779B97F4A7C15
	}
	return hash
}

// remove returns the value that a removal takes, and what it leaves.
func (m *collection) remove(s []int32) (int32, []int32) {
	switch {
	case len(s) == 0:
		return direct.None, s
	case m.discipline == direct.Stack:
		return s[len(s)-1], s[:len(s)-1]
	}
	return s[0], s[1:]
}

func (m *collection) Step(s []int32, c span.Call, next [][]int32) [][]int32 {
	u := m.uses[c.ID]
	if u.Insert {
		at := len(s)
		if m.discipline == direct.Priority {
			at, _ = slices.BinarySearch(s, u.Value)
		}
		return append(next, slices.Concat(s[:at], []int32{u.Value}, s[at:]))
	}
	if value, rest := m.remove(s); c.Pending() || value == u.Value {
		return append(next, rest)
	}
	return next
}

func (m *collection) Traits(c span.Call) general.Traits {
	switch u := m.uses[c.ID]; {
	case u.Insert:
		return general.Traits{Class: 2*int64(u.Value) + 2, Mute: true}
	case c.Pending():
		return general.Traits{Class: 1}
	default:
		return general.Traits{Class: 2*int64(u.Value) + 3, Pure: u.Value == direct.None}
	}
}

func (m *collection) Results(s []int32, id int32) []inquiry.Result[[]int32] {
	if m.uses[id].Insert {
		return []inquiry.Result[[]int32]{{Next: m.Step(s, span.Call{ID: id}, nil)[0]}}
	}
	value, rest := m.remove(s)
	return []inquiry.Result[[]int32]{{Next: rest, Output: lts.Output{m.textOf(value)}}}
}

func (m *collection) textOf(value int32) string {
	if value == direct.None {
		return "nil"
	}
	return m.Values.Format(m.values[value])
}

func (m *collection) Describe(s []int32) string {
	return listing("[", len(s), "]", func(i int) string { return m.textOf(s[i]) })
}

// listing writes n elements between brackets, or the first and last few of many.
func listing(opening string, n int, closing string, element func(i int) string) string {
	const end = 4
	var texts []string
	for i := 0; i < n; i++ {
		if i == end && n > 2*end+1 {
			texts, i = append(texts, fmt.Sprintf("…%d more…", n-2*end)), n-end
		}
		texts = append(texts, element(i))
	}
	return opening + strings.Join(texts, " ") + closing
}

// replay runs the calls on one state, which it changes in place.
func (m *collection) replay(order []span.Call, visit func(int, string)) bool {
	s := leastFirst(slices.Clone(m.start))
	for i, c := range order {
		u, removed := m.uses[c.ID], int32(direct.None)
		switch heaped := m.discipline == direct.Priority; {
		case u.Insert:
			if s = append(s, u.Value); heaped {
				heap.Fix(&s, len(s)-1)
			}
		case heaped && len(s) > 0:
			removed, s[0], s = s[0], s[len(s)-1], s[:len(s)-1]
			heap.Fix(&s, 0)
		default:
			removed, s = m.remove(s)
		}
		switch {
		case !u.Insert && !c.Pending() && removed != u.Value:
			return false
		case visit == nil:
		case m.discipline != direct.Priority:
			visit(i, m.Describe(s))
		case len(s) <= 32:
			visit(i, m.Describe(slices.Sorted(slices.Values(s))))
		default:
			visit(i, fmt.Sprintf("[%s …%d more…]", m.textOf(s[0]), len(s)-1))
		}
	}
	return true
}

// leastFirst is a heap, for heap.Fix.
type leastFirst []int32

func (h *leastFirst) Len() int           { return len(*h) }
func (h *leastFirst) Less(i, j int) bool { return (*h)[i] < (*h)[j] }
func (h *leastFirst) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *leastFirst) Push(v any)         { *h = append(*h, v.(int32)) }

func (h *leastFirst) Pop() (v any) {
	v, *h = (*h)[len(*h)-1], (*h)[:len(*h)-1]
	return v
}

// support keeps all the calls on a value or none: a legal sequence stays legal
// without one of its values, and without any removal that found nothing. Of the
// pending removals it keeps the earliest, as many as there are values to take.
func (m *collection) support(base []span.Call, scope inquiry.Scope) *inquiry.Closure {
	if scope.Cut != 0 {
		return nil
	}
	var valued, pending []span.Call
	closure := &inquiry.Closure{Reason: "calls on other values cannot help"}
	last := int32(0)
	for _, c := range base {
		if !c.Pending() {
			last = max(last, c.End)
		}
		u, unanswered := m.uses[c.ID], m.Operations[c.ID].Outcome != recorded.OK
		switch {
		case !u.Insert && c.Pending() && (unanswered || !scope.Hindsight):
			pending = append(pending, c)
			continue
		case u.Value != direct.None:
			valued = append(valued, c)
		}
		closure.UsesHindsight = closure.UsesHindsight || !u.Insert && c.Pending()
	}
	span.SortBy(valued, func(c span.Call) int32 { return m.uses[c.ID].Value })
	closure.Of = func(seeds []span.Call) []span.Call {
		var kept []span.Call
		values := slices.Clone(m.start)
		for _, c := range seeds {
			switch u := m.uses[c.ID]; {
			case u.Value != direct.None && (u.Insert || !c.Pending() || scope.Hindsight):
				values = append(values, u.Value)
			case !c.Pending():
				kept = append(kept, c)
			}
		}
		span.SortBy(values, func(v int32) int32 { return v })
		untaken := len(m.start)
		for _, value := range slices.Compact(values) {
			i, _ := slices.BinarySearchFunc(valued, value, func(c span.Call, v int32) int { return int(m.uses[c.ID].Value - v) })
			for ; i < len(valued) && m.uses[valued[i].ID].Value == value; i++ {
				if kept = append(kept, valued[i]); m.uses[valued[i].ID].Insert {
					untaken++
				} else if valued[i].End < last { // so that they do as well before the last return
					untaken--
				}
			}
		}
		return inquiry.Sorted(append(kept, pending[:max(0, min(untaken, len(pending)))]...))
	}
	return closure
}

// suppose tries, for a removal, the values that no other has taken, and nil. It
// goes from the likeliest on, until more stand in the way than pending removals can take.
func (m *collection) suppose(prefix []span.Call, culprit span.Call, try func(lts.Output) bool) bool {
	u := &m.uses[culprit.ID]
	defer func(recorded int32) { u.Value = recorded }(u.Value)
	taken, pending := make([]bool, len(m.values)), 0
	for _, c := range prefix {
		if use := m.uses[c.ID]; !use.Insert && c.Pending() {
			pending++
		} else if !use.Insert && use.Value != direct.None && c != culprit {
			taken[use.Value] = true
		}
	}
	type candidate struct {
		value      int32
		start, end int32 // of its insertion
	}
	var left []candidate
	for i, value := range m.start {
		at := int32(2 * (i - len(m.start)))
		left = append(left, candidate{value, at, at + 1})
	}
	for _, c := range prefix {
		if use := m.uses[c.ID]; use.Insert {
			left = append(left, candidate{use.Value, c.Start, c.End})
		}
	}
	left = slices.DeleteFunc(left, func(x candidate) bool { return taken[x.value] })
	// blocks reports whether x must be gone before the culprit can take y.
	var blocks func(x, y candidate) bool
	switch m.discipline {
	case direct.Queue:
		blocks = func(x, y candidate) bool { return x.end < y.start }
	case direct.Stack:
		span.SortBy(left, func(x candidate) int32 { return -x.end })
		blocks = func(x, y candidate) bool { return y.end < x.start && x.end < culprit.Start }
	default:
		span.SortBy(left, func(x candidate) int32 { return x.value })
		blocks = func(x, _ candidate) bool { return x.end < culprit.Start }
	}
	recorded := u.Value
	for i, y := range left {
		blockers := 0
		for _, x := range left[:i] {
			if blocks(x, y) {
				blockers++
			}
		}
		if blockers > pending {
			break
		}
		if u.Value = y.value; y.value != recorded && !try(lts.Output{m.textOf(y.value)}) {
			return false
		}
	}
	if u.Value = direct.None; recorded != direct.None {
		try(lts.Output{"nil"})
	}
	return true
}
