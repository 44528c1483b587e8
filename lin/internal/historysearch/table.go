package historysearch

import "slices"

// A table is a set of configurations in which none makes another needless.
// Configurations are alike if they differ only in the pending calls used.
type table[S any] struct {
	*plan[S]
	entries []entry[S]
	bits    []uint64 // the used calls of each entry, side by side
	buckets []int32  // 1 + the index of the last entry of each chain
}

type entry[S any] struct {
	state S
	hash  uint32
	level int32
	chain int32 // 1 + the index of the entry before it in its bucket
	// origin is 1 + the index of the entry that this one came from, if the last call
	// to take effect was a pending one, and otherwise 0. See cursor.successors.
	origin int32
	dead   bool // a later entry made it needless
	trail  *trail
}

// A trail is a linearization, from its last call back.
type trail struct {
	call   int32
	before *trail
}

// A width says how many alike configurations a table keeps.
const (
	// merge replaces them by one that has used only what all of them have. A
	// search then finds too much, and only its failures count.
	merge = 0
	// all keeps them all. With fewer a search finds too little, and only its successes count.
	all = 1 << 30
)

func (t *table[S]) used(i int) bitSet { return t.bits[i*t.words : (i+1)*t.words] }

func (t *table[S]) reset() {
	for i := range t.entries {
		t.buckets[int(t.entries[i].hash)&(len(t.buckets)-1)] = 0
	}
	t.budget.Held -= int64(len(t.entries))
	clear(t.entries)
	t.entries, t.bits = t.entries[:0], t.bits[:0]
}

// add returns the new entry, or nil if none is needed. It reports whether the
// width made it lose or invent something, and may change used if so.
func (t *table[S]) add(level int, s S, used bitSet, width int) (added *entry[S], inexact bool) {
	h := t.Hash(s) + uint64(level)<<40
	for _, w := range used[:t.doneWords] {
		h = (h^h>>29)*0x9E3779B97F4A7C15 + w
	}
	hash := uint32((h ^ h>>31) * 0xD6E8FEB86659FD93 >> 32)
	if len(t.entries) >= len(t.buckets)/2 {
		t.grow()
	}
	bucket := &t.buckets[int(hash)&(len(t.buckets)-1)]
	spent := used[t.doneWords:] // the pending calls
	alike := 0                  // entries that neither make this one needless nor are made so
	worst := -1                 // of those, the one that has used the most pending calls
	for i := int(*bucket) - 1; i >= 0; i = int(t.entries[i].chain) - 1 {
		e := &t.entries[i]
		if e.hash != hash || e.dead || int(e.level) != level {
			continue
		}
		other := t.used(i)
		if !slices.Equal(other[:t.doneWords], used[:t.doneWords]) || !t.Equal(e.state, s) {
			continue
		}
		other = other[t.doneWords:]
		switch {
		case other.within(spent):
			return nil, false
		case spent.within(other):
			e.dead = true
		case width == merge:
			for w := range spent {
				spent[w] &= other[w]
			}
			e.dead, inexact = true, true
		default:
			alike++
			if width != all && (worst < 0 || other.count() > t.used(worst)[t.doneWords:].count()) {
				worst = i
			}
		}
	}
	_ = t.budget.Spend(alike / 4) // the search's next Spend fails too
	if alike > 0 && alike >= width {
		if spent.count() >= t.used(worst)[t.doneWords:].count() {
			return nil, true
		}
		t.entries[worst].dead, inexact = true, true
	}
	t.entries = append(t.entries, entry[S]{state: s, hash: hash, level: int32(level), chain: *bucket})
	t.bits = append(t.bits, used...)
	*bucket = int32(len(t.entries))
	t.budget.States++
	t.budget.Held++
	return &t.entries[len(t.entries)-1], inexact
}

func (t *table[S]) grow() {
	t.buckets = make([]int32, max(32, 4*len(t.buckets)))
	for i := range t.entries {
		e := &t.entries[i]
		bucket := &t.buckets[int(e.hash)&(len(t.buckets)-1)]
		e.chain, *bucket = *bucket, int32(i+1)
	}
}
