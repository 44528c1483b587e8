package system

// This file says how time shows in a transition system.

// JumpOp is the operation by which the clock moves on. Its one argument is a
// duration, such as 1m30s. No method of Go has such a name.
//
// If Settings.Ticks is positive, the last of a System's threads makes these
// calls and no others. Each is one step, with the events Called, Observed and
// Returned, and every specification accepts it.
const JumpOp = "clock.Jump"

// A Timed stepper can let time pass beyond the bound on jumps. Time needs no
// call to pass, so a search for hangs must allow for it.
type Timed interface {
	// Later returns the state after a long jump, or nil if it makes no more. In
	// that case, waiting says that a pending call is waiting for one.
	Later(state []byte) (next []byte, waiting bool, err error)
}
