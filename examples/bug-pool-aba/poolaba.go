// Package poolaba is Treiber's stack with its nodes recycled through a
// sync.Pool.
//
// Garbage collection keeps a node from being reused while a slow Pop still
// points to it. The pool does not: the node can return to the top with another
// successor, and the slow Pop's compare-and-swap then installs the old one.
package poolaba

import (
	"sync"
	"sync/atomic"
)

type node struct {
	value int
	next  atomic.Pointer[node]
}

//linrefine:impl spec=stack threads=2 ops=3 setup='Push(1)' finally='Pop()'
type Stack struct {
	top  atomic.Pointer[node]
	pool sync.Pool
}

func (s *Stack) Push(v int) {
	n, recycled := s.pool.Get().(*node)
	if !recycled {
		n = new(node)
	}
	n.value = v
	for {
		top := s.top.Load()
		if n.next.Store(top); s.top.CompareAndSwap(top, n) {
			return
		}
	}
}

func (s *Stack) unlink() *node {
	for {
		if n := s.top.Load(); n == nil || s.top.CompareAndSwap(n, n.next.Load()) {
			return n
		}
	}
}

func (s *Stack) Pop() (int, bool) {
	n := s.unlink()
	if n == nil {
		return 0, false
	}
	v := n.value
	s.pool.Put(n) // the bug: another Pop may still hold n
	return v, true
}

// Repaired leaves its nodes to the garbage collector.
type Repaired struct{ Stack }

func (s *Repaired) Pop() (int, bool) {
	if n := s.unlink(); n != nil {
		return n.value, true
	}
	return 0, false
}
