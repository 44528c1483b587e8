package monitors

import (
	"slices"

	"github.com/linrefine/linrefine/lin/internal/span"
)

// solveQueue returns the calls in order, or else a call that has a part in the failure.
//
// Item x must pass through before y if its insertion precedes y's, or its
// removal does. Any order of the items that keeps to this will do: each call
// then takes effect as early as that order lets it.
func (p *problem) solveQueue(items []item, empties []placement) ([]placement, int32) {
	byA := sortedBy(items, func(x *item) int32 { return x.a })
	byB := sortedBy(items, func(x *item) int32 { return x.b })
	byC := sortedBy(items, func(x *item) int32 { return x.c })
	byD := sortedBy(items, func(x *item) int32 { return x.d })
	// An item can go next once no insertion and no removal that is left precedes its own.
	const ready = 2
	cleared := make([]uint8, len(items)) // by item, for how many of its two calls that is so
	order := make([]int32, 0, len(items))
	// advance clears one kind of call, given the items that are left in order of its
	// start and of its end. It stops when an item gets ready, or none can be cleared.
	advance := func(starts, ends []int32, precedes func(end, start *item) bool) (_, _ []int32) {
		for len(ends) > 0 && cleared[ends[0]] == ready {
			ends = ends[1:]
		}
		for len(starts) > 0 && (len(ends) == 0 || !precedes(&items[ends[0]], &items[starts[0]])) {
			next := starts[0]
			starts = starts[1:]
			cleared[next]++
			if cleared[next] == ready {
				order = append(order, next)
				break
			}
		}
		return starts, ends
	}
	for len(order) < len(items) {
		before := len(order)
		byA, byB = advance(byA, byB, func(x, y *item) bool { return x.b < y.a })
		byC, byD = advance(byC, byD, func(x, y *item) bool { return x.d < y.c })
		if len(order) == before {
			return nil, items[byD[0]].remove // the relation has a cycle
		}
	}
	if !p.ordered {
		return nil, None
	}
	return placeInQueue(items, order, empties), None
}

// placeInQueue returns the calls in order, given the order in which the items pass through.
//
// The empty removals cut time into stretches. An item goes into the stretch
// where its removal can first happen, which both of its calls overlap.
func placeInQueue(items []item, order []int32, empties []placement) []placement {
	type placed struct {
		placement
		stretch int32
	}
	all := make([]placed, 0, 2*len(items)+len(empties))
	var inserted, removed int32
	for _, i := range order {
		x := &items[i]
		stretch, _ := slices.BinarySearchFunc(empties, x.c, func(e placement, c int32) int { return int(e.gap - c) })
		inserted = max(inserted, x.a)
		removed = max(removed, inserted, x.c)
		all = append(all, placed{placement{inserted, x.insert}, int32(stretch)})
		all = append(all, placed{placement{removed, x.remove}, int32(stretch)})
	}
	span.SortBy(all, func(at placed) int32 { return at.gap })
	for stretch, e := range empties {
		all = append(all, placed{e, int32(stretch)})
	}
	span.SortBy(all, func(at placed) int32 { return at.stretch })
	placements := make([]placement, len(all))
	for i, at := range all {
		placements[i] = at.placement
	}
	return placements
}
