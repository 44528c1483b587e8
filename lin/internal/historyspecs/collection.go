package historyspecs

// This file holds the queue, the stack and the priority queue.

import (
	"container/heap"
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/historycheck"
	"github.com/linrefine/linrefine/lin/internal/historysearch"
	"github.com/linrefine/linrefine/lin/internal/monitors"
	"github.com/linrefine/linrefine/lin/internal/span"
)

const opInsert = 0

// A collection's state lists the numbers of its values: in order of insertion,
// or of priority. The values of a priority queue are numbered in their order.
type collection struct {
	*history
	discipline monitors.Discipline
	values     []recorded.Value
	uses       []monitors.Use // by ID
	start      []int32
	numbering  monitors.Numbering
}

func compileCollection(d monitors.Discipline) func(*history) error {
	return func(h *history) error {
		m := &collection{history: h, discipline: d, uses: make([]monitors.Use, len(h.calls))}
		if err := m.readValues(); err != nil {
			return err
		}
		object := &historycheck.Spec[[]int32]{Machine: m, Shortcuts: historycheck.Shortcuts{
			Algorithm: strings.ReplaceAll(h.subject.Spec, "-", " ") + " with distinct values",
			Direct:    m.direct, Replay: m.replay, Support: m.support, Suppose: m.suppose,
		}}
		h.subject.Object = func(int) historycheck.Object { return object }
		h.describeWith(func(id int32) ([]string, system.Output) {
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
		m.uses[c.ID] = monitors.Use{Value: values.of(v), Insert: true}
	}
	inserted := int32(len(values.values))
	for _, c := range m.subject.Calls {
		if call := m.calls[c.ID]; call.op != opInsert {
			m.uses[c.ID].Value = monitors.None
			if c.Pending() || call.out == recorded.Nil {
				continue
			}
			if n := values.of(call.out); n < inserted || !strings.EqualFold(m.Values.Text(call.out), "empty") { // as the papers write it
				m.uses[c.ID].Value = n
			}
		}
	}
	if m.values = values.values; m.discipline == monitors.Priority {
		m.values = slices.SortedFunc(slices.Values(values.values), m.Values.Compare)
		ranks := make([]int32, len(m.values))
		for rank, v := range m.values {
			ranks[values.of(v)] = int32(rank)
		}
		for _, c := range m.subject.Calls {
			if u := &m.uses[c.ID]; u.Value != monitors.None {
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

func (m *collection) use(c span.Call) monitors.Use { return m.uses[c.ID] }

func (m *collection) direct(h []span.Call, ordered bool, budget *span.Budget) (span.Result, error) {
	return monitors.Collection(m.discipline, h, m.use, m.start, ordered, &m.numbering, budget)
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
		return monitors.None, s
	case m.discipline == monitors.Stack:
		return s[len(s)-1], s[:len(s)-1]
	}
	return s[0], s[1:]
}

func (m *collection) Step(s []int32, c span.Call, next [][]int32) [][]int32 {
	u := m.uses[c.ID]
	if u.Insert {
		at := len(s)
		if m.discipline == monitors.Priority {
			at, _ = slices.BinarySearch(s, u.Value)
		}
		return append(next, slices.Concat(s[:at], []int32{u.Value}, s[at:]))
	}
	if value, rest := m.remove(s); c.Pending() || value == u.Value {
		return append(next, rest)
	}
	return next
}

func (m *collection) Traits(c span.Call) historysearch.Traits {
	switch u := m.uses[c.ID]; {
	case u.Insert:
		return historysearch.Traits{Class: 2*int64(u.Value) + 2, Mute: true}
	case c.Pending():
		return historysearch.Traits{Class: 1}
	default:
		return historysearch.Traits{Class: 2*int64(u.Value) + 3, Pure: u.Value == monitors.None}
	}
}

func (m *collection) Results(s []int32, id int32) []historycheck.Result[[]int32] {
	if m.uses[id].Insert {
		return []historycheck.Result[[]int32]{{Next: m.Step(s, span.Call{ID: id}, nil)[0]}}
	}
	value, rest := m.remove(s)
	return []historycheck.Result[[]int32]{{Next: rest, Output: system.Output{m.textOf(value)}}}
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
		u, removed := m.uses[c.ID], int32(monitors.None)
		switch heaped := m.discipline == monitors.Priority; {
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
		case m.discipline != monitors.Priority:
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
