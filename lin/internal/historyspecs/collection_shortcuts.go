package historyspecs

// This file holds the shortcuts for a collection that is used as a plain queue,
// stack or priority queue: what decides it quickly, and what explains its failures.

import (
	"container/heap"
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/historycheck"
	"github.com/linrefine/linrefine/lin/internal/monitors"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// shortcuts returns none unless the collection is unbounded and all its calls are plain.
func (m *collection) shortcuts() historycheck.Shortcuts {
	if m.choice.Capacity > 0 || slices.ContainsFunc(m.subject.Calls, func(c span.Call) bool { return !m.isPlain(c) }) {
		return historycheck.Shortcuts{}
	}
	return historycheck.Shortcuts{
		Algorithm:    strings.ReplaceAll(m.subject.Spec, "-", " ") + " with distinct values",
		Monitor:      m.monitor,
		Replay:       m.replay,
		Support:      m.support,
		Alternatives: m.alternatives,
	}
}

// isPlain reports whether a call is an insertion or a removal of the discipline,
// as the monitors know them. They know of no removal that must wait for a value,
// but one that has got a value is like any other.
func (m *collection) isPlain(c span.Call) bool {
	r := m.role(c.ID)
	switch r.action {
	case inserts:
		return !r.front && !m.refused[c.ID]
	case removes:
		foundNothing := !c.Pending() && m.uses[c.ID].Value == monitors.None
		return r.front == (m.discipline != monitors.Stack) && !(r.waits && foundNothing)
	}
	return false
}

func (m *collection) monitor(h []span.Call, ordered bool, budget *span.Budget) (span.Result, error) {
	c := monitors.Collection{
		Discipline: m.discipline,
		Use:        func(c span.Call) monitors.Use { return m.uses[c.ID] },
		Initial:    m.start,
		Numbering:  &m.numbering,
	}
	return c.Decide(h, ordered, budget)
}

// replay runs the calls on one state, which it changes in place. A priority queue's is a heap.
func (m *collection) replay(order []span.Call, visit func(int, string)) bool {
	s, isHeap := leastFirst(slices.Clone(m.start)), m.discipline == monitors.Priority
	for i, c := range order {
		u, removed := m.uses[c.ID], int32(monitors.None)
		switch {
		case u.Insert:
			s = append(s, u.Value)
			if isHeap {
				heap.Fix(&s, len(s)-1)
			}
		case isHeap && len(s) > 0:
			removed = s[0]
			s[0] = s[len(s)-1]
			s = s[:len(s)-1]
			heap.Fix(&s, 0)
		default:
			removed, s = takeEnd(s, m.discipline != monitors.Stack)
		}
		switch {
		case !u.Insert && !c.Pending() && removed != u.Value:
			return false
		case visit == nil:
		case !isHeap:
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
func (m *collection) support(base []span.Call, scope historycheck.Scope) *historycheck.Closure {
	if scope.Cut != 0 {
		return nil // the values that the collection starts with are unknown
	}
	closure := &historycheck.Closure{Reason: "calls on other values cannot help"}
	var valued []span.Call  // the calls whose value is known, in order of value
	var pending []span.Call // the removals whose value is unknown
	lastReturn := int32(0)
	for _, c := range base {
		if !c.Pending() {
			lastReturn = max(lastReturn, c.End)
		}
		u := m.uses[c.ID]
		if !u.Insert && c.Pending() {
			if !scope.LaterResults || m.Operations[c.ID].Outcome != recorded.OK {
				pending = append(pending, c)
				continue
			}
			closure.UsesLaterResults = true
		}
		if u.Value != monitors.None {
			valued = append(valued, c)
		}
	}
	valueOf := func(c span.Call) int32 { return m.uses[c.ID].Value }
	span.SortBy(valued, valueOf)

	closure.Of = func(seeds []span.Call) []span.Call {
		var kept []span.Call
		values := slices.Clone(m.start)
		for _, c := range seeds {
			switch u := m.uses[c.ID]; {
			case u.Value != monitors.None && (u.Insert || !c.Pending() || scope.LaterResults):
				values = append(values, u.Value)
			case !c.Pending():
				kept = append(kept, c)
			}
		}
		span.SortBy(values, func(v int32) int32 { return v })
		// untaken counts the kept values that a pending removal may have taken. It includes
		// the value of the last return, since the kept calls must also explain the history
		// just before that return.
		untaken := len(m.start)
		for _, value := range slices.Compact(values) {
			for _, c := range callsWith(valued, valueOf, value) {
				kept = append(kept, c)
				if m.uses[c.ID].Insert {
					untaken++
				} else if c.End < lastReturn {
					untaken--
				}
			}
		}
		return historycheck.Sorted(append(kept, pending[:max(0, min(untaken, len(pending)))]...))
	}
	return closure
}

// alternatives tries, as the result of a removal, each value that it may have taken, and then nil.
func (m *collection) alternatives(prefix, core []span.Call, culprit span.Call, try func(system.Output) bool) bool {
	values, complete := m.takeable(prefix, culprit)
	span.SortBy(values, func(v int32) int32 { // those that the core inserts go first
		insertsV := func(c span.Call) bool { return m.uses[c.ID] == monitors.Use{Value: v, Insert: true} }
		return oneIf(!slices.ContainsFunc(core, insertsV))
	})
	if !m.role(culprit.ID).waits {
		values = append(values, monitors.None)
	}
	use := &m.uses[culprit.ID]
	original := use.Value
	defer func() { use.Value = original }()
	for _, value := range values {
		use.Value = value // try decides the history with this result
		if value != original && !try(system.Output{m.textOf(value)}) {
			return false
		}
	}
	return complete
}

// An insertion is the time during which a value was inserted.
type insertion struct{ value, start, end int32 }

// mostTakeable bounds the work of takeable, which is quadratic.
const mostTakeable = 1024

// takeable returns the values that a removal may have taken, and whether that is
// all of them. It goes through the values that no other removal took, in the
// order in which the discipline would remove them. It stops at the first that
// has more values in its way than the pending removals could have taken.
func (m *collection) takeable(prefix []span.Call, culprit span.Call) (values []int32, complete bool) {
	left, pendingRemovals := m.leftFor(prefix, culprit)
	var blocks func(x, y insertion) bool // x must be gone before the culprit can take y
	switch m.discipline {
	case monitors.Queue:
		blocks = func(x, y insertion) bool { return x.end < y.start }
	case monitors.Stack:
		span.SortBy(left, func(x insertion) int32 { return -x.end })
		blocks = func(x, y insertion) bool { return y.end < x.start && x.end < culprit.Start }
	case monitors.Priority:
		span.SortBy(left, func(x insertion) int32 { return x.value })
		blocks = func(x, _ insertion) bool { return x.end < culprit.Start }
	}
	for i, y := range left {
		inWay := 0
		for _, x := range left[:i] {
			if blocks(x, y) {
				inWay++
			}
		}
		if inWay > pendingRemovals {
			break
		}
		if i == mostTakeable {
			return values, false
		}
		values = append(values, y.value)
	}
	return values, true
}

// leftFor returns, in order of start, the insertions whose values no completed
// removal but the culprit took. It also counts the pending removals.
func (m *collection) leftFor(prefix []span.Call, culprit span.Call) (left []insertion, pendingRemovals int) {
	for i, value := range m.start { // as if inserted one after another, before position 0
		at := int32(2 * (i - len(m.start)))
		left = append(left, insertion{value, at, at + 1})
	}
	taken := make([]bool, len(m.values))
	for _, c := range prefix {
		switch use := m.uses[c.ID]; {
		case use.Insert:
			left = append(left, insertion{use.Value, c.Start, c.End})
		case c.Pending():
			pendingRemovals++
		case use.Value != monitors.None && c != culprit:
			taken[use.Value] = true
		}
	}
	return slices.DeleteFunc(left, func(x insertion) bool { return taken[x.value] }), pendingRemovals
}
