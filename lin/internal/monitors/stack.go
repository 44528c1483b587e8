package monitors

import (
	"slices"

	"github.com/linrefine/linrefine/lin/internal/span"
)

// A peeler takes the items of a stack's history away from the bottom up.
//
// The lives of a stack's items nest. So where stays overlap to cover a stretch
// of time, one of their items is at the bottom throughout: its push starts
// before the stretch and its pop ends after it. Any such item can be put at the
// bottom whatever the others do, so the history is linearizable if and only if
// it is without that item. An item without a stay is pushed and popped at once.
type peeler struct {
	items []item  // those with a stay, in order of b
	bs    []int32 // the b of each, side by side for searching
	byA   []int32 // indices of items
	cover *cover  // by the stays of the items that are left
	// bottoms holds the d of each item that is left and can be pushed before every stay.
	bottoms *maxTree
	peeled  []bool // by item
	log     *undoLog
}

// progress is how far peeling has come: the items before first are gone, and
// so many of byA have been entered in bottoms.
type progress struct {
	first, entered int
}

func newPeeler(items []item, counts []int32, log *undoLog) *peeler {
	s := &peeler{cover: newCover(counts, log), log: log}
	var indices []int32
	for i := range items {
		if items[i].hasStay() {
			indices = append(indices, int32(i))
		}
	}
	span.SortBy(indices, func(i int32) int32 { return items[i].b })
	s.items, s.bs = make([]item, len(indices)), make([]int32, len(indices))
	for i, index := range indices {
		s.items[i], s.bs[i] = items[index], items[index].b
	}
	s.byA = sortedBy(s.items, func(x *item) int32 { return x.a })
	s.bottoms, s.peeled = newMaxTree(len(s.items), log), make([]bool, len(s.items))
	return s
}

// stretch returns the first stretch that stays cover, as gaps from to to-1.
func (s *peeler) stretch(at *progress) (from, to int32, ok bool) {
	for at.first < len(s.items) && s.peeled[at.first] {
		at.first++
	}
	if at.first == len(s.items) {
		return 0, 0, false
	}
	from = s.items[at.first].b
	for ; at.entered < len(s.byA) && s.items[s.byA[at.entered]].a < from; at.entered++ {
		i := s.byA[at.entered]
		s.bottoms.set(int(i), s.items[i].d)
	}
	return from, s.cover.firstFree(from), true
}

// bottom returns, of the items that can be pushed first and whose stays start
// by a gap, the one whose pop ends last.
func (s *peeler) bottom(gap int32) int {
	n, _ := slices.BinarySearch(s.bs, gap+1)
	return s.bottoms.greatest(n)
}

// peel takes an item away.
func (s *peeler) peel(i int) {
	s.peeled[i] = true
	if s.log.recording() {
		s.log.add(func() { s.peeled[i] = false })
	}
	s.bottoms.set(i, absent)
	s.cover.add(s.items[i].b, s.items[i].c, -1)
}

// solveStack returns the calls in order, or else a call that has a part in the failure.
func (p *problem) solveStack(items []item, empties []placement, counts []int32) ([]placement, int32, error) {
	s := newPeeler(items, counts, nil)
	pushes, pops := make([]placement, 0, len(s.items)), make([]placement, 0, len(s.items))
	var at progress
	for {
		from, to, ok := s.stretch(&at)
		if !ok {
			break
		}
		if err := p.budget.Spend(4); err != nil {
			return nil, None, err
		}
		i := s.bottom(to)
		x := &s.items[i]
		if x.d <= to {
			return nil, x.remove, nil
		}
		pushes = append(pushes, placement{from - 1, x.insert})
		pops = append(pops, placement{to, x.remove})
		s.peel(i)
	}
	slices.Reverse(pops)
	passing := make([]placement, 0, 2*(len(items)-len(s.items)))
	for i := range items {
		if x := &items[i]; !x.hasStay() {
			passing = append(passing, placement{x.c, x.insert}, placement{x.c, x.remove})
		}
	}
	return byGap(pops, passing, empties, pushes), None, nil
}

// settleStack peels the items that were removed, and claims pending removals
// for the items that are left on top of them. leftByA lists, in order of a, the
// items of left that may still be in the way.
func (c *claims) settleStack(s *peeler, at progress, leftByA []int32) bool {
	for {
		from, to, ok := s.stretch(&at)
		if !ok {
			return true
		}
		// An item that is left, and can be pushed first, is in nobody's way.
		for ; len(leftByA) > 0 && c.left[leftByA[0]].a < from; leftByA = leftByA[1:] {
			c.blockers.set(int(leftByA[0]), absent)
		}
		bottom := s.bottom(to)
		x := &s.items[bottom]
		if x.d <= to {
			c.suspect, c.hopeless = x.remove, true
			return false
		}
		if c.isClear(to) {
			s.peel(bottom)
			continue
		}
		// A pop can also come after later stretches, and may be of one of their items.
		lastPop := func(from, before int32) int32 {
			for {
				gap := s.cover.lastFree(from, before)
				if gap == None {
					return None
				}
				before = s.items[s.bottom(gap)].d
				if gap < before {
					return gap
				}
			}
		}
		options := c.options(x.remove, to, s.items[s.bottom(c.horizon)].d, lastPop)
		if len(options) != 1 {
			return c.try(options, func(gap int32) bool {
				s.peel(s.bottom(gap))
				return c.settleStack(s, at, leftByA)
			})
		}
		c.claim(options[0])
		s.peel(s.bottom(options[0].gap))
	}
}
