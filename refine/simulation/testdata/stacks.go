// Package stacks has right and wrong abstraction methods.
package stacks

import (
	"sync"
	"sync/atomic"
)

//linrefine:spec
type Stack struct{ items []int }

func (s *Stack) Push(v int) { s.items = append(s.items, v) }

func (s *Stack) Pop() (v int, ok bool) {
	if n := len(s.items); n > 0 {
		v, ok, s.items = s.items[n-1], true, s.items[:n-1]
	}
	return v, ok
}

type node struct {
	value int
	next  *node
}

func (n *node) collect() []int {
	if n == nil {
		return nil
	}
	return append(n.next.collect(), n.value)
}

type treiber struct{ top atomic.Pointer[node] }

func (s *treiber) Push(v int) {
	for {
		if top := s.top.Load(); s.top.CompareAndSwap(top, &node{v, top}) {
			return
		}
	}
}

func (s *treiber) Pop() (int, bool) {
	for {
		top := s.top.Load()
		if top == nil {
			return 0, false
		}
		if s.top.CompareAndSwap(top, top.next) {
			return top.value, true
		}
	}
}

type Right struct{ treiber }

//linrefine:abstraction
func (s *Right) Abs() []int { return s.top.Load().collect() }

type Reversed struct{ treiber }

//linrefine:abstraction
func (s *Reversed) abs() Stack {
	var items []int
	for n := s.top.Load(); n != nil; n = n.next {
		items = append(items, n.value)
	}
	return Stack{items}
}

type NeverEmpty struct{ treiber }

//linrefine:abstraction
func (s *NeverEmpty) abs() *Stack { return &Stack{[]int{7}} }

type Locked struct {
	mu  sync.Mutex
	top *node
}

func (s *Locked) Push(v int) {
	s.mu.Lock()
	s.top = &node{v, s.top}
	s.mu.Unlock()
}

func (s *Locked) Pop() (int, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	top := s.top
	if top == nil {
		return 0, false
	}
	s.top = top.next
	return top.value, true
}

//linrefine:abstraction
func (s *Locked) abs() *Stack { return &Stack{s.top.collect()} }
