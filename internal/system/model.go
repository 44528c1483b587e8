// Package system says what a transition system is. It is the interface between
// models and checks: a specification as a table of effects, an implementation
// as a labelled transition system, and the limits that a search is held to.
//
// A check needs only System and Stepper. The optional interfaces, such as
// Introspective and Outlined, let an explanation or a proof look inside a model.
//
// Package model/lts gives most of these types public names, so their exported
// fields and methods are part of the module's API.
package system

import "slices"

// A Model is a specification and an implementation under a client.
type Model struct {
	SpecName, ImplName string
	Settings           Settings

	Alphabet *Alphabet
	Domain   []CallID // every call that the client can make
	Spec     Spec
	Impl     System

	// Operations lists the operations of a model in Go.
	Operations []Operation

	// SelfSpec says that Spec is Impl run atomically. No abort is then excused.
	SelfSpec bool

	// Machines, if not nil, is the pair of explicit machines that the model was
	// given as. Without call and return events it has no Spec, Impl or Domain.
	Machines *Machines

	// Notes are things about the model that its user may not expect.
	Notes []string

	// Sources holds the text of the model's files, by the name in Position.File.
	Sources map[string]string
}

// A Noter is a System or a Spec that can say what its runs so far have relied on.
type Noter interface{ Notes() []string }

// AllNotes returns the model's Notes and those of its two sides, without
// repeats. Call it after the search.
func AllNotes(m *Model) []string {
	all := slices.Clone(m.Notes)
	add := func(side Noter) {
		for _, note := range side.Notes() {
			if !slices.Contains(all, note) {
				all = append(all, note)
			}
		}
	}
	if side, ok := m.Impl.(Noter); ok {
		add(side)
	}
	if side, ok := m.Spec.(Noter); ok {
		add(side)
	}
	return all
}

// Unbounded, as Settings.Ops, lets each thread make any number of calls.
const Unbounded = -1

// MaxThreads is the largest number of client threads.
const MaxThreads = 15

// Settings are a model's bounds and the choices that say how to check it.
type Settings struct {
	Threads, Ops, Values int
	// Ticks is the most jumps that the clock makes. It is 0 for a model that
	// cannot tell the time. Jumps lists, for people, how far one can go.
	Ticks int
	Jumps string

	Observe ObserveMode
	Abort   AbortReading
	Fair    bool // drop the infinite runs that are not weakly fair
	Strict  bool // a hang or a data race fails a linearizability check

	// Client describes, as command-line flags, how the client differs from the
	// most general one. It is empty if it does not. It is text for people.
	Client string
	// Scenario says that the client is one fixed program, and Roles that each of
	// its threads has operations of its own. Either fixes the number of threads.
	Scenario, Roles bool
	// Staged says that one more thread makes setup or final calls.
	Staged bool
	// Spurious lists the results that a call may give, with no effect, when it
	// overlaps another call. Only linearizability takes them into account.
	Spurious []Spurious

	Workers  int  // 0 means one for each processor
	NoReduce bool // explore every step and every state
	Limits   Limits
}

// A Spurious result of the operation Op is a failure allowed under contention.
type Spurious struct {
	Op     string
	Output OutputID
}

// An ObserveMode says where calls are observed.
type ObserveMode string

// The places where a call can be observed.
const (
	ObserveMarks  ObserveMode = "marks"  // at model.Observe, else at the return
	ObserveReturn ObserveMode = "return" // at the return
	ObserveAuto   ObserveMode = "auto"   // at inferred linearization points
)

// An AbortReading says how much an abort of the specification excuses.
type AbortReading string

// The readings of abort.
const (
	AbortCall    AbortReading = "call"    // everything after the call that aborts
	AbortPrefix  AbortReading = "prefix"  // Back and von Wright: everything after a trace where some call aborts
	AbortInitial AbortReading = "initial" // Back: everything, if the specification can abort at all
)

// A SpecState names a state of a specification. Numbers are dense from 0.
type SpecState uint32

// A Spec is a sequential specification, tabulated on demand.
// It is safe for concurrent use.
type Spec interface {
	// Initial returns the initial states.
	Initial() ([]SpecState, error)
	// Apply returns what the call can do in the state. It takes any call of the
	// model's Alphabet, in the Domain or not. The thread matters only if
	// UsesThread. The result is shared and must not be changed.
	Apply(s SpecState, call CallID, thread int) (*Effect, error)
	// Describe renders a state for people, on one line.
	Describe(s SpecState) string
	// UsesThread reports whether the thread is part of each call and observation.
	UsesThread() bool
	// Finitely returns where the specification uses model.Finitely, if it does.
	Finitely() (Position, bool)
}

// An Effect is everything that one call can do in one specification state.
type Effect struct {
	Results  []Result
	Aborts   bool // it can panic: the precondition is broken
	Diverges bool // it can loop for ever
	Refused  bool // it can do none of the above, unless model.Finitely returns true
}

// A Result is one way for a call to return.
type Result struct {
	Next     SpecState
	Output   OutputID
	Finitely bool // only by model.Finitely returning true
}
