// Package orvyyset is the optimistic set of O'Hearn, Rinetzky, Vechev, Yahav
// and Yorsh ("Verifying Linearizability with Hindsight").
//
// An update validates its place and makes its change in one atomic section. A
// search ignores marks and may walk through removed nodes. It is right all the
// same: each link it follows was in the list at some instant during the call.
package orvyyset

import (
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

// The sentinels' keys. Every element lies between them.
const headKey, tailKey = -9999, 9999

type node struct {
	key    int
	next   atomic.Pointer[node]
	marked bool // used in atomic sections only
}

//linrefine:impl spec=set threads=3 ops=2
type Set struct {
	head node
}

func NewSet() *Set {
	s := &Set{node{key: headKey}}
	s.head.next.Store(&node{key: tailKey})
	return s
}

// locate returns nodes that were adjacent, with pred.key < key <= curr.key.
func (s *Set) locate(key int) (pred, curr *node) {
	for curr = &s.head; curr.key < key; curr = curr.next.Load() {
		pred = curr
	}
	return pred, curr
}

// update runs change atomically, at a place for the key that is in the list.
func (s *Set) update(key int, change func(pred, curr *node) bool) (changed bool) {
	for valid := false; !valid; {
		pred, curr := s.locate(key)
		model.Atomic(func() {
			if pred.marked || pred.next.Load() != curr {
				return // retry: the place is gone
			}
			valid, changed = true, change(pred, curr)
		})
	}
	return changed
}

func (s *Set) Add(key int) bool {
	return s.update(key, func(pred, curr *node) bool {
		if curr.key != key {
			n := &node{key: key}
			n.next.Store(curr)
			pred.next.Store(n)
		}
		return curr.key != key
	})
}

func (s *Set) Remove(key int) bool {
	return s.update(key, func(pred, curr *node) bool {
		if curr.key == key {
			curr.marked = true
			pred.next.Store(curr.next.Load())
		}
		return curr.key == key
	})
}

func (s *Set) Contains(key int) bool {
	_, curr := s.locate(key)
	return curr.key == key
}

// Broken forgets the mark, so a removed node passes for a place in the list.
type Broken struct{ *Set }

func NewBroken() *Broken { return &Broken{NewSet()} }

func (s *Broken) Remove(key int) bool {
	return s.update(key, func(pred, curr *node) bool {
		if curr.key == key {
			pred.next.Store(curr.next.Load())
		}
		return curr.key == key
	})
}
