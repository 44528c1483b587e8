// Package tworeplicas is a flag that is both sequentially and quiescently
// consistent, and still not linearizable.
//
// While Set is between its two stores, one thread sees the flag and a later one
// does not. They are different threads, and there is no idle moment between
// them, so either weaker notion lets them change places.
package tworeplicas

import (
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

//linrefine:spec
type Flag struct{ set bool }

func (f *Flag) Set() { f.set = true }

func (f *Flag) Get() bool { return f.set }

// Replicated has each thread read the replica that is near it.
//
//linrefine:impl threads=3 ops=1
type Replicated struct{ replicas [2]atomic.Bool }

func (r *Replicated) Set() {
	r.replicas[0].Store(true)
	r.replicas[1].Store(true)
}

func (r *Replicated) Get() bool { return r.replicas[model.Thread()%2].Load() }
