package system

// This file holds what an argument by commutation needs to know of the code.

// An AccessKind is what a step does to shared memory.
type AccessKind string

// The kinds of access, each a word for people.
const (
	Read        AccessKind = "read"
	Write       AccessKind = "write"
	Update      AccessKind = "update" // an atomic read and write
	CAS         AccessKind = "CAS"
	Lock        AccessKind = "lock"
	Unlock      AccessKind = "unlock"
	ReadLock    AccessKind = "read-lock"
	ReadUnlock  AccessKind = "read-unlock"
	Communicate AccessKind = "channel operation"
	Compound    AccessKind = "step"      // anything else; in a CodePath it may be several steps
	MayPanic    AccessKind = "may panic" // only in a CodePath: no access, but the run may end here
)

// An Access is a use of shared memory in the code.
type Access struct {
	Kind     AccessKind
	Place    string // for people, such as "s.top"
	Position Position
}

// A Legible stepper can tell what a thread is about to do.
type Legible interface {
	Introspective
	// NextAccess describes the next step of a thread that is in a call.
	NextAccess(state []byte, thread int) Access
}

// An Outlined system can read its operations' text.
type Outlined interface {
	// Outline returns paths that cover every run of every operation, from any
	// state and with any arguments, or else says what in the text prevents that.
	Outline() (paths []CodePath, whyNot string, err error)
}

// A TimeTeller knows whether its model reads the clock, even one that never jumps.
type TimeTeller interface {
	TellsTime() bool
}

// A Covered system keeps track of the code that its runs have reached.
type Covered interface {
	// Unreached returns the lines of the operations' code that no run has reached.
	Unreached() []Position
}

// A CodePath goes from a call to its return, to a panic, or once round a loop.
// It leaves out the accesses to objects that the call has not yet shared.
type CodePath struct {
	Op    string
	Entry Position
	Steps []CodeStep
	// Panics says that the path ends in a panic.
	Panics bool
	// Round is the index in Steps at which the loop's round begins, or -1.
	Round int
	// Restores says that the round leaves each live local variable and each live
	// field of an unshared object as it found it.
	Restores bool
}

// A CodeStep is an access on a CodePath.
type CodeStep struct {
	Access
	Writes bool // so a CAS succeeds
	// Frozen says of a read that no operation writes that field of a shared object.
	Frozen bool
	// Confirms is, for a CAS, the index of the read of the same word that gave
	// the value it expects, or -1.
	Confirms int
	// Mutex is equal in two lock operations only if they are always on the same mutex.
	Mutex string
}
