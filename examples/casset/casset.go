// Package casset is the set that Vechev and Yahav derive for compare-and-swap
// ("Deriving Linearizable Fine-Grained Concurrent Objects").
//
// A link and a mark share one word. Remove marks a node, which freezes its
// link, and then unlinks it. A marked node is still a member: the removal takes
// effect at the unlinking, and a search can ignore marks.
package casset

import "sync/atomic"

// The sentinels' keys. Every element lies between them.
const headKey, tailKey = -9999, 9999

type link struct {
	next   *node
	marked bool
}

type node struct {
	key  int
	word atomic.Value // a link
}

func newNode(key int, next *node) *node {
	n := &node{key: key}
	n.word.Store(link{next: next})
	return n
}

func (n *node) link() link { return n.word.Load().(link) }

// swing moves an unmarked node's link.
func (n *node) swing(from, to *node) bool {
	return n.word.CompareAndSwap(link{next: from}, link{next: to})
}

//linrefine:impl spec=set threads=3 ops=2
type Set struct {
	head *node
}

func NewSet() *Set { return &Set{newNode(headKey, newNode(tailKey, nil))} }

// locate returns nodes that were adjacent, with pred.key < key <= curr.key.
func (s *Set) locate(key int) (pred, curr *node) {
	for curr = s.head; curr.key < key; {
		pred, curr = curr, curr.link().next
	}
	return pred, curr
}

func (s *Set) Add(key int) bool {
	for {
		pred, curr := s.locate(key)
		if curr.key == key {
			return false
		}
		if pred.swing(curr, newNode(key, curr)) {
			return true
		}
	}
}

func (s *Set) Remove(key int) bool {
	for pred, curr := s.locate(key); curr.key == key; {
		old := curr.link()
		if curr.word.CompareAndSwap(old, link{old.next, true}) && pred.swing(curr, old.next) {
			return true
		}
		pred, curr = s.locate(key) // retry: a link changed, or a neighbour is marked
	}
	return false
}

func (s *Set) Contains(key int) bool {
	_, curr := s.locate(key)
	return curr.key == key
}

// Broken unlinks without marking, and loses a node added behind the removed one.
type Broken struct{ *Set }

func NewBroken() *Broken { return &Broken{NewSet()} }

func (s *Broken) Remove(key int) bool {
	pred, curr := s.locate(key)
	for curr.key == key && !pred.swing(curr, curr.link().next) {
		pred, curr = s.locate(key)
	}
	return curr.key == key
}
