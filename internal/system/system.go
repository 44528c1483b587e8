package system

// A System is an implementation run by its client.
//
// Threads 0..Threads()-1 make calls. If the client has setup or final calls,
// the last of them makes those. Higher numbers, below 64, are goroutines that
// the object started; they take steps but make no calls.
type System interface {
	Threads() int
	// ThreadName returns a short name for people, such as "T0".
	ThreadName(thread int) string
	// Stepper returns a generator of states for use by one goroutine. Steppers
	// made with equal options agree on their states.
	Stepper(StepOptions) (Stepper, error)
}

// StepOptions say what a search needs to see. The zero value gives every step
// of every state, with observations.
type StepOptions struct {
	Preserve Preserve
	// Symmetry lets states that differ only in the numbering of the client's
	// threads be identified, where the system knows that to be sound. Moves then
	// carry a Perm. It must not be used to reason about fairness.
	Symmetry bool
	// NoMarks ignores model.Observe: every call is observed at its return.
	// Histories implies it, and so does ObserveReturn in the model's settings.
	NoMarks bool
	// Hazards asks for the Races, MayHang and Leaked of each Expansion.
	Hazards bool
}

// A Divisible system can be run by a part of its client.
type Divisible interface {
	// Client returns the client's program, and whether renumbering the threads
	// of a run gives a run. With unbounded calls, a thread repeats its last choice.
	Client() (program Program, interchangeable bool)
	// Only returns the system whose client runs any one of the programs. If
	// maxCalls is positive and calls are bounded, the threads together make at
	// most so many. Setup and final calls stay.
	Only(programs []Program, maxCalls int) System
}

// A Program lists, for each thread and each of its calls in turn, the calls
// that it may choose from.
type Program [][][]CallID

// Preserve names what must survive when consecutive steps of one thread are
// merged into one move. Each level allows more merging than the one before.
type Preserve uint8

const (
	// Steps merges nothing: a move is a step.
	Steps Preserve = iota
	// FairTraces keeps the verdicts of Traces, also under weak fairness.
	FairTraces
	// Traces keeps traces, the kinds of refinement failure, and the constraints.
	Traces
	// Histories keeps linearizability, hangs and data races. Calls come as late
	// and returns as early as possible.
	Histories
)

// A Stepper generates the states of a System. States are canonical: equal
// bytes are equal states. It is not safe for concurrent use.
//
// Its methods fail with a *ModelError, a *LimitError or ErrRevised.
type Stepper interface {
	Initial() ([][]byte, error)
	// Expand overwrites out with the moves from the state, in a fixed order.
	Expand(state []byte, out *Expansion) error
	// Replay follows a path and returns the run of the unreduced system, with
	// real thread numbers, that it stands for.
	Replay(Path) (*Run, error)
	// Inspect describes a state for people.
	Inspect(state []byte) (*Snapshot, error)
	// Position returns the source position of a Site.
	Position(Site) Position
}

// A Scripted stepper keeps what is left of each thread's program apart from
// the rest of the state, so that a search can skip a state whose twin has more
// calls left.
type Scripted interface {
	// ScriptBytes returns the length of the prefix of a state that holds the scripts.
	ScriptBytes() int
	// Covers reports whether the prefix a allows every call sequence that b does.
	Covers(a, b []byte) bool
	// Interchangeable reports whether renumbering the threads of a run gives a run.
	Interchangeable() bool
}

// An Expansion is a state's threads and moves. Expand reuses its memory.
type Expansion struct {
	Threads []Thread // the client's threads, by number
	Moves   []Move

	// Races lists the pairs of moves that make conflicting accesses, not both
	// atomic. One may be the move of an idle thread that symmetry left out, or an
	// attempt that blocks. A move that races with an earlier one is paired with itself.
	Races [][2]Label
	// MayHang is false if it is known that some pending call can return without
	// a new call, or that a state reachable without one has MayHang set.
	MayHang bool
	// Leaked has a bit for each goroutine that is blocked on something which no
	// other thread, and no later call, can reach.
	Leaked uint64

	// Buffer is the stepper's, to back each Move.Next.
	Buffer []byte
}

// A Thread is what a state says of one client thread.
type Thread struct {
	Pending  bool
	Observed bool     // the pending call has been observed
	Call     CallID   // if Pending
	Output   OutputID // if Observed
	At       Site     // if Pending: where its next step is
}

// A Move is one step, or several of one thread, and the state that it leads to.
type Move struct {
	Label
	// Perm says how the threads of the source state are numbered in Next.
	Perm Perm
	// Next is nil after a panic, which ends the run.
	Next []byte
}

// A Label says what a move does.
type Label struct {
	Call   CallID   // the thread's current call; 0 for a goroutine
	Output OutputID // if Events has Observed or Returned
	Site   Site     // where the move's first step after any call is
	Thread uint8    // as numbered in the source state
	Events Events
}

// Events is a set of the things that happen in a move, in the order of the
// constants. A call that reaches its return unobserved has Observed|Returned.
type Events uint8

const (
	Called   Events = 1 << iota
	Observed        // the call is observed, with Label.Output
	Returned        // the call returns Label.Output
	Doomed          // the thread's next step is a panic
	Panicked        // the run ends
	Wrote           // memory that other threads can reach was written
)

// Has reports whether any of the events in e2 is in e.
func (e Events) Has(e2 Events) bool { return e&e2 != 0 }

// A Site is a place in the code at which a step can be. Sites differ where the
// code or the chain of callers' lines does. 0 is no place.
type Site uint32

// A Perm renumbers the client's threads. The zero value is the identity.
type Perm uint64

// Of returns the new number of a thread.
func (p Perm) Of(thread int) int {
	if thread >= 16 {
		return thread
	}
	return int(p>>(4*thread)&15) ^ thread
}

// With returns p, changed to send thread to image.
func (p Perm) With(thread, image int) Perm {
	return p&^(15<<(4*thread)) | Perm(thread^image)<<(4*thread)
}

// Then returns the renumbering by p and then q.
func (p Perm) Then(q Perm) Perm {
	var r Perm
	for t := range 16 {
		r = r.With(t, q.Of(p.Of(t)))
	}
	return r
}

// Inverse returns the renumbering that undoes p.
func (p Perm) Inverse() Perm {
	var r Perm
	for t := range 16 {
		r = r.With(p.Of(t), t)
	}
	return r
}
