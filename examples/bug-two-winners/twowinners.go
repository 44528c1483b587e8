// Package twowinners is a map whose GetOrSet can have two winners.
//
// It looks under the read lock and sets under the write lock, without looking
// again. Every access is locked, so a race detector has nothing to report.
package twowinners

import "sync"

//linrefine:impl spec=map threads=2 ops=2
type Map struct {
	mu      sync.RWMutex
	entries map[int]int
}

func NewMap() *Map { return &Map{entries: map[int]int{}} }

func (m *Map) Get(key int) (int, bool) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	v, ok := m.entries[key]
	return v, ok
}

func (m *Map) GetOrSet(key, v int) (actual int, loaded bool) {
	if actual, loaded = m.Get(key); loaded {
		return actual, true
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.entries[key] = v // the bug: another call may have set it meanwhile
	return v, false
}

// Repaired looks again under the write lock.
type Repaired struct{ *Map }

func NewRepaired() *Repaired { return &Repaired{NewMap()} }

func (m *Repaired) GetOrSet(key, v int) (actual int, loaded bool) {
	if actual, loaded = m.Get(key); !loaded {
		m.mu.Lock()
		defer m.mu.Unlock()
		if actual, loaded = m.entries[key]; !loaded {
			m.entries[key], actual = v, v
		}
	}
	return actual, loaded
}
