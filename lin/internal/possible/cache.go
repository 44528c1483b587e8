package possible

// This file spares a search the table's lock.

import "github.com/linrefine/linrefine/model/lts"

// A Cache remembers recent answers of a Table, for one goroutine. Each entry
// holds its whole question, so a collision only forgets an answer.
type Cache struct {
	*Table
	after  []afterEntry
	within []withinEntry
	misses int
}

type afterKey struct {
	perm   lts.Perm
	set    Set
	call   lts.CallID
	output lts.OutputID
	what   uint32 // the thread and the events
}

type afterEntry struct {
	afterKey
	result Set
}

type withinEntry struct {
	a, b   Set
	result bool
}

const (
	smallestCache = 1 << 8
	largestCache  = 1 << 20
	golden        = 0x9e3779b97f4a7c15
)

// NewCache returns an empty cache of the table.
func NewCache(t *Table) *Cache {
	return &Cache{Table: t, after: make([]afterEntry, smallestCache), within: make([]withinEntry, smallestCache)}
}

func place(hash uint64, size int) int { return int(hash*golden>>40) & (size - 1) }

// missed makes the cache larger once it has been refilled a few times over.
func (c *Cache) missed() {
	if c.misses++; c.misses > 4*len(c.after) && len(c.after) < largestCache {
		c.after, c.within, c.misses = make([]afterEntry, 4*len(c.after)), make([]withinEntry, 4*len(c.within)), 0
	}
}

// After is Table.After.
func (c *Cache) After(s Set, move *lts.Move) (Set, error) {
	key := afterKey{set: s, perm: move.Perm}
	if events := move.Events & (lts.Called | lts.Returned); events != 0 {
		key.call, key.what = move.Call, uint32(move.Thread)<<8|uint32(events)
		if events.Has(lts.Returned) {
			key.output = move.Output
		}
	} else if move.Perm == 0 {
		return s, nil
	}
	hash := (uint64(s)<<32^uint64(key.call)<<22^uint64(key.output)<<12^uint64(key.what))*golden>>7 ^ uint64(key.perm)
	entry := &c.after[place(hash, len(c.after))]
	if entry.afterKey == key {
		return entry.result, nil
	}
	result, err := c.Table.After(s, move.Label, move.Perm)
	if err == nil {
		*entry = afterEntry{key, result}
		c.missed()
	}
	return result, err
}

// Within is Table.Within.
func (c *Cache) Within(a, b Set) (bool, error) {
	if a == b {
		return true, nil
	}
	entry := &c.within[place(uint64(a)<<27^uint64(b), len(c.within))]
	if entry.a == a && entry.b == b {
		return entry.result, nil
	}
	result, err := c.Table.Within(a, b)
	if err == nil {
		*entry = withinEntry{a, b, result}
		c.missed()
	}
	return result, err
}
