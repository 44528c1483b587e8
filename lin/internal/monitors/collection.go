package monitors

// This file holds what the procedures for queues, stacks and priority queues share.

import (
	"slices"

	"github.com/linrefine/linrefine/lin/internal/span"
)

// A Discipline says which element a removal takes.
type Discipline uint8

// The disciplines.
const (
	Queue    Discipline = iota // the oldest
	Stack                      // the newest
	Priority                   // the one whose value has the least number
)

// A Use is what a call does to a collection. A removal that finds it empty has
// the value None; the value of a pending removal means nothing.
type Use struct {
	Value  int32
	Insert bool
}

// An item is a value's life: it is inserted between positions a and b, and
// removed between c and d. As the insertion comes first, a ≤ c and b ≤ d.
// Whatever the linearization, it is present throughout gaps b to c-1. Those are its stay.
type item struct {
	a, b, c, d     int32
	insert, remove int32 // indices of calls, or None
	value          int32
}

func (x *item) hasStay() bool { return x.b < x.c }

// A problem is a history of a collection, with its positions renumbered from 0.
type problem struct {
	h       []span.Call
	times   []span.Call // h, renumbered
	budget  *span.Budget
	ordered bool // the calls must be put in order
	// horizon is the position after every event. An item that is never removed
	// counts as removed in the gap after it, and all such removals overlap.
	horizon int32

	removed []item  // by a call that returned
	left    []item  // the others whose insertion returned, in order of b
	empties []int32 // the removals that found nothing
	pending []int32 // the removals whose outcome is unknown
}

// A placement puts a call, or None for one that is only imagined, in a gap.
type placement struct {
	gap, call int32
}

// A Collection says how the calls of a history use a queue, a stack or a priority queue.
type Collection struct {
	Discipline Discipline
	Use        func(span.Call) Use
	Initial    []int32 // it starts as if these values had been inserted in turn
	Numbering  *Numbering
}

// Decide decides a history in which no value is inserted twice. The result has
// an Order at least if ordered is set.
func (c Collection) Decide(h []span.Call, ordered bool, budget *span.Budget) (span.Result, error) {
	p, d := &problem{h: h, budget: budget, ordered: ordered}, c.Discipline
	p.renumber(int32(2 * len(c.Initial)))
	result, matched := p.match(c.Use, c.Initial, c.Numbering)
	if !matched {
		return result, nil
	}
	if err := budget.Spend(len(h)); err != nil {
		return span.Result{}, err
	}

	// Settle which pending removal, if any, takes each item that is left.
	takers := make([]int32, min(len(p.left), len(p.pending))) // index in left, by pending removal
	for i := range takers {
		takers[i] = int32(i) // the items of a queue leave in the order of their deadlines
	}
	if d != Queue && len(takers) > 0 {
		claims := newClaims(p)
		verdict := claims.settle(d)
		switch {
		case claims.err != nil:
			return span.Result{}, claims.err
		case verdict == span.Fails:
			return failsNear(h[claims.suspect]), nil
		case verdict == span.Undecided: // but the other items may fail by themselves
			result, err := p.solve(d, p.removed)
			if result.Verdict != span.Fails {
				result = span.Result{}
			}
			return result, err
		case !ordered:
			return span.Result{Verdict: span.Holds}, nil
		}
		takers = claims.takers()
	}
	for i, left := range takers {
		x := &p.left[left]
		x.remove, x.c = p.pending[i], max(x.a, p.times[p.pending[i]].Start)
	}
	return p.solve(d, append(p.removed, p.left...))
}

// renumber fills in times and horizon, from the position first on. Positions that
// are dense already are only shifted.
func (p *problem) renumber(first int32) {
	p.times = slices.Clone(p.h)
	least, most := int32(0), int32(0)
	for i, c := range p.h {
		most = max(most, c.Start)
		if i == 0 {
			least = c.Start
		}
		if !c.Pending() {
			most = max(most, c.End)
		}
	}
	if int(most-least) <= 3*len(p.h) {
		p.horizon = first + most - least + 1
		for i := range p.times {
			c := &p.times[i]
			c.Start += first - least
			if !c.Pending() {
				c.End += first - least
			}
		}
		return
	}
	p.horizon = first
	started := 0
	startBefore := func(end int32) {
		for ; started < len(p.h) && p.h[started].Start < end; started++ {
			p.times[started].Start = p.horizon
			p.horizon++
		}
	}
	for _, i := range span.Returns(p.h) {
		startBefore(p.h[i].End)
		p.times[i].End = p.horizon
		p.horizon++
	}
	startBefore(span.Open)
}

// match pairs insertions with removals. If that settles the matter, it returns the result and false.
func (p *problem) match(use func(span.Call) Use, initial []int32, numbering *Numbering) (span.Result, bool) {
	defer numbering.reset()
	items := make([]item, 0, len(initial)+len(p.h)/2+len(p.h)/16)
	// insert adds an item that is never removed, and reports whether its value is new.
	insert := func(value, call, start, end int32) bool {
		_, isNew := numbering.of(value)
		x := item{a: start, b: end, c: p.horizon, d: p.horizon + 1, insert: call, remove: None, value: value}
		items = append(items, x)
		return isNew
	}
	for i, value := range initial {
		if !insert(value, None, int32(2*i), int32(2*i+1)) {
			return span.Result{}, false
		}
	}
	for i, c := range p.times {
		u := use(p.h[i])
		if u.Insert && !insert(u.Value, int32(i), c.Start, c.End) {
			return span.Result{}, false
		}
	}
	for i, c := range p.times {
		switch u := use(p.h[i]); {
		case u.Insert:
		case c.Pending():
			p.pending = append(p.pending, int32(i))
		case u.Value == None:
			p.empties = append(p.empties, int32(i))
		default:
			n, isNew := numbering.of(u.Value)
			if isNew || items[n].remove != None || c.End < items[n].a {
				return failsNear(p.h[i]), false
			}
			x := &items[n]
			x.remove = int32(i)
			x.b, x.c, x.d = min(x.b, c.End), max(x.a, c.Start), c.End
		}
	}
	p.removed = items[:0]
	for _, x := range items {
		if x.remove != None {
			p.removed = append(p.removed, x)
		} else if x.b != span.Open { // a pending insertion that nobody saw need not happen
			p.left = append(p.left, x)
		}
	}
	span.SortBy(p.left, func(x item) int32 { return x.b })
	return span.Result{}, true
}

// gaps returns the number of gaps.
func (p *problem) gaps() int { return int(p.horizon) + 1 }

// coverage returns, for each gap, the number of stays that it lies in.
func (p *problem) coverage(items []item) []int32 {
	counts := make([]int32, p.gaps())
	for i := range items {
		if x := &items[i]; x.hasStay() {
			counts[x.b]++
			counts[x.c]--
		}
	}
	for g := 1; g < len(counts); g++ {
		counts[g] += counts[g-1]
	}
	return counts
}

// solve decides the history once every item has its removal.
//
// A removal that finds nothing needs a gap that lies in no stay. That is also
// enough: every item can then live wholly before that gap or wholly after it.
func (p *problem) solve(d Discipline, items []item) (span.Result, error) {
	counts := p.coverage(items)
	empties := make([]placement, len(p.empties)) // in order of gap
	free, suspect := int32(0), int32(None)
	for i, call := range p.empties {
		free = max(free, p.times[call].Start)
		for counts[free] > 0 {
			free++
		}
		if free >= p.times[call].End {
			return failsNear(p.h[call]), nil
		}
		empties[i] = placement{free, call}
	}
	var placements []placement
	var err error
	switch d {
	case Queue:
		placements, suspect = p.solveQueue(items, empties)
	case Stack:
		placements, suspect, err = p.solveStack(items, empties, counts)
	case Priority:
		placements, suspect = p.solvePriority(items, empties)
	}
	if err == nil {
		err = p.budget.Spend(len(p.h))
	}
	switch {
	case err != nil:
		return span.Result{}, err
	case suspect != None:
		return failsNear(p.h[suspect]), nil
	}
	order := make([]span.Call, 0, len(p.h))
	for _, at := range placements {
		if at.call != None {
			order = append(order, p.h[at.call])
		}
	}
	for len(order) > 0 && order[len(order)-1].Pending() { // these may come after imagined removals
		order = order[:len(order)-1]
	}
	return span.Result{Verdict: span.Holds, Order: order}, nil
}

// byGap sorts placements by gap, and keeps their order within each.
func byGap(lists ...[]placement) []placement {
	all := slices.Concat(lists...)
	span.SortBy(all, func(at placement) int32 { return at.gap })
	return all
}

// sortedBy returns the indices of the items in order of a key.
func sortedBy(items []item, key func(*item) int32) []int32 {
	indices := make([]int32, len(items))
	for i := range indices {
		indices[i] = int32(i)
	}
	span.SortBy(indices, func(i int32) int32 { return key(&items[i]) })
	return indices
}
