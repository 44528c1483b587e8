package vm

// This file deals with a random number that decides whether a loop goes on, as
// the coin for the height of a skip list's node does. Such a loop may have no end
// of outcomes, and each one multiplies the states, so it may be cut short.

import (
	"fmt"
	"slices"
)

const (
	// defaultTosses is small because a skip list's states grow steeply with its height.
	defaultTosses = 3
	// A loop whose result stops changing within settledTosses is tried up to there.
	settledTosses = 8
	// foreseenTosses is how far a loop is followed. Go gets that far once in 2^64 runs, for a fair coin.
	foreseenTosses = 64
)

// A coin is a draw for which some values go round a loop to draw again, and some do not.
type coin struct {
	ending []drawn // those that do not

	// The loop ends by itself within foreseenTosses.
	bounded bool
	// Tossing more than so many further times changes nothing, as when the count is
	// then clamped. It is foreseenTosses if that is not known.
	settlesAfter int
}

// toss returns the values to try for a draw that is a coin.
func (m *machine) toss(plan *drawPlan) []drawn {
	c, tossed := plan.coin, int(m.t.tosses)
	limit := m.Sampling.Tosses
	switch {
	case c.settlesAfter == 0:
		return c.ending
	case limit > 0:
	case c.bounded || tossed+c.settlesAfter < settledTosses:
		return plan.values
	default:
		limit = defaultTosses
	}
	if tossed+1 < limit {
		return plan.values
	}
	m.notes.add(fmt.Sprintf("%s tosses a coin in a loop. Only runs with at most %d tosses in a row were tried; "+
		"--tosses sets that number.", plan.where, limit))
	return c.ending
}

// findCoin fills in plan.values, and plan.coin if the draw is one.
//
// A value that only leads back to this very state, as a rejected one does, is left
// out: the loop ends with probability 1, and the rounds before that change nothing.
func (a *lookahead) findCoin(plan *drawPlan, values []uint64) {
	a.reset()
	start, here := a.outcome(), a.place()
	a.bold = true
	var ending, backHere, elsewhere []uint64 // by the draw that comes next, if any
	for _, x := range values {
		a.unsure = false
		a.run(cell{x, x})
		switch {
		case !a.atDraw():
			ending = append(ending, x)
		case a.place() != here:
			elsewhere = append(elsewhere, x)
		case a.unsure || a.outcome() != start:
			backHere = append(backHere, x)
		}
	}
	// Another draw may be part of the loop, as in a recursion. But if no value ends
	// the drawing, it is taken to come after the loop.
	again := slices.Concat(backHere, elsewhere)
	if len(ending) == 0 {
		ending, again = elsewhere, backHere
	}
	for i, x := range slices.Concat(ending, again) {
		plan.values = append(plan.values, drawn{x, i >= len(ending)})
	}
	if len(plan.values) == 0 {
		plan.values = []drawn{{value: values[0]}}
	}
	if len(again) == 0 || len(ending) == 0 {
		return
	}
	plan.coin = &coin{ending: plan.values[:len(ending)], settlesAfter: foreseenTosses}
	plan.coin.bounded = !slices.ContainsFunc(again, a.goesOn)
	if !plan.coin.bounded && len(again) == 1 && len(ending) == 1 {
		plan.coin.settlesAfter = a.settlesAfter(again[0], ending[0])
	}
}

// goesOn reports whether the code keeps drawing for as long as each draw gives x.
func (a *lookahead) goesOn(x uint64) bool {
	a.reset()
	for range foreseenTosses + 1 {
		a.resume(cell{x, x})
		if !a.atDraw() || a.drawsUpTo() < x {
			return false
		}
	}
	return true
}

// settlesAfter returns the least k such that the loop has one outcome whether it
// ends after k more draws of again, or after any greater number up to foreseenTosses.
func (a *lookahead) settlesAfter(again, end uint64) (k int) {
	a.reset()
	a.unsure = false
	previous := ""
	for round := range foreseenTosses + 1 {
		frames, regs := slices.Clone(a.frames), slices.Clone(a.regs)
		a.bold, a.trail = false, a.trail[:0]
		a.resume(cell{end, end})
		if outcome := a.outcome(); outcome != previous {
			k, previous = round, outcome
		}
		a.frames, a.regs, a.bold = frames, regs, true
		a.resume(cell{again, again})
	}
	if a.unsure {
		return foreseenTosses
	}
	return k
}
