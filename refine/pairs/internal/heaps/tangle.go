package heaps

// This file looks for a real run behind a failure of the algorithm, whose own
// failing sequence need not be one that can run (§VIII).

import (
	"slices"

	"github.com/linrefine/linrefine/refine/pairs/internal/reorder"
)

// A tangle follows the calls that must stay after one call, the anchor.
type tangle struct {
	anchor int    // its serial
	marked []int  // the serials of the calls in progress that must stay after it
	steps  []bool // the steps that such calls have taken
}

// Tangled returns a run whose calls all finish, and which no swaps that the
// table allows make sequential: a call has steps both before and after a chain
// of other calls. It returns nil if it finds none.
func (m *Machine) Tangled(t *reorder.Table) ([]Event, error) {
	steps := len(m.spec.Steps)
	finishing := newGoal(idle)
	// The monitor keeps a tangle for each call in progress, in their order.
	_, end, err := search(m, callOrder, nil, func(before []tangle, n *node, key []byte) ([]tangle, []byte, bool) {
		mover, b := n.move.to.calls[n.move.call], n.move.step.Index
		var after []tangle
		if isFirst(mover.done) {
			before = append(slices.Clip(before), tangle{mover.serial, nil, make([]bool, steps)})
		}
		for i, g := range before {
			behind := false
			for a, taken := range g.steps {
				behind = behind || taken && !t.Swappable(a, b)
			}
			if g.anchor == mover.serial {
				if behind && m.canReach(finishing, n.state, m.bounds.Calls) {
					return nil, key, true
				}
			} else if behind || slices.Contains(g.marked, mover.serial) ||
				slices.ContainsFunc(t.Prefix(n.move.to.calls[i].done.Index), func(a int) bool { return !t.Swappable(a, b) }) {
				g.marked, g.steps = append(slices.Clip(g.marked), mover.serial), slices.Clone(g.steps)
				for _, a := range t.Prefix(b) {
					g.steps[a] = true
				}
			}
			if !n.move.to.calls[i].finished() {
				after, key = append(after, g), g.appendKey(key, n.calls)
			}
		}
		return after, key, false
	})
	if end == nil {
		return nil, err
	}
	return m.describe(m.complete(finishing, end)), m.stopped
}

func (g tangle) appendKey(key []byte, calls []call) []byte {
	for i, c := range calls {
		if slices.Contains(g.marked, c.serial) {
			key = append(key, byte(i))
		}
	}
	const end = 255 // above any thread or step
	key = append(key, end)
	for a, taken := range g.steps {
		if taken {
			key = append(key, byte(a))
		}
	}
	return append(key, end)
}
