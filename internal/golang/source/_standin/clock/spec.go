package clock

// This file holds the time as a specification's call sees it.
//
// The call takes effect at one instant, and no jump comes in the middle of it.
// Yet it may wait. So it has a time of its own, which its waits move on and which
// is forgotten when it returns.

import "linrefine/prim"

type instant struct {
	time    int64
	earlier *instant
}

type callTime struct {
	time   int64
	early  bool // it began before a jump, and has not yet seen the clock move
	waited bool
	waits  int
}

func isSpecCall() bool { return is(inSpec|inCall) && !is(starting) }

func (c *callTime) read() int64 {
	if !c.early {
		c.time = max(c.time, state.now)
	}
	c.early = false
	return c.time
}

func (c *callTime) waitUntil(t int64) {
	c.waited, c.early = true, false
	switch {
	case t <= c.time:
	case c.waits < maxWaits:
		c.waits++
		c.time = t
	default: // as a debt that only a long jump pays
		c.time = max(c.time, after(state.now, longJump))
	}
}

// SpecJump is a jump as a call of a specification.
func SpecJump(d int64) {
	prim.Begin()
	prim.Quiet()
	state.past = &instant{state.now, state.past}
	advance(d)
	prim.End()
}

// BeginCall starts a call's time: now, or if early, before any one of the jumps.
// It reports false if there has been none.
func BeginCall(early bool) bool {
	state.call = callTime{time: state.now, early: early}
	if !early {
		return true
	}
	start := state.past
	if start == nil {
		return false
	}
	for start.earlier != nil && prim.Choose(2) == 1 {
		start = start.earlier
	}
	state.call.time = start.time
	return true
}

// EndCall forgets the call's time, and reports whether the call waited.
func EndCall() (waited bool) {
	waited = state.call.waited
	state.call = callTime{}
	for t := state.alarms; t != nil; t = t.next {
		t.ofCall = false
	}
	return waited
}
