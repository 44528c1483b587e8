// Package deletednode is a map whose Store can write into a node that is being
// deleted.
//
// A lock guards the index, and values are updated in place without it. If the
// node goes between the lookup and the write, the new value is neither returned
// by the deletion nor left in the map.
package deletednode

import (
	"sync"
	"sync/atomic"
)

// deleted is the value of a node that has left the index. Clients do not store it.
const deleted = 0

type node struct{ value atomic.Int32 }

//linrefine:impl spec=map threads=2 ops=2 setup='Store(1, 1)'
type Map struct {
	mu    sync.Mutex
	index map[int]*node
}

func NewMap() *Map { return &Map{index: map[int]*node{}} }

// findOrInsert returns the key's node, or else adds one with v and returns nil.
func (m *Map) findOrInsert(key int, v int32) *node {
	m.mu.Lock()
	defer m.mu.Unlock()
	found := m.index[key]
	if found == nil {
		n := new(node)
		n.value.Store(v)
		m.index[key] = n
	}
	return found
}

func (m *Map) Store(key int, v int32) {
	if n := m.findOrInsert(key, v); n != nil {
		n.value.Store(v) // the bug: the node may have been deleted by now
	}
}

func (m *Map) LoadAndDelete(key int) (int32, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	n := m.index[key]
	if n == nil {
		return 0, false
	}
	delete(m.index, key)
	return n.value.Swap(deleted), true
}

// Repaired writes only to a node that is still live, and else starts again.
type Repaired struct{ *Map }

func NewRepaired() *Repaired { return &Repaired{NewMap()} }

func (m *Repaired) Store(key int, v int32) {
	for n := m.findOrInsert(key, v); n != nil; n = m.findOrInsert(key, v) {
		if old := n.value.Load(); old != deleted && n.value.CompareAndSwap(old, v) {
			return
		}
	}
}
