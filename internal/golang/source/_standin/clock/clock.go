// Package clock is the time that the stand-ins of time and context share.
// docs/clock.md says what it means for a model.
//
// Time is counted in nanoseconds from a fixed start, and moves only by Jump. A
// timeout or a sleep may still end without a jump, because a bound on those
// would lose the runs in which every call times out. It then leaves a debt: the
// time has reached a point that the clock does not show yet, and nobody can read
// the clock until a jump has caught up. So --ticks bounds the changes that the
// code can see, and what it sees is consistent.
//
// Its steps are quiet: in Go, reading the clock orders no accesses.
package clock

import "linrefine/prim"

// The bits of prim.ClockRole. vm/clock.go has the same list.
const (
	keepsTime        = 1 << iota // the model can read the clock; if not, no time is recorded
	exactWaits                   // a goroutine's timeout needs a jump, so that the specification sees it
	receivesTimes                // the model uses the times that timers deliver
	inSpec                       // the code runs as a specification
	inCall                       // the thread is a caller's, and not a goroutine
	starting                     // packages are being initialised, or the object constructed
	constructorWaits             // the constructor is at a channel operation that may block
)

func is(roles int) bool { return prim.ClockRole()&roles == roles }

const (
	never = 1<<63 - 1
	// longJump is taken to pay any debt. It is the least that model/load makes its longest jump.
	longJump = 365 * 24 * 3600 * second
	// maxWaits is how many waits a debt adds up. A loop that sleeps would otherwise have no end of states.
	maxWaits = 3
)

var state struct {
	now   int64 // what the clock shows
	jumps int   // how many there have been

	reached int64 // the time is at least this; what it has over now is the debt
	waits   int   // how many waits ran up the debt; over maxWaits, only a long jump pays it

	early int // how many timers have fired while the constructor waited

	// The timers that call a function, in the order in which they were set.
	alarms  *Timer
	ringing bool // a goroutine is watching them

	past *instant // in a specification, what the clock showed before each jump
	call callTime // in a specification, during a call
}

// Jump moves the clock on, unless it has made limit jumps.
func Jump(d int64, limit int) bool {
	prim.Begin()
	prim.Quiet()
	possible := state.jumps < limit
	if possible {
		state.jumps++
		advance(d)
	}
	prim.End()
	return possible
}

func advance(d int64) {
	state.now = after(state.now, d)
	if state.now >= state.reached && (state.waits <= maxWaits || d >= longJump) {
		state.waits = 0
	}
	state.reached = max(state.reached, state.now)
}

// after returns the time d after t. A d that is not positive counts as 0.
func after(t, d int64) int64 {
	if d > never-t {
		return never
	}
	return t + max(d, 0)
}

// InDebt reports whether the time has gone past what the clock shows.
func InDebt() bool { return state.reached > state.now || state.waits > maxWaits }

// Read returns what the clock shows. It waits for a jump if there is a debt.
func Read() int64 {
	if !is(keepsTime) {
		if !is(starting) { // package time reads the clock for itself as it starts
			prim.Refuse("reading the clock, on a path that the loader did not foresee")
		}
		return 0
	}
	prim.Begin()
	prim.Quiet()
	t := state.now
	if isSpecCall() {
		t = state.call.read()
	} else if is(starting|inCall) && InDebt() { // no jump can come yet, so the time just passes
		advance(state.reached - state.now)
		t = state.now
	} else if InDebt() {
		prim.Block()
	}
	prim.End()
	return t
}

// Present returns the time from which a timer counts. Unlike Read it never waits.
func Present() int64 {
	if !is(keepsTime) {
		return 0
	}
	prim.Begin()
	prim.Quiet()
	t := state.reached
	if isSpecCall() {
		t = state.call.time
	}
	prim.End()
	return t
}

// In returns the time d from the present.
func In(d int64) int64 { return after(Present(), d) }

// Sleep lets d pass.
func Sleep(d int64) {
	if d <= 0 || !is(keepsTime) {
		return
	}
	end := In(d)
	prim.Begin()
	prim.Quiet()
	if end > state.now && !mayTimeOut() {
		prim.Block()
	}
	waitUntil(end, isSpecCall())
	prim.End()
}

// mayTimeOut reports whether the running thread's timeouts can come without a jump.
func mayTimeOut() bool { return is(inCall) || !is(exactWaits) }

// mayFireEarly reports whether any timer can fire although it is not due. The
// constructor may be waiting for it, and no jump comes before that has returned.
func mayFireEarly() bool { return is(keepsTime|constructorWaits) && state.early < maxWaits }

// waitUntil notes that a wait has ended, so the time has reached t.
func waitUntil(t int64, ofSpecCall bool) {
	switch {
	case !is(keepsTime):
	case is(starting | inCall): // no jump can come yet, so the time just passes
		advance(t - state.now)
	case t > state.now && mayFireEarly():
		state.early++
		advance(t - state.now)
	case ofSpecCall:
		state.call.waitUntil(t)
	case t > state.reached && state.waits <= maxWaits:
		state.waits++
		state.reached = t
	}
}
