package clock

// This file holds timers.

import (
	"linrefine/godebug"
	"linrefine/prim"
)

// A Timer delivers the time on a channel, or else calls Func.
type Timer struct {
	// Func runs in the step in which the timer fires.
	Func func()
	// Timeout says that it may fire without a jump, whoever is waiting for it.
	Timeout bool

	set    bool
	when   int64
	period int64 // 0 unless it is a ticker's

	// Before Go 1.23 a timer's channel had a buffer, and Stop and Reset left its value there.
	buffered     bool
	bufferedTime int64

	next   *Timer // among the alarms
	ofCall bool   // it is an alarm that a specification's present call has set
}

// Set makes the timer fire at a time, and then once every period if that is
// positive. It reports whether the timer was set before.
func (t *Timer) Set(when, period int64) (wasSet bool) {
	if !is(keepsTime) {
		when = 0 // it would only tell states apart
	}
	prim.Begin()
	prim.Quiet()
	wasSet = t.halt()
	t.set, t.when, t.period = true, when, period
	if t.Func != nil {
		t.ofCall = is(keepsTime) && isSpecCall()
		*alarmLink(nil) = t
		if !state.ringing {
			state.ringing = true
			go ring()
		}
	}
	prim.Release(&t.set) // setting it happens before it fires
	prim.End()
	return wasSet
}

// Reset is Set for a caller that looks at the result.
func (t *Timer) Reset(when, period int64) (wasSet bool) {
	prim.Begin()
	prim.RevealAt(&t.set)
	wasSet = t.Set(when, period)
	prim.End()
	return wasSet
}

// Cancel is Stop for a caller that does not.
func (t *Timer) Cancel() {
	prim.Begin()
	prim.Quiet()
	t.halt()
	prim.End()
}

// Stop keeps the timer from firing, and reports whether it was set.
func (t *Timer) Stop() (wasSet bool) {
	prim.Begin()
	prim.Quiet()
	prim.RevealAt(&t.set) // the result can tell of another thread's Stop, Reset or receive
	wasSet = t.halt()
	prim.End()
	return wasSet
}

func (t *Timer) halt() (wasSet bool) {
	if godebug.AsyncTimerChan && t.Func == nil && t.set && is(keepsTime) && t.when <= latest() {
		if !t.buffered {
			t.buffered, t.bufferedTime = true, t.when
		}
		t.set = t.period > 0
	}
	return t.clear()
}

func (t *Timer) clear() (wasSet bool) {
	wasSet = t.set
	if wasSet && t.Func != nil {
		*alarmLink(t) = t.next
	}
	t.set, t.when, t.period, t.next, t.ofCall = false, 0, 0, nil, false
	return wasSet
}

// alarmLink returns the link in the list of alarms that points to t.
func alarmLink(t *Timer) **Timer {
	link := &state.alarms
	for *link != t {
		link = &(*link).next
	}
	return link
}

// ring fires the alarms, in any order and however late. One goroutine serves them
// all, since one for each would outlive a stopped timer.
func ring() {
	for {
		prim.Begin()
		prim.Quiet()
		t := state.alarms
		for t != nil && t.next != nil && prim.Choose(2) == 1 {
			t = t.next
		}
		if t == nil || t.when > state.now && !(t.Timeout && mayTimeOut()) && !mayFireEarly() {
			prim.Block()
		}
		waitUntil(t.when, t.ofCall)
		t.clear()
		prim.Forget()
		prim.Acquire(&t.set)
		t.Func()
		prim.End()
	}
}

// What Poll can say of a timer's channel. vm/clock.go has the same list.
const (
	notReady = iota
	mayBeReady
	ready
	undecided // it is due by the debt but not by the clock: a jump must come first
)

// Poll tells the machine whether a select can receive from the timer's channel.
// blocking says that the select has no default.
func Poll(t *Timer, blocking bool) int {
	prim.Quiet()
	if !blocking {
		prim.RevealAt(&t.set)
	}
	switch {
	case t.buffered:
		return ready
	case !t.set:
		return notReady
	case !is(keepsTime):
		return mayBeReady
	}
	present := Present()
	timeout := t.Timeout && mayTimeOut()
	switch {
	case t.when <= state.now, t.when <= present && (timeout || isSpecCall()):
		return ready
	case is(receivesTimes) && !isSpecCall() && state.waits > maxWaits:
		// The debt is no longer added up, so the time that it delivers could be too early.
	case timeout, blocking && is(inCall), mayFireEarly():
		return mayBeReady
	case t.when <= present && !blocking:
		return undecided
	}
	return notReady
}

// IsSet reports whether the timer will fire if enough time passes.
func IsSet(t *Timer) bool { return t.set }

// HasAlarms reports whether some function will be called if enough time passes.
func HasAlarms() bool { return state.alarms != nil }

// Len is len of the timer's channel.
func Len(t *Timer) int {
	if godebug.AsyncTimerChan && Poll(t, false) == ready {
		return 1
	}
	return 0
}

// Fire returns what a select receives from the timer's channel: the time at
// which the timer was due.
func Fire(t *Timer) Instant {
	prim.Quiet()
	prim.Acquire(&t.set)
	if t.buffered {
		due := t.bufferedTime
		t.buffered, t.bufferedTime = false, 0
		return At(due)
	}
	due := t.when
	waitUntil(due, isSpecCall())
	if t.period == 0 {
		t.clear()
	} else if now := latest(); now >= due { // a ticker drops the ticks that nobody took
		t.when = after(now-(now-due)%t.period, t.period)
	}
	return At(due)
}

// latest is Present, but never before a jump that has been made.
func latest() int64 { return max(Present(), state.now) }
