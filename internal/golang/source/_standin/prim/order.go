package prim

// This file lets a stand-in say what its steps mean to the memory model.
//
// Unless it says otherwise, a step from Begin to End is one atomic operation on
// all the words that it touches: it happens after the steps that wrote what it
// reads, and before those that read what it writes.
//
// The functions here are no steps. Call them between Begin and End. Each p must
// point to a variable of some size that is no padding; only its address counts.

// The numbers are those of the machine's annotations.
const (
	quiet = iota
	reveal
	acquire
	release
	plainRead
	loud
	forget
)

// order is an instruction.
func order[T any](annotation int, p *T) {}

// Quiet makes the reads and writes in the rest of this step order nothing. They
// still count as atomic, so they race with a plain copy of their variable.
func Quiet() { order[int](quiet, nil) }

// Loud ends Quiet.
func Loud() { order[int](loud, nil) }

// Reveal says that the outcome of this quiet step depends on a step of another
// thread that need not happen before it, as when TryLock fails. The checker then
// looks for the races that this could hide, which takes another search. A step
// needs no Reveal if it could end in the same way, or would end the run, in every
// run that has all the steps which happen before it.
func Reveal() { order[int](reveal, nil) }

// RevealAt is Reveal, if another thread can reach p.
func RevealAt[T any](p *T) { order(reveal, p) }

// Forget makes this step happen after nothing, as if a new thread took it.
func Forget() { order[int](forget, nil) }

// Acquire makes this step happen after every earlier Release of p.
func Acquire[T any](p *T) { order(acquire, p) }

// Release makes this step happen before every later Acquire of p.
func Release[T any](p *T) { order(release, p) }

// PlainRead counts as a read of p that is not atomic, to report a misuse as a race.
func PlainRead[T any](p *T) { order(plainRead, p) }
