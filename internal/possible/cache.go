package possible

// This file spares a search the table's lock.

import "github.com/linrefine/linrefine/internal/system"

// A Cache remembers recent answers of a Table, for one goroutine. Each entry
// holds its whole question, so a collision only forgets an answer.
type Cache struct {
	*Table
	after  []afterEntry  // by hash; the length is a power of two
	within []withinEntry // likewise

	afterMisses, withinMisses int
}

type afterKey struct {
	perm   system.Perm
	set    Set
	call   system.CallID
	output system.OutputID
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
	golden        = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio, for multiplicative hashing
)

// NewCache returns an empty cache of the table.
func NewCache(t *Table) *Cache {
	return &Cache{Table: t, after: make([]afterEntry, smallestCache), within: make([]withinEntry, smallestCache)}
}

func place(hash uint64, size int) int { return int(hash*golden>>40) & (size - 1) }

func (k *afterKey) hash() uint64 {
	return (uint64(k.set)<<32^uint64(k.call)<<22^uint64(k.output)<<12^uint64(k.what))*golden>>7 ^ uint64(k.perm)
}

func (e *withinEntry) hash() uint64 { return uint64(e.a)<<27 ^ uint64(e.b) }

// missed counts a miss, and returns the entries with more room if they seem crowded.
func missed[E afterEntry | withinEntry](entries []E, misses *int, hash func(*E) uint64) []E {
	*misses++
	if *misses < len(entries)/2 || len(entries) >= largestCache {
		return entries
	}
	larger := make([]E, 4*len(entries))
	for i := range entries {
		larger[place(hash(&entries[i]), len(larger))] = entries[i]
	}
	return larger
}

// After is Table.After.
func (c *Cache) After(s Set, move *system.Move) (Set, error) {
	key := afterKey{set: s, perm: move.Perm}
	if events := move.Events & (system.Called | system.Returned); events != 0 {
		key.call, key.what = move.Call, uint32(move.Thread)<<8|uint32(events)
		if events.Has(system.Returned) {
			key.output = move.Output
		}
	} else if move.Perm == 0 {
		return s, nil
	}
	entry := &c.after[place(key.hash(), len(c.after))]
	if entry.afterKey == key {
		return entry.result, nil
	}
	result, err := c.Table.After(s, move.Label, move.Perm)
	if err == nil {
		*entry = afterEntry{key, result}
		c.after = missed(c.after, &c.afterMisses, (*afterEntry).hash)
	}
	return result, err
}

// Within is Table.Within.
func (c *Cache) Within(a, b Set) (bool, error) {
	if a == b {
		return true, nil
	}
	entry := &c.within[place((&withinEntry{a: a, b: b}).hash(), len(c.within))]
	if entry.a == a && entry.b == b {
		return entry.result, nil
	}
	result, err := c.Table.Within(a, b)
	if err == nil {
		*entry = withinEntry{a, b, result}
		c.within = missed(c.within, &c.withinMisses, (*withinEntry).hash)
	}
	return result, err
}
