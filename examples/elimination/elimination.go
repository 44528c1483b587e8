// Package elimination is the elimination back-off stack of Hendler, Shavit and
// Yerushalmi ("A Scalable Lock-free Stack Algorithm").
//
// It is Treiber's stack, but a call that loses the race for the top looks for
// an opposite call that also lost. The push hands its node to the pop, and both
// take effect at one step of one of them. That needs three threads.
package elimination

import (
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

type node struct {
	value int
	next  *node
}

// An offer is a call that is open to elimination.
type offer struct {
	thread int
	push   bool
	value  int
}

//linrefine:impl spec=stack threads=3 ops=1 setup='Push(1)' finally='Pop(); Pop(); Pop()'
type Stack struct {
	top      atomic.Pointer[node]
	location []atomic.Pointer[offer] // each thread's offer, or the push that answered it
	// The paper spreads threads over an array of these at random. With a single
	// one they meet as often as they can.
	collision atomic.Int32 // 1 + the thread that came by last
}

func NewStack() *Stack {
	return &Stack{location: make([]atomic.Pointer[offer], model.Threads())}
}

func (s *Stack) Push(v int) {
	for !s.tryPush(v) {
		if _, met := s.eliminate(&offer{model.Thread(), true, v}); met {
			return // elimination: a pop took the value
		}
	}
}

func (s *Stack) Pop() (int, bool) {
	for {
		top := s.top.Load()
		if top == nil {
			return 0, false
		}
		if s.top.CompareAndSwap(top, top.next) {
			return top.value, true
		}
		if v, met := s.eliminate(&offer{thread: model.Thread()}); met {
			return v, true // elimination: the value never was in the list
		}
	}
}

func (s *Stack) tryPush(v int) bool {
	top := s.top.Load()
	return s.top.CompareAndSwap(top, &node{v, top})
}

// eliminate reports whether the call met an opposite one, and gives a pop its value.
func (s *Stack) eliminate(mine *offer) (int, bool) {
	theirs := s.advertise(mine)
	if !s.location[mine.thread].CompareAndSwap(mine, nil) {
		// The offer cannot be withdrawn, since another call has accepted it.
		if mine.push {
			return 0, true // elimination: accepted by a pop
		}
		return s.location[mine.thread].Swap(nil).value, true // elimination: accepted by a push
	}
	switch {
	case theirs == nil:
		return 0, false
	case mine.push:
		return 0, s.location[theirs.thread].CompareAndSwap(theirs, mine)
	}
	return theirs.value, s.location[theirs.thread].CompareAndSwap(theirs, nil)
}

// advertise publishes an offer, and returns an opposite one if it finds any.
func (s *Stack) advertise(mine *offer) *offer {
	s.location[mine.thread].Store(mine)
	other := int(s.collision.Swap(int32(mine.thread+1))) - 1
	if other < 0 {
		return nil
	}
	if o := s.location[other].Load(); o != nil && o.thread == other && o.push != mine.push {
		return o
	}
	return nil
}

// Broken's Push withdraws its offer with a plain store. It does not notice a
// pop that has accepted, and pushes the value once more.
type Broken struct{ *Stack }

func NewBroken() *Broken { return &Broken{NewStack()} }

func (s *Broken) Push(v int) {
	for !s.tryPush(v) {
		s.advertise(&offer{model.Thread(), true, v})
		s.location[model.Thread()].Store(nil)
	}
}
