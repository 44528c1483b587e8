// Package lenwraps is a stack whose Len wraps below zero.
//
// The size is adjusted after the stack has changed. A Pop can take a node and
// count it out before its Push has counted it in.
package lenwraps

import "sync/atomic"

type node struct {
	value int
	next  *node
}

//linrefine:impl spec=stack threads=2 ops=2
type Stack struct {
	top  atomic.Pointer[node]
	size atomic.Uint64
}

func (s *Stack) Push(v int) {
	for top := s.top.Load(); !s.top.CompareAndSwap(top, &node{v, top}); {
		top = s.top.Load()
	}
	s.size.Add(1) // the bug: too late
}

func (s *Stack) Pop() (int, bool) {
	for top := s.top.Load(); top != nil; top = s.top.Load() {
		if s.top.CompareAndSwap(top, top.next) {
			s.size.Add(^uint64(0))
			return top.value, true
		}
	}
	return 0, false
}

func (s *Stack) Len() uint64 { return s.size.Load() }

// Repaired counts the nodes below one reading of the top, which never change.
type Repaired struct{ Stack }

func (s *Repaired) Len() (count uint64) {
	for n := s.top.Load(); n != nil; n = n.next {
		count++
	}
	return count
}
