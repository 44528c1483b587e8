// Package model is what a linrefine model imports: the marks and the
// idealised primitives that plain Go has no words for.
//
// The checker gives these functions their exact meaning. The bodies here let a
// model compile and run natively, as an ordinary Go package.
package model

import (
	"math/rand/v2"
	"runtime"
)

// Observe marks the instant at which the current call is observed, with the
// results that it will return. That instant is the thread's latest shared
// access, or else its call; reads in the argument list belong to it.
// Natively it does nothing.
func Observe(output ...any) {}

// Await blocks until cond holds. The test and the wake-up are one step.
// Natively it polls cond, excluding Atomic bodies while it does.
func Await(cond func() bool) {
	for {
		outermost := enter()
		ok := cond()
		if outermost {
			leave()
		}
		switch {
		case ok:
			return
		case outermost:
			runtime.Gosched()
		default:
			// Natively the enclosing body cannot be undone, so it lets others in.
			leave()
			runtime.Gosched()
			enter()
		}
	}
}

// Atomic runs body as one step, and blocks while an Await inside it would.
// Natively it excludes other Atomic bodies and Await conditions only, so there
// an Await should come before the body's first write.
func Atomic(body func()) {
	if enter() {
		defer leave()
	}
	body()
}

// Choose returns any of 0..n-1; the checker tries each. It panics if n < 1.
func Choose(n int) int { return rand.IntN(n) }

// Finitely may return true any finite number of times in a behaviour, but not
// infinitely often. Only specifications may call it.
func Finitely() bool { return rand.Int64N(2+finitelyCalls.Add(1)) < 2 && finitelyCalls.Load() < 1<<10 }

// Thread returns the calling thread's number, in 0..Threads()-1.
// Natively there is no client to number the threads, and it returns 0.
func Thread() int { return 0 }

// Threads returns the number of client threads. Natively it returns 1.
func Threads() int { return 1 }
