// Package tsstack is the stack of Dodds, Haas and Kirsch ("A Scalable, Correct
// Time-Stamped Stack"), with stamps from a counter.
//
// Each thread pushes onto a list of its own and stamps the node afterwards. A
// pop scans the lists for the youngest node. One stamped since the pop began
// belongs to an overlapping push and can be taken at once. Taken nodes stay
// linked here; the paper unlinks them to save time and memory.
package tsstack

import (
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

// unstamped is later than every stamp.
const unstamped = 1<<31 - 1

type node struct {
	value int
	next  *node
	stamp atomic.Int32
	taken atomic.Bool
}

//linrefine:impl spec=stack threads=2 ops=2
type Stack struct {
	clock atomic.Int32
	tops  []atomic.Pointer[node] // by thread
}

func NewStack() *Stack {
	return &Stack{tops: make([]atomic.Pointer[node], model.Threads())}
}

func (s *Stack) Push(v int) {
	n := &node{value: v}
	n.stamp.Store(unstamped)
	s.insert(n)
}

func (s *Stack) insert(n *node) {
	top := &s.tops[model.Thread()]
	n.next = top.Load()
	top.Store(n)
	n.stamp.Store(s.clock.Add(1))
}

func (s *Stack) Pop() (int, bool) {
	start := s.clock.Load()
	for {
		n, empty := s.scan(start)
		if empty {
			return 0, false
		}
		if n != nil && n.taken.CompareAndSwap(false, true) {
			return n.value, true
		}
	}
}

// scan returns a node that a pop begun at start may take. If it finds none, it
// reports whether there was an instant with every list empty.
func (s *Stack) scan(start int32) (youngest *node, empty bool) {
	latest := int32(-1)
	seen := make([]*node, len(s.tops))
	for i := range s.tops {
		seen[i] = s.tops[i].Load()
		n := seen[i]
		for n != nil && n.taken.Load() {
			n = n.next
		}
		if n == nil {
			continue
		}
		stamp := n.stamp.Load()
		if stamp > start {
			return n, false // elimination: its push overlaps this pop
		}
		if stamp > latest {
			youngest, latest = n, stamp
		}
	}
	if youngest != nil {
		return youngest, false
	}
	for i := range s.tops {
		if s.tops[i].Load() != seen[i] {
			return nil, false // retry: a push came during the scan
		}
	}
	return nil, true
}

// Broken inserts a node with stamp 0. Until it is stamped it looks the oldest,
// and hides the younger nodes below it.
type Broken struct{ *Stack }

func NewBroken() *Broken { return &Broken{NewStack()} }

func (s *Broken) Push(v int) { s.insert(&node{value: v}) }
