// Package oneslot is a stamped ring with a single slot, whose stamps collide.
//
// The stamp p+1 means "filled at position p", and p+size "free for the next
// lap". With size 1 these are equal, so a second Put overwrites the first.
// One thread is enough to show it.
package oneslot

import (
	"runtime"
	"sync/atomic"
)

//linrefine:impl spec=blocking-queue:1 threads=2 ops=2
type Ring struct {
	head, tail, stamp atomic.Uint32
	value             atomic.Int32
}

func (r *Ring) Put(v int32) {
	p := r.tail.Add(1) - 1
	r.fill(v, p, p+1) // the bug: p+1 is also what the next Put waits for
}

func (r *Ring) Take() int32 {
	p := r.head.Add(1) - 1
	return r.drain(p+1, p+1)
}

func (r *Ring) fill(v int32, free, filled uint32) {
	r.await(free)
	r.value.Store(v)
	r.stamp.Store(filled)
}

func (r *Ring) drain(filled, free uint32) int32 {
	r.await(filled)
	v := r.value.Load()
	r.stamp.Store(free)
	return v
}

func (r *Ring) await(stamp uint32) {
	for r.stamp.Load() != stamp {
		runtime.Gosched()
	}
}

// Repaired has two stamps for each position: even for free, odd for filled.
type Repaired struct{ Ring }

func (r *Repaired) Put(v int32) {
	p := r.tail.Add(1) - 1
	r.fill(v, 2*p, 2*p+1)
}

func (r *Repaired) Take() int32 {
	p := r.head.Add(1) - 1
	return r.drain(2*p+1, 2*p+2)
}
