// Package lazyset is the lazy list of Heller, Herlihy, Luchangco, Moir, Scherer
// and Shavit ("A Lazy Concurrent List-Based Set Algorithm").
//
// Add and Remove search without locks, lock two neighbours and check that they
// still are neighbours. Remove marks a node before it unlinks it. Contains takes
// no lock, and may take effect at a step of another thread.
package lazyset

import (
	"sync"
	"sync/atomic"
)

// The sentinels' keys. Every element lies between them.
const headKey, tailKey = -9999, 9999

type node struct {
	key    int
	next   atomic.Pointer[node]
	marked atomic.Bool
	mu     sync.Mutex
}

// Set keeps its keys in order between two sentinels.
//
//linrefine:impl spec=set threads=2 ops=3
type Set struct {
	head *node
}

func NewSet() *Set {
	head := &node{key: headKey}
	head.next.Store(&node{key: tailKey})
	return &Set{head}
}

// search returns nodes that were adjacent, with pred.key < key <= curr.key.
func (s *Set) search(key int) (pred, curr *node) {
	pred = s.head
	curr = pred.next.Load()
	for curr.key < key {
		pred = curr
		curr = curr.next.Load()
	}
	return pred, curr
}

// lockWindow is search, with both nodes locked, in the list and still adjacent.
func (s *Set) lockWindow(key int) (pred, curr *node) {
	for {
		pred, curr = s.search(key)
		pred.mu.Lock()
		curr.mu.Lock()
		if !pred.marked.Load() && !curr.marked.Load() && pred.next.Load() == curr {
			return pred, curr
		}
		unlock(pred, curr) // retry: the window changed before it was locked
	}
}

func unlock(pred, curr *node) {
	curr.mu.Unlock()
	pred.mu.Unlock()
}

// insert adds the key to a locked window, and unlocks it.
func insert(pred, curr *node, key int) bool {
	absent := curr.key != key
	if absent {
		n := &node{key: key}
		n.next.Store(curr)
		pred.next.Store(n)
	}
	unlock(pred, curr)
	return absent
}

func (s *Set) Add(key int) bool {
	pred, curr := s.lockWindow(key)
	return insert(pred, curr, key)
}

func (s *Set) Remove(key int) bool {
	pred, curr := s.lockWindow(key)
	present := curr.key == key
	if present {
		curr.marked.Store(true)
		pred.next.Store(curr.next.Load())
	}
	unlock(pred, curr)
	return present
}

func (s *Set) Contains(key int) bool {
	_, curr := s.search(key)
	return curr.key == key && !curr.marked.Load()
}

// Broken's Add ignores the marks, so it can insert after a removed node.
type Broken struct{ *Set }

func NewBroken() *Broken { return &Broken{NewSet()} }

func (s *Broken) Add(key int) bool {
	for {
		pred, curr := s.search(key)
		pred.mu.Lock()
		curr.mu.Lock()
		if pred.next.Load() == curr {
			return insert(pred, curr, key)
		}
		unlock(pred, curr)
	}
}
