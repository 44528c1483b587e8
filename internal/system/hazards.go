package system

// This file holds what a search for hangs, data races and leaks needs to know
// beyond the moves of a state. docs/semantics.md defines the three.

// A Hazardous stepper runs Go code. It must have been made with
// StepOptions.Hazards.
type Hazardous interface {
	// Closer returns a system with the same histories that can show more data
	// races, or nil if there are no more to show. Call it after a complete search
	// of this stepper's system, since it goes by what the runs were seen to do.
	Closer() System
	// StartsGoroutines reports whether some run so far has started a goroutine.
	StartsGoroutines() bool
	// Outlook says whether further calls, beyond the client's bounds, could let
	// one of the pending calls of a state return.
	Outlook(state []byte, meter *Meter) (Outlook, error)
}

// An Outlook says whether further calls could end a wait.
type Outlook uint8

// The outlooks.
const (
	CouldEnd Outlook = iota
	NeverEnds
	CannotTell
)

// A Restful specification can have goroutines of its own.
type Restful interface {
	// Rested returns the specification whose goroutines run until they are all
	// blocked before each call. It is nil if no goroutine has outlived a call so far.
	Rested() Spec
	// Lazy returns a specification with the same histories, and fewer states in which
	// goroutines are under way. It may let a call wait where this one would not.
	Lazy() Spec
}
