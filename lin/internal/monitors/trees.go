package monitors

// This file holds two segment trees whose changes can be undone.

import "math/bits"

// An undoLog holds what it takes to go back to an earlier choice. A nil log records nothing.
type undoLog struct {
	choices int // that are open
	steps   []func()
}

func (l *undoLog) recording() bool { return l != nil && l.choices > 0 }

func (l *undoLog) add(step func()) { l.steps = append(l.steps, step) }

// undoTo undoes the latest steps, until so many are left.
func (l *undoLog) undoTo(length int) {
	for i := len(l.steps) - 1; i >= length; i-- {
		l.steps[i]()
	}
	l.steps = l.steps[:length]
}

// leaves returns the least power of two above n. In the trees below, node i has
// the children 2i and 2i+1, and the leaves come last.
func leaves(n int) int { return 1 << bits.Len(uint(n)) }

// A cover counts the intervals that each gap lies in. The last gap must stay free.
type cover struct {
	// least holds, for each node, the least count under it minus the least under
	// its parent. So the count of a gap is the sum along its path from the root.
	least []int32
	size  int
	log   *undoLog
}

func newCover(counts []int32, log *undoLog) *cover {
	c := &cover{size: leaves(len(counts)), log: log}
	c.least = make([]int32, 2*c.size)
	copy(c.least[c.size:], counts)
	for node := c.size - 1; node > 0; node-- {
		c.lift(node)
	}
	return c
}

// lift restores the invariant of least at a node whose children have changed.
func (c *cover) lift(node int) {
	least := min(c.least[2*node], c.least[2*node+1])
	c.least[2*node] -= least
	c.least[2*node+1] -= least
	c.least[node] += least
}

// add changes the counts of the gaps from to to-1, where from > 0.
func (c *cover) add(from, to, delta int32) {
	c.change(from, to, delta)
	if c.log.recording() {
		c.log.add(func() { c.change(from, to, -delta) })
	}
}

func (c *cover) change(from, to, delta int32) {
	left, right := c.size+int(from)-1, c.size+int(to) // just outside the range
	for left^right != 1 {                             // until they are siblings
		if left&1 == 0 {
			c.least[left+1] += delta
		}
		if right&1 == 1 {
			c.least[right-1] += delta
		}
		left, right = left/2, right/2
		c.lift(left)
		c.lift(right)
	}
	for node := left / 2; node > 0; node /= 2 {
		c.lift(node)
	}
}

// firstFree returns the first gap from a given one on that lies in no interval.
func (c *cover) firstFree(from int32) int32 {
	return c.find(1, 0, int32(c.size), from, int32(c.size), false)
}

// lastFree returns the last gap in a range that lies in no interval, or None.
func (c *cover) lastFree(from, before int32) int32 {
	return c.find(1, 0, int32(c.size), from, before, true)
}

// find searches the gaps lo to hi-1 of a node whose parent has a free gap.
func (c *cover) find(node int, lo, hi, from, before int32, last bool) int32 {
	if c.least[node] > 0 || max(lo, from) >= min(hi, before) {
		return None
	}
	if node >= c.size {
		return lo
	}
	middle := lo + (hi-lo)/2
	if last {
		if gap := c.find(2*node+1, middle, hi, from, before, true); gap != None {
			return gap
		}
	}
	if gap := c.find(2*node, lo, middle, from, before, last); gap != None || last {
		return gap
	}
	return c.find(2*node+1, middle, hi, from, before, false)
}

// absent is what a maxTree holds where it has no entry.
const absent = 0

// A maxTree is an array of positive numbers that finds the large ones.
type maxTree struct {
	most []int32 // by node, the greatest entry under it
	size int
	log  *undoLog
}

func newMaxTree(n int, log *undoLog) *maxTree {
	return &maxTree{most: make([]int32, 2*leaves(n)), size: leaves(n), log: log}
}

func (t *maxTree) set(i int, value int32) {
	if was := t.most[t.size+i]; t.log.recording() {
		t.log.add(func() { t.change(i, was) })
	}
	t.change(i, value)
}

func (t *maxTree) change(i int, value int32) {
	for node := t.size + i; node > 0 && t.most[node] != value; node /= 2 {
		t.most[node] = value
		value = max(value, t.most[node^1])
	}
}

// greatest returns the index of the greatest of the first n entries, of which there must be one.
func (t *maxTree) greatest(n int) int {
	best := 0
	for node := t.size + n; node > 1; node /= 2 {
		if node&1 == 1 && t.most[node-1] > t.most[best] {
			best = node - 1
		}
	}
	for best < t.size {
		best *= 2
		if t.most[best] < t.most[best+1] {
			best++
		}
	}
	return best - t.size
}

// above lists the indices below n whose entries exceed a threshold, up to a limit.
func (t *maxTree) above(threshold int32, n, limit int) []int32 {
	return t.collect(1, 0, t.size, threshold, n, limit, nil)
}

func (t *maxTree) collect(node, lo, hi int, threshold int32, n, limit int, found []int32) []int32 {
	switch {
	case lo >= n || t.most[node] <= threshold || len(found) == limit:
		return found
	case node >= t.size:
		return append(found, int32(lo))
	}
	found = t.collect(2*node, lo, (lo+hi)/2, threshold, n, limit, found)
	return t.collect(2*node+1, (lo+hi)/2, hi, threshold, n, limit, found)
}
