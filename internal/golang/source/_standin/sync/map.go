package sync

import "linrefine/prim"

// An operation on one key takes effect in one step. Clear leaves the old table
// to the calls that have begun on it, which only a Range can tell.
type Map struct {
	_       [0]func() // it is not comparable
	entries table
	ranges  int // calls of Range in progress. A removal releases it, for those that find a key missing.
	_       [4]uint64
}

type table map[any]*mapEntry

// A key keeps its entry until it is deleted.
type mapEntry struct {
	value any // a write releases it, for those that read it
}

// An access is what an operation does to a key.
type access int

const (
	keep access = iota
	store
	remove
)

// apply finds a key, asks decide what to do with it, and returns what was there.
func (m *Map) apply(key, value any, decide func(old any, found bool) access) (old any, found bool) {
	prim.Begin()
	prim.Quiet()
	entries := m.entries
	if m.ranges > 0 {
		entries = m.table()
		prim.End()
		prim.Begin()
		prim.Quiet()
	}
	entry := entries[key]
	if entry != nil {
		old, found = entry.value, true
		prim.Acquire(&entry.value)
	} else {
		prim.Acquire(&m.ranges)
	}
	switch decide(old, found) {
	case store:
		if entries == nil {
			entries = m.table()
		}
		if entry == nil {
			entry = new(mapEntry)
			entries[key] = entry
		}
		entry.value = value
		prim.Release(&entry.value)
	case remove:
		delete(entries, key)
		prim.Release(&m.ranges)
	}
	prim.End()
	return old, found
}

func (m *Map) table() table {
	if m.entries == nil {
		m.entries = table{}
	}
	return m.entries
}

// when returns the access if the condition holds, and else keep.
func when(condition bool, a access) access {
	if condition {
		return a
	}
	return keep
}

func (m *Map) Load(key any) (value any, ok bool) {
	return m.apply(key, nil, func(any, bool) access { return keep })
}

func (m *Map) Store(key, value any) { m.Swap(key, value) }

func (m *Map) Swap(key, value any) (previous any, loaded bool) {
	return m.apply(key, value, func(any, bool) access { return store })
}

func (m *Map) LoadOrStore(key, value any) (actual any, loaded bool) {
	actual, loaded = m.apply(key, value, func(_ any, found bool) access { return when(!found, store) })
	if !loaded {
		return value, false
	}
	return actual, true
}

func (m *Map) Delete(key any) { m.LoadAndDelete(key) }

func (m *Map) LoadAndDelete(key any) (value any, loaded bool) {
	return m.apply(key, nil, func(_ any, found bool) access { return when(found, remove) })
}

func (m *Map) CompareAndSwap(key, old, new any) (swapped bool) {
	value, found := m.apply(key, new, func(value any, found bool) access { return when(found && value == old, store) })
	return found && value == old
}

func (m *Map) CompareAndDelete(key, old any) (deleted bool) {
	value, found := m.apply(key, nil, func(value any, found bool) access { return when(found && value == old, remove) })
	return found && value == old
}

func (m *Map) Clear() {
	prim.Begin()
	prim.Quiet()
	m.entries = nil
	prim.Release(&m.ranges)
	prim.End()
}

// Range is no snapshot: it takes a step for each key, in any order. It visits
// every key that is there throughout, and may or may not visit one that is
// added meanwhile, or removed and put back.
func (m *Map) Range(f func(key, value any) bool) {
	due, visited := table{}, map[any]bool{}
	prim.Begin()
	prim.Quiet()
	entries := m.table()
	for key, entry := range entries {
		due[key] = entry
	}
	m.ranges++
	prim.End()
	defer m.endRange()
	for {
		key, value, ok := m.next(entries, due, visited)
		if !ok || !f(key, value) {
			return
		}
	}
}

func (m *Map) endRange() {
	prim.Begin()
	prim.Quiet()
	m.ranges--
	prim.End()
}

// next is one step of a Range. due holds the entries that it began with and has not visited.
func (m *Map) next(entries, due table, visited map[any]bool) (key, value any, ok bool) {
	prim.Begin()
	prim.Quiet()
	prim.Acquire(&m.ranges)
	for k, entry := range entries {
		if !visited[k] {
			key, value, ok = k, entry.value, true
			break
		}
	}
	if ok && !due.anyIn(entries) && prim.Choose(2) == 0 {
		ok = false // the rest were added at places that it has passed
	}
	if ok {
		visited[key] = true
		delete(due, key)
		prim.Acquire(&entries[key].value)
	}
	prim.End()
	return key, value, ok
}

// anyIn reports whether one of the entries is still in another table.
func (t table) anyIn(other table) bool {
	for key, entry := range t {
		if other[key] == entry {
			return true
		}
	}
	return false
}
