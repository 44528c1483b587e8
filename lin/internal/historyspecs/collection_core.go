package historyspecs

// This file holds what explains a failure of a queue, a stack or a priority queue.

import (
	"slices"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/historycheck"
	"github.com/linrefine/linrefine/lin/internal/monitors"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// support keeps all the calls on a value or none: a legal sequence stays legal
// without one of its values, and without any removal that found nothing. Of the
// pending removals it keeps the earliest, as many as there are values to take.
func (m *collection) support(base []span.Call, scope historycheck.Scope) *historycheck.Closure {
	if scope.Cut != 0 {
		return nil
	}
	var valued, pending []span.Call
	closure := &historycheck.Closure{Reason: "calls on other values cannot help"}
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
		case u.Value != monitors.None:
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
			case u.Value != monitors.None && (u.Insert || !c.Pending() || scope.Hindsight):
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
		return historycheck.Sorted(append(kept, pending[:max(0, min(untaken, len(pending)))]...))
	}
	return closure
}

// suppose tries, for a removal, the values that no other has taken, and nil. It
// goes from the likeliest on, until more stand in the way than pending removals can take.
func (m *collection) suppose(prefix, core []span.Call, culprit span.Call, try func(system.Output) bool) bool {
	u := &m.uses[culprit.ID]
	defer func(recorded int32) { u.Value = recorded }(u.Value)
	taken, pending := make([]bool, len(m.values)), 0
	for _, c := range prefix {
		if use := m.uses[c.ID]; !use.Insert && c.Pending() {
			pending++
		} else if !use.Insert && use.Value != monitors.None && c != culprit {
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
	case monitors.Queue:
		blocks = func(x, y candidate) bool { return x.end < y.start }
	case monitors.Stack:
		span.SortBy(left, func(x candidate) int32 { return -x.end })
		blocks = func(x, y candidate) bool { return y.end < x.start && x.end < culprit.Start }
	default:
		span.SortBy(left, func(x candidate) int32 { return x.value })
		blocks = func(x, _ candidate) bool { return x.end < culprit.Start }
	}
	var values []int32
	complete := true
	for i, y := range left {
		blockers := 0
		for _, x := range left[:i] {
			if blocks(x, y) {
				blockers++
			}
		}
		if complete = blockers > pending || i < 1024; blockers > pending || !complete {
			break
		}
		values = append(values, y.value)
	}
	span.SortBy(values, func(v int32) int32 { // those of the core first
		if slices.ContainsFunc(core, func(c span.Call) bool { return m.uses[c.ID] == monitors.Use{Value: v, Insert: true} }) {
			return 0
		}
		return 1
	})
	recorded := u.Value
	for _, u.Value = range append(values, monitors.None) {
		if u.Value != recorded && !try(system.Output{m.textOf(u.Value)}) {
			return false
		}
	}
	return complete
}
