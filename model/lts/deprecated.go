package lts

import (
	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
)

// A Divisible system can be run by a part of its client.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Divisible = system.Divisible

// A Program lists, for each thread and each of its calls in turn, the calls that it may
// choose from.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Program = system.Program

// A Scripted stepper keeps what is left of each thread's program apart from the rest of
// the state, so that a search can skip a state whose twin has more calls left.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Scripted = system.Scripted

// A Markable system knows whether any of its calls may be observed before it returns.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Markable = system.Markable

// An AccessKind is what a step does to shared memory.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type AccessKind = system.AccessKind

// The kinds of access, each a word for people.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
const (
	Read        = system.Read
	Write       = system.Write
	Update      = system.Update
	CAS         = system.CAS
	Lock        = system.Lock
	Unlock      = system.Unlock
	ReadLock    = system.ReadLock
	ReadUnlock  = system.ReadUnlock
	Communicate = system.Communicate
	Compound    = system.Compound
	MayPanic    = system.MayPanic
)

// An Access is a use of shared memory in the code.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Access = system.Access

// A Legible stepper can tell what a thread is about to do.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Legible = system.Legible

// An Outlined system can read its operations' text.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Outlined = system.Outlined

// A CodePath goes from a call to its return, to a panic, or once round a loop.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type CodePath = system.CodePath

// A CodeStep is an access on a CodePath.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type CodeStep = system.CodeStep

// Components calls found with each strongly connected component that can be reached from
// the roots, in a graph with vertices 0..n-1.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
func Components[V ~uint32](n int, roots []V, successors func(buffer []V, v V) []V, found func(component []V)) {
	explore.Components(n, roots, successors, found)
}

// A CycleQuery describes a set of cycles.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type CycleQuery = explore.CycleQuery

// Cycles is the answer to a CycleQuery about the nodes found so far.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Cycles = explore.Cycles

// An Introspective stepper can look inside its states, as a search for linearization
// points must.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Introspective = system.Introspective

// A Hop is an edge taken from a node.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Hop = explore.Hop

// A Route is a Path through a Product.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Route = explore.Route

// A Mark is the state of a Monitor.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Mark = explore.Mark

// Deprecated: this is a part of the engine, kept only for programs that already use it.
const (
	Final = explore.Final
	Drop  = explore.Drop
)

// A Monitor is a deterministic automaton that reads the edges of a run.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Monitor = explore.Monitor

// A Node is the number of a state and a mark in a Product.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Node = explore.Node

// NoNode is where an edge that is not taken leads.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
const NoNode = explore.NoNode

// A Product is a Graph run beside a Monitor, built as far as searches go.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Product = explore.Product

// NewProduct starts a monitor with a mark in each initial state of a graph.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
func NewProduct(g *Graph, initial Mark, monitor Monitor) *Product {
	return explore.NewProduct(g, initial, monitor)
}

// A Sequential is a specification run by the client, one whole call at a time, built as
// far as it is asked for.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Sequential = explore.Sequential

// A SequentialCall is a call that the client can make, and what it can do.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type SequentialCall = explore.SequentialCall

// NewSequential runs the model's specification under its bounds, with any call of the
// domain open to every thread.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
func NewSequential(m *Model, byThread bool) (*Sequential, error) {
	return explore.NewSequential(m, byThread)
}

// A Store numbers byte strings densely from 0, in order of first use.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Store = explore.Store
