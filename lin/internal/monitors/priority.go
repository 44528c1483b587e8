package monitors

// solvePriority returns the calls in order, or else a call that has a part in the failure.
//
// An item can be removed only in a gap that lies in the stay of no lesser item.
// Going from the least item up, each is removed in the first such gap and
// inserted as late as it can be, which keeps it out of the way of the greater ones.
func (p *problem) solvePriority(items []item, empties []placement) ([]placement, int32) {
	// From a gap, skip leads to the next one that no item so far is present throughout.
	skip := make([]int32, p.gaps())
	for g := range skip {
		skip[g] = int32(g)
	}
	free := func(g int32) int32 {
		for skip[g] != g {
			skip[g] = skip[skip[g]]
			g = skip[g]
		}
		return g
	}
	var removals, passing, insertions []placement
	for _, i := range sortedBy(items, func(x *item) int32 { return x.value }) {
		x := &items[i]
		gap := free(x.c)
		switch {
		case gap >= x.d:
			return nil, x.remove
		case gap < x.b:
			passing = append(passing, placement{gap, x.insert}, placement{gap, x.remove})
		default:
			insertions = append(insertions, placement{x.b - 1, x.insert})
			removals = append(removals, placement{gap, x.remove})
			for g := free(x.b); g < gap; g = free(g) {
				skip[g] = g + 1
			}
		}
	}
	return byGap(removals, passing, empties, insertions), None
}

// settlePriority goes through the removed items from the least up, and claims
// pending removals for the lesser items that are left in their way.
func (c *claims) settlePriority(lesser *cover, removed, left []int32) bool {
	for ; len(removed) > 0; removed = removed[1:] {
		x := &c.removed[removed[0]]
		for ; len(left) > 0 && c.left[left[0]].value < x.value; left = left[1:] {
			c.blockers.set(int(left[0]), c.never)
		}
		var options []option
		first := lesser.firstFree(x.c)
		clear := first < x.d && c.isClear(first)
		if !clear {
			options = c.options(x.remove, first, x.d, lesser.lastFree)
		}
		if x.hasStay() {
			lesser.add(x.b, x.c, 1)
		}
		if len(options) == 1 {
			c.claim(options[0])
		} else if !clear {
			return c.try(options, func(int32) bool { return c.settlePriority(lesser, removed[1:], left) })
		}
	}
	for _, i := range left {
		c.blockers.set(int(i), c.never)
	}
	return c.settleEmpties(lesser, c.empties, func() bool { return true })
}
