package historysearch

import (
	"math"
	"slices"

	"github.com/linrefine/linrefine/lin/internal/span"
)

// breadthFirst carries every configuration from one return to the next.
type breadthFirst[S any] struct {
	cursor[S]
	width   int  // see merge and all
	ordered bool // configurations keep their trails
	inexact bool // the width has made a difference
	peak    int  // the most configurations of one level

	frontier table[S] // the configurations that reach this level
	work     table[S] // those in which the target has yet to take effect
	arrived  table[S] // the next frontier
	// So many entries of the frontier have been taken up, and so many of work
	// have made their moves by completed calls and by pending ones.
	taken, movedCompleted, movedPending int

	// Scratch.
	used    bitSet // of the configuration that is being entered
	next    []S
	settled []int32
}

func newBreadthFirst[S any](p *plan[S], width int, ordered bool) *breadthFirst[S] {
	b := &breadthFirst[S]{cursor: newCursor(p), width: min(width, all), ordered: ordered}
	b.used = make(bitSet, p.words)
	b.frontier.plan, b.work.plan, b.arrived.plan = p, p, p
	for _, s := range p.Initial() {
		b.frontier.add(0, s, b.used, all)
	}
	return b
}

// run searches for about quota steps.
func (b *breadthFirst[S]) run(quota int) (status, error) {
	for b.level < len(b.returns) {
		states := b.budget.States
		if status, err := b.runLevel(quota); status != found {
			return status, err
		}
		quota -= int(b.budget.States - states)
		if quota <= 0 && b.level < len(b.returns) {
			return paused, nil
		}
	}
	return found, nil
}

// runLevel works on the current level for at most quota steps. If some
// configuration gets past it, the search is then at the next level.
func (b *breadthFirst[S]) runLevel(quota int) (status, error) {
	for ; ; quota-- {
		b.peak = max(b.peak, len(b.work.entries))
		if err := b.budget.Spend(1 + b.moves() + b.words/8); err != nil || quota <= 0 {
			return paused, err
		}
		// Pending calls come last, so that what can be had without them is known by then.
		switch {
		case b.taken < len(b.frontier.entries):
			if e := &b.frontier.entries[b.taken]; !e.dead {
				copy(b.used, b.frontier.used(b.taken))
				b.enter(e.state, e.trail, 0)
			}
			b.taken++
		case b.movedCompleted < len(b.work.entries):
			b.expand(b.movedCompleted, 0, len(b.writers))
			b.movedCompleted++
		case b.movedPending < len(b.work.entries) && len(b.pending) > 0:
			b.expand(b.movedPending, len(b.writers), b.moves())
			b.movedPending++
		case len(b.arrived.entries) == 0:
			return exhausted, nil
		default:
			b.frontier.reset()
			b.work.reset()
			b.frontier, b.arrived = b.arrived, b.frontier
			b.taken, b.movedCompleted, b.movedPending = 0, 0, 0
			b.advance()
			return found, nil
		}
	}
}

// expand makes some of the moves of entry i of work.
func (b *breadthFirst[S]) expand(i, from, to int) {
	e, used := &b.work.entries[i], b.work.used(i) // these stay good if work grows
	if e.dead {
		return
	}
	var before *S
	if e.origin > 0 {
		before = &b.work.entries[e.origin-1].state
	}
	for n := from; n < to; n++ {
		index, bit, ok := b.move(n, used)
		if !ok {
			continue
		}
		origin := int32(0)
		if n >= len(b.writers) {
			origin = int32(i + 1)
		}
		b.next = b.successors(e.state, before, index, b.next)
		for _, s := range b.next {
			copy(b.used, used)
			b.used.flip(bit)
			b.enter(s, b.extend(e.trail, index), origin)
		}
	}
}

func (b *breadthFirst[S]) extend(t *trail, index int32) *trail {
	if !b.ordered {
		return nil
	}
	return &trail{index, t}
}

// enter files the configuration of s and b.used: under arrived if the target has
// taken effect in it, and otherwise under work.
func (b *breadthFirst[S]) enter(s S, t *trail, origin int32) {
	b.settled = b.settle(s, b.used, b.settled[:0])
	for _, index := range b.settled {
		t = b.extend(t, index)
		origin = 0
	}
	into := &b.work
	if slot := b.targetSlot(); b.used.has(slot) {
		b.used.flip(slot)
		into = &b.arrived
	}
	e, inexact := into.add(0, s, b.used, b.width)
	if inexact {
		b.inexact, origin = true, 0
	}
	if e != nil {
		e.trail, e.origin = t, origin
	}
}

// order returns the linearization of a search that has found one.
func (b *breadthFirst[S]) order() []span.Call {
	var indices []int32
	for t := b.frontier.entries[0].trail; t != nil; t = t.before {
		indices = append(indices, t.call)
	}
	slices.Reverse(indices)
	return b.callsOf(indices)
}

// cut sums up the frontier.
func (b *breadthFirst[S]) cut(most int) Cut[S] {
	cut := Cut[S]{Over: map[int32]bool{}}
	// The calls that every configuration has used, and those that some has.
	common, some := slices.Repeat(bitSet{math.MaxUint64}, b.words), make(bitSet, b.words)
	for i, e := range b.frontier.entries {
		for w, word := range b.frontier.used(i) {
			if !e.dead {
				common[w] &= word
				some[w] |= word
			}
		}
	}
	for _, c := range b.readers {
		cut.Over[c.ID] = some.has(c.slot)
	}
	changers := slices.Clone(b.writers) // with their bits as slots
	for _, class := range b.pending {
		for i, index := range class.calls {
			changers = append(changers, openCall{Call: b.calls[index], slot: int32(64*b.doneWords + class.bit + i)})
		}
	}
	for _, c := range changers {
		cut.Over[c.ID] = common.has(c.slot)
	}
	for i, e := range b.frontier.entries {
		start := Start[S]{State: e.state}
		for _, c := range changers {
			if b.frontier.used(i).has(c.slot) && !common.has(c.slot) {
				start.Over = append(start.Over, c.ID)
			}
		}
		same := func(other Start[S]) bool {
			return slices.Equal(other.Over, start.Over) && b.Equal(other.State, e.state)
		}
		if !e.dead && !slices.ContainsFunc(cut.Starts, same) {
			cut.Starts = append(cut.Starts, start)
			if len(cut.Starts) > most {
				return Cut[S]{}
			}
		}
	}
	return cut
}
