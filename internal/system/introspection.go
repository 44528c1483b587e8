package system

// An Introspective stepper can look inside its states, as a search for
// linearization points must.
type Introspective interface {
	// Places appends Thread.At for each of the client's threads.
	Places(buf []Site, state []byte) []Site
	// Local appends all that a thread knows without a step: its call, its place,
	// its live variables, and the objects that it has not yet shared. Of pointers
	// to shared objects it keeps only which are nil and which are equal.
	Local(buf, state []byte, thread int) []byte
	// Callers returns where the calls are that lead to a site, innermost first.
	Callers(Site) []Position
	// Entry returns where the operation of a call is declared.
	Entry(CallID) Position

	// Abstraction returns the name of the method marked //linrefine:abstraction, or "".
	Abstraction() string
	// Abstract returns as text what that method gives in a state.
	Abstract(state []byte) (string, error)
	// SpecValue returns the text that Abstract must give to stand for a state
	// of the specification.
	SpecValue(SpecState) (string, error)
}
