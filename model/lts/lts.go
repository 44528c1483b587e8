// Package lts names the types that the checks take and return: a [Model], its
// [Settings], the errors, and the transition system behind it.
//
// Most programs get a Model from package load and hand it to a check. To walk
// its states yourself, use its [Stepper], or a [Graph].
//
// The types are aliases. Their fields and methods are documented in this
// module's internal/system and internal/explore.
package lts

import (
	"context"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
)

// A Model is a specification and an implementation under a client.
type Model = system.Model

// Unbounded, as Settings.Ops, lets each thread make any number of calls.
const Unbounded = system.Unbounded

// MaxThreads is the largest number of client threads.
const MaxThreads = system.MaxThreads

// Settings are a model's bounds and the choices that say how to check it.
type Settings = system.Settings

// A Spurious result of the operation Op is a failure allowed under contention.
type Spurious = system.Spurious

// An ObserveMode says where calls are observed.
type ObserveMode = system.ObserveMode

// The places where a call can be observed.
const (
	ObserveMarks  = system.ObserveMarks
	ObserveReturn = system.ObserveReturn
	ObserveAuto   = system.ObserveAuto
)

// An AbortReading says how much an abort of the specification excuses.
type AbortReading = system.AbortReading

// The readings of abort.
const (
	AbortCall    = system.AbortCall
	AbortPrefix  = system.AbortPrefix
	AbortInitial = system.AbortInitial
)

// A SpecState names a state of a specification.
type SpecState = system.SpecState

// A Spec is a sequential specification, tabulated on demand.
type Spec = system.Spec

// An Effect is everything that one call can do in one specification state.
type Effect = system.Effect

// A Result is one way for a call to return.
type Result = system.Result

// A Call is an operation with its arguments.
type Call = system.Call

// An Output is the results of a call, each written like an argument of a Call.
type Output = system.Output

// CallID and OutputID name the entries of an Alphabet.
type CallID = system.CallID

// CallID and OutputID name the entries of an Alphabet.
type OutputID = system.OutputID

// An Alphabet numbers the calls and outputs that the two sides of a model share.
type Alphabet = system.Alphabet

// An Operation is the signature of one of an object's operations.
type Operation = system.Operation

// A ModelError is a fault in a model or in how it is to be checked.
type ModelError = system.ModelError

// A LimitError says that a limit or an interrupt ended a search.
type LimitError = system.LimitError

// A Fault is an error of the tool itself, such as a witness that does not validate or a
// result that contradicts a theorem.
type Fault = system.Fault

// ErrRevised says that a run broke an assumption that a model had been making to keep
// its states few, such as that a field is never written once it is shared.
var ErrRevised = system.ErrRevised

// Settled calls search until it does not fail with ErrRevised.
func Settled[T any](search func() (T, error)) (T, error) {
	return system.Settled(search)
}

// Limits end a search that will not end by itself.
type Limits = system.Limits

// The default limits.
const (
	DefaultMaxStates          = system.DefaultMaxStates
	DefaultMaxStatesUnbounded = system.DefaultMaxStatesUnbounded
	DefaultMaxMemory          = system.DefaultMaxMemory
)

// Progress is how far a search has come.
type Progress = system.Progress

// A Meter holds a search to its limits.
type Meter = system.Meter

// NewMeter starts the clock for a check under the settings' limits.
func NewMeter(ctx context.Context, s Settings) *Meter {
	return system.NewMeter(ctx, s)
}

// A System is an implementation run by its client.
type System = system.System

// StepOptions say what a search needs to see.
type StepOptions = system.StepOptions

// Preserve names what must survive when consecutive steps of one thread are merged into
// one move.
type Preserve = system.Preserve

const (
	Steps      = system.Steps
	FairTraces = system.FairTraces
	Traces     = system.Traces
	Histories  = system.Histories
)

// A Stepper generates the states of a System.
type Stepper = system.Stepper

// An Expansion is a state's threads and moves.
type Expansion = system.Expansion

// A Thread is what a state says of one client thread.
type Thread = system.Thread

// A Move is one step, or several of one thread, and the state that it leads to.
type Move = system.Move

// A Label says what a move does.
type Label = system.Label

// Events is a set of the things that happen in a move, in the order of the constants.
type Events = system.Events

const (
	Called   = system.Called
	Observed = system.Observed
	Returned = system.Returned
	Doomed   = system.Doomed
	Panicked = system.Panicked
	Wrote    = system.Wrote
)

// A Site is a place in the code at which a step can be.
type Site = system.Site

// A Perm renumbers the client's threads.
type Perm = system.Perm

// A Path picks an initial state and then a move of each state in turn, by index.
type Path = system.Path

// A Run is a run of the unreduced system, described for people.
type Run = system.Run

// A RunStep is one step of a Run.
type RunStep = system.RunStep

// A Change is a shared variable that a step gave a new value.
type Change = system.Change

// A Snapshot is a state, described for people.
type Snapshot = system.Snapshot

// A Variable is a named value.
type Variable = system.Variable

// An Object is a heap object.
type Object = system.Object

// A ThreadView is a thread that is in a call, or a running goroutine.
type ThreadView = system.ThreadView

// A Position is a place in a model's files.
type Position = system.Position

// Machines is a model given as two explicit state machines.
type Machines = system.Machines

// A Machine is a specification in the paper's own terms.
type Machine = system.Machine

// A MachineState has a name, which is its local part, and a value, which is its global
// part.
type MachineState = system.MachineState

// A MachineStep leads to a state, by index.
type MachineStep = system.MachineStep

// A State is the number of a state in a Graph.
type State = explore.State

// End is where a panic leads.
const End = explore.End

// An Edge is a move in a Graph.
type Edge = explore.Edge

// A Graph is the part of a System that searches have asked for so far.
type Graph = explore.Graph

// NewGraph returns a graph that holds the system's initial states.
func NewGraph(system System, options StepOptions, meter *Meter) (*Graph, error) {
	return explore.NewGraph(system, options, meter)
}
