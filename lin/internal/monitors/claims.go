package monitors

import (
	"slices"

	"github.com/linrefine/linrefine/lin/internal/span"
)

// claims finds out which pending removals must take which of the items that no
// completed removal took, in a stack or a priority queue.
//
// Each completed removal needs a gap by which the items in its way are gone. To
// choose that gap is to set those items a deadline: one of the first j pending
// removals must take each. Deadlines can all be met if and only if, for each j,
// at most j items have one of j or less (Hall's condition). Where an early gap
// has fewer items in the way and a late one has more removals to hand, both are
// tried. That can take exponential time, so the search gives up after a while.
type claims struct {
	*problem

	// The problem, laid out for searching.
	starts []int32 // of the pending removals
	ends   []int32 // the b of each of left
	never  int32   // the deadline of an item that need not be removed

	// The choices so far.
	due      []int32  // the deadline of each of left
	load     []int32  // the number of items with each deadline
	blockers *maxTree // the deadline of each of left that is in the way of the removal at hand
	log      undoLog

	// How the search is going.
	suspect  int32 // the removal that last had no option
	hopeless bool  // the failure does not depend on any choice
	patience int   // the steps that may yet be undone
	err      error // of the budget
}

// An option is a gap for a removal, and the deadline that it sets the items in its way.
type option struct {
	gap, due int32
	items    []int32
}

func newClaims(p *problem) *claims {
	c := &claims{problem: p, never: int32(len(p.pending)) + 1, patience: 1<<19 + len(p.h)}
	for _, call := range p.pending {
		c.starts = append(c.starts, p.times[call].Start)
	}
	for _, x := range p.left {
		c.ends = append(c.ends, x.b)
	}
	c.due, c.load = slices.Repeat([]int32{c.never}, len(p.left)), make([]int32, c.never+1)
	c.blockers = newMaxTree(len(p.left), &c.log)
	return c
}

// settle looks for deadlines that clear the way of every completed removal, and can all be met.
func (c *claims) settle(d Discipline) span.Verdict {
	var settled bool
	if d == Stack {
		for i := range c.left {
			c.blockers.set(i, c.never)
		}
		s := newPeeler(c.removed, c.coverage(c.removed), &c.log)
		leftByA := sortedBy(c.left, func(x *item) int32 { return x.a })
		settled = c.settleEmpties(s.cover, c.empties, func() bool { return c.settleStack(s, progress{}, leftByA) })
	} else {
		value := func(x *item) int32 { return x.value }
		lesser := newCover(c.coverage(nil), &c.log)
		settled = c.settlePriority(lesser, sortedBy(c.removed, value), sortedBy(c.left, value))
	}
	switch {
	case settled:
		return span.Holds
	case c.hopeless || c.patience > 0:
		return span.Fails
	}
	return span.Undecided
}

// takers returns the item, as an index in left, that each pending removal in turn takes.
func (c *claims) takers() []int32 {
	var items []int32
	for i, due := range c.due {
		if due != c.never {
			items = append(items, int32(i))
		}
	}
	span.SortBy(items, func(i int32) int32 { return c.due[i] })
	return items
}

// settleEmpties clears the way for the removals that found nothing, and then does the rest.
func (c *claims) settleEmpties(stays *cover, empties []int32, rest func() bool) bool {
	for i, call := range empties {
		options := c.options(call, stays.firstFree(c.times[call].Start), c.times[call].End, stays.lastFree)
		if len(options) != 1 {
			return c.try(options, func(int32) bool { return c.settleEmpties(stays, empties[i+1:], rest) })
		}
		c.claim(options[0])
	}
	return rest()
}

// available returns the number of pending removals that can take effect by a gap.
func (c *claims) available(gap int32) int32 {
	n, _ := slices.BinarySearch(c.starts, gap+1)
	return int32(n)
}

// inserted returns the number of left whose insertion has ended by a gap.
func (c *claims) inserted(gap int32) int {
	n, _ := slices.BinarySearch(c.ends, gap+1)
	return n
}

// isClear reports whether all that is in the way at a gap is due to be gone by then.
func (c *claims) isClear(gap int32) bool {
	return c.budget.Spend(4) == nil && c.blockers.above(c.available(gap), c.inserted(gap), 1) == nil
}

// options returns the gaps that are worth trying for a call, those with the
// fewest items in the way first. The call could take effect from the gap first
// until before end, were it not for those items. Of the gaps in a range, last
// returns the latest that the items which completed removals took leave open.
func (c *claims) options(call, first, end int32, last func(from, before int32) int32) []option {
	c.err = c.budget.Spend(4)
	if c.err != nil {
		c.hopeless = true
		return nil
	}
	if first >= end {
		c.suspect, c.hopeless = call, true
		return nil
	}
	inWay := c.blockers.above(c.available(first), c.inserted(end-1), int(c.never))
	var options []option
	hopeless, previous := true, int32(None)
	// While just the first n items are in the way, the latest gap is the best.
	for n := 0; n <= len(inWay) && n < int(c.never); n++ {
		from, before := first, end
		if n > 0 {
			from = max(from, c.left[inWay[n-1]].b)
		}
		if n < len(inWay) {
			before = c.left[inWay[n]].b
		}
		gap := last(from, before)
		if gap == None {
			continue
		}
		o := option{gap: gap, due: c.available(gap), items: inWay[:n]}
		if o.due == previous { // more in the way, and no more to take them
			continue
		}
		previous = o.due
		hopeless = hopeless && int32(n) > o.due
		if !slices.ContainsFunc(o.items, func(i int32) bool { return c.due[i] > o.due }) {
			return []option{o} // it sets no new deadline, so no other can be better
		}
		if c.canMeet(o) {
			options = append(options, o)
		}
	}
	if len(options) == 0 {
		c.suspect, c.hopeless = call, hopeless
	}
	return options
}

// canMeet checks Hall's condition as it would be after the option.
func (c *claims) canMeet(o option) bool {
	_ = c.budget.Spend(len(c.load) / 8) // the next Spend of options fails too
	load := slices.Clone(c.load)
	for _, i := range o.items {
		load[c.due[i]]--
		load[min(c.due[i], o.due)]++
	}
	total := int32(0)
	for j, n := range load[:c.never] {
		total += n
		if total > int32(j) {
			return false
		}
	}
	return true
}

// claim sets the deadlines of an option.
func (c *claims) claim(o option) {
	for _, i := range o.items {
		if was := c.due[i]; was > o.due {
			c.setDue(i, o.due)
			c.blockers.set(int(i), o.due)
			if c.log.recording() {
				c.log.add(func() { c.setDue(i, was) })
			}
		}
	}
}

func (c *claims) setDue(i, due int32) {
	c.load[c.due[i]]--
	c.load[due]++
	c.due[i] = due
}

// try reports whether the rest can be settled after one of the options.
func (c *claims) try(options []option, rest func(gap int32) bool) bool {
	c.log.choices++
	defer func() { c.log.choices-- }()
	for _, o := range options {
		before := len(c.log.steps)
		c.claim(o)
		if rest(o.gap) {
			return true
		}
		c.patience -= 1 + len(c.log.steps) - before
		if c.hopeless || c.patience <= 0 {
			break
		}
		c.log.undoTo(before)
	}
	return false
}
