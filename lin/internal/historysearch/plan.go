package historysearch

// This file holds what both searches share: the layout of a history, and the moves at a level.

import (
	"math/bits"
	"slices"

	"github.com/linrefine/linrefine/lin/internal/span"
)

// A plan is a history, laid out for searching.
//
// The calls that a configuration has used are a bit set. Its first doneWords
// have a slot for each completed call while that is open. The rest have a bit
// for each pending call, with those of a class side by side in order of start.
type plan[S any] struct {
	Machine[S]
	budget *span.Budget

	// A call is named by its index in calls.
	calls   []span.Call
	info    []callInfo     // by index, for the completed calls
	returns []int32        // the completed calls in order of end, and so by level
	pending []pendingClass // in order of their first starts; pure calls are left out

	doneWords int // the words of a bit set that hold slots
	words     int // all of its words
}

type callInfo struct {
	class int64 // Traits.Class
	slot  int32 // its bit while it is open
	pure  bool  // Traits.Pure
}

// A pendingClass is pending calls that all do the same.
type pendingClass struct {
	calls []int32 // in order of start
	bit   int     // of calls[0], counted from the end of the slots
}

func newPlan[S any](m Machine[S], h []span.Call, budget *span.Budget) *plan[S] {
	p := &plan[S]{Machine: m, budget: budget, calls: h, info: make([]callInfo, len(h)), returns: span.Returns(h)}
	var free []int32          // slots whose calls have returned
	var classes map[int64]int // the index in p.pending, by Traits.Class
	slots, returned := int32(0), 0
	for i, c := range h {
		traits := m.Traits(c)
		if c.Pending() {
			if traits.Pure {
				continue
			}
			k, known := classes[traits.Class]
			if !known || traits.Class == 0 {
				if classes == nil {
					classes = map[int64]int{}
				}
				k = len(p.pending)
				classes[traits.Class] = k
				p.pending = append(p.pending, pendingClass{})
			}
			p.pending[k].calls = append(p.pending[k].calls, int32(i))
			continue
		}
		for ; h[p.returns[returned]].End < c.Start; returned++ {
			free = append(free, p.info[p.returns[returned]].slot)
		}
		if len(free) == 0 {
			free = append(free, slots)
			slots++
		}
		p.info[i] = callInfo{slot: free[len(free)-1], class: traits.Class, pure: traits.Pure}
		free = free[:len(free)-1]
	}
	pendingBits := 0
	for k := range p.pending {
		p.pending[k].bit = pendingBits
		pendingBits += len(p.pending[k].calls)
	}
	p.doneWords = int(slots+63) / 64
	p.words = p.doneWords + (pendingBits+63)/64
	return p
}

func (p *plan[S]) callsOf(indices []int32) []span.Call {
	calls := make([]span.Call, len(indices))
	for i, index := range indices {
		calls[i] = p.calls[index]
	}
	return calls
}

type bitSet []uint64

func (b bitSet) has(i int32) bool { return b[i>>6]&(1<<(i&63)) != 0 }
func (b bitSet) flip(i int32)     { b[i>>6] ^= 1 << (i & 63) }

func (b bitSet) within(c bitSet) bool {
	for i, w := range b {
		if w&^c[i] != 0 {
			return false
		}
	}
	return true
}

func (b bitSet) count() (n int) {
	for _, w := range b {
		n += bits.OnesCount64(w)
	}
	return n
}

// firstClear returns the first bit from i on that is not set.
func (b bitSet) firstClear(i int) int {
	for i>>6 < len(b) {
		if rest := ^b[i>>6] >> (i & 63); rest != 0 {
			return i + bits.TrailingZeros64(rest)
		}
		i = (i | 63) + 1
	}
	return i
}

// A cursor knows which calls are open at a level.
type cursor[S any] struct {
	*plan[S]
	level   int
	invoked int // so many calls have started
	// The completed calls that are open, in order of their ends. Readers are the pure ones.
	writers, readers []openCall

	scratch []S // for the results of a Step
}

type openCall struct {
	span.Call
	index, slot int32
	class       int64
}

func newCursor[S any](p *plan[S]) cursor[S] {
	c := cursor[S]{plan: p}
	c.admit()
	return c
}

// target returns the call that returns at this level.
func (c *cursor[S]) target() span.Call { return c.calls[c.returns[c.level]] }

func (c *cursor[S]) targetSlot() int32 { return c.info[c.returns[c.level]].slot }

func (c *cursor[S]) listOf(index int32) *[]openCall {
	if c.info[index].pure {
		return &c.readers
	}
	return &c.writers
}

// open inserts a completed call in its list.
func (c *cursor[S]) open(index int32) {
	list, call := c.listOf(index), c.calls[index]
	calls := append(*list, openCall{})
	i := len(calls) - 1
	for ; i > 0 && calls[i-1].End > call.End; i-- {
		calls[i] = calls[i-1]
	}
	calls[i] = openCall{call, index, c.info[index].slot, c.info[index].class}
	*list = calls
}

// admit opens the calls that start before the target returns.
func (c *cursor[S]) admit() {
	if c.level == len(c.returns) {
		return
	}
	end := c.target().End
	for ; c.invoked < len(c.calls) && c.calls[c.invoked].Start < end; c.invoked++ {
		if !c.calls[c.invoked].Pending() {
			c.open(int32(c.invoked))
		}
	}
}

// advance goes on to the next level. The target, which ends first, heads its list.
func (c *cursor[S]) advance() {
	list := c.listOf(c.returns[c.level])
	n := copy(*list, (*list)[1:])
	*list = (*list)[:n]
	c.level++
	c.admit()
}

// retreat undoes advance.
func (c *cursor[S]) retreat() {
	c.level--
	end := c.target().End
	for ; c.calls[c.invoked-1].Start > end; c.invoked-- {
		index := int32(c.invoked - 1)
		list := c.listOf(index)
		*list = slices.DeleteFunc(*list, func(o openCall) bool { return o.index == index })
	}
	c.open(c.returns[c.level])
}

// settle lets every open call that only reads, and can, take effect. It appends their indices to trail.
func (c *cursor[S]) settle(s S, used bitSet, trail []int32) []int32 {
	for i := range c.readers {
		if r := &c.readers[i]; !used.has(r.slot) {
			c.scratch = c.Step(s, r.Call, c.scratch[:0])
			if len(c.scratch) > 0 {
				used.flip(r.slot)
				trail = append(trail, r.index)
			}
		}
	}
	return trail
}

// moves returns how many moves there are. Those from len(c.writers) on use a pending call.
func (c *cursor[S]) moves() int { return len(c.writers) + len(c.pending) }

// move returns the call of a move and its bit, if the configuration can make it.
// Of the calls of one class, only the first that is unused can move.
func (c *cursor[S]) move(n int, used bitSet) (index, bit int32, ok bool) {
	if n < len(c.writers) {
		w := &c.writers[n]
		if used.has(w.slot) {
			return 0, 0, false
		}
		if w.class != 0 {
			for i := range n {
				if earlier := &c.writers[i]; earlier.class == w.class && !used.has(earlier.slot) {
					return 0, 0, false
				}
			}
		}
		return w.index, w.slot, true
	}
	class := &c.pending[n-len(c.writers)]
	first := 64*c.doneWords + class.bit
	next := used.firstClear(first) - first
	if next >= len(class.calls) || int(class.calls[next]) >= c.invoked {
		return 0, 0, false
	}
	return class.calls[next], int32(first + next), true
}

// successors returns the states that a call leads to from s, in next's memory.
//
// If the last move was by a pending call, before is the state before that move.
// A state that the call can also reach from there is left out: the search gets
// to it without using the pending call up.
func (c *cursor[S]) successors(s S, before *S, index int32, next []S) []S {
	next = c.Step(s, c.calls[index], next[:0])
	if before == nil || len(next) == 0 {
		return next
	}
	c.scratch = c.Step(*before, c.calls[index], c.scratch[:0])
	kept := next[:0]
states:
	for _, state := range next {
		for _, other := range c.scratch {
			if c.Equal(state, other) {
				continue states
			}
		}
		kept = append(kept, state)
	}
	return kept
}
