package sets

import (
	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/sets"
	"github.com/linrefine/linrefine/model/lts"
)

// FromProduct returns the Initial and Arcs of a source whose states are the nodes of a
// product.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
func FromProduct(p *explore.Product, fair uint64, letters func(lts.Edge) []string) Source {
	return sets.FromProduct(p, fair, letters)
}

// ExtentOf returns what the bounds of a model say of its traces and histories.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
func ExtentOf(m *lts.Model) Extent {
	return sets.ExtentOf(m)
}

// ByKind memoises letters that depend only on an edge's label.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
func ByKind(g *lts.Graph, letters func(lts.Label) []string) func(lts.Edge) []string {
	return sets.ByKind(g, letters)
}

// An End is an Ending, with the call that causes it if that is known.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type End = sets.End

// An Arc is a step of a Source.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Arc = sets.Arc

// A Source is a nondeterministic automaton whose letters are text.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Source = sets.Source

// Extent is what is known of the size of a Source.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Extent = sets.Extent

// The extents.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
const (
	Acyclic = sets.Acyclic
	Finite  = sets.Finite
	Unknown = sets.Unknown
)

// A Set is a Source made deterministic.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Set = sets.Set

// An Edge is a transition of a Set.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
type Edge = sets.Edge

// New returns the set of a source, held to the meter's limits.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
func New(source Source, meter *lts.Meter) (*Set, error) {
	return sets.New(source, meter)
}
