// Package dcasset is the set that Vechev and Yahav derive for double
// compare-and-swap ("Deriving Linearizable Fine-Grained Concurrent Objects").
//
// There are no marks. Remove unlinks a node and clears its link in one step,
// and a search that meets a cleared link starts again. Go has no such
// instruction, so every access to a link is a model.Atomic.
package dcasset

import "github.com/linrefine/linrefine/model"

// The sentinels' keys. Every element lies between them.
const headKey, tailKey = -9999, 9999

type node struct {
	key  int
	next *node
}

func load(p **node) (n *node) {
	model.Atomic(func() { n = *p })
	return n
}

// dcas sets *p and *q if both have their old values.
func dcas(p **node, oldP, newP *node, q **node, oldQ, newQ *node) (ok bool) {
	model.Atomic(func() {
		if ok = *p == oldP && *q == oldQ; ok {
			*p, *q = newP, newQ
		}
	})
	return ok
}

func cas(p **node, old, n *node) bool { return dcas(p, old, n, p, old, n) }

//linrefine:impl spec=set threads=3 ops=2
type Set struct {
	head *node
}

func NewSet() *Set { return &Set{&node{headKey, &node{key: tailKey}}} }

// locate returns nodes that were adjacent, with pred.key < key <= curr.key.
func (s *Set) locate(key int) (pred, curr *node) {
	for curr = s.head; curr.key < key; {
		if pred, curr = curr, load(&curr.next); curr == nil {
			curr = s.head // retry: the search stood on a removed node
		}
	}
	return pred, curr
}

func (s *Set) Add(key int) bool {
	pred, curr := s.locate(key)
	for curr.key != key && !cas(&pred.next, curr, &node{key, curr}) {
		pred, curr = s.locate(key) // retry: the link changed
	}
	return curr.key != key
}

func (s *Set) Remove(key int) bool {
	for {
		pred, curr := s.locate(key)
		if curr.key != key {
			return false
		}
		next := load(&curr.next)
		if dcas(&pred.next, curr, next, &curr.next, next, nil) {
			return true
		}
	}
}

func (s *Set) Contains(key int) bool {
	_, curr := s.locate(key)
	return curr.key == key
}

// Broken makes two steps of the one, and loses a node added between them.
type Broken struct{ *Set }

func NewBroken() *Broken { return &Broken{NewSet()} }

func (s *Broken) Remove(key int) bool {
	for {
		pred, curr := s.locate(key)
		if curr.key != key {
			return false
		}
		if next := load(&curr.next); cas(&pred.next, curr, next) {
			cas(&curr.next, next, nil)
			return true
		}
	}
}
