// Package modeltest makes random models and decides them by brute force.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
package modeltest

import (
	"testing"

	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

// Machines returns a small random machine file without events.
func Machines(seed uint64) []byte {
	return testkit.Machines(seed)
}

// EventMachines returns a small random machine file with call and return events.
func EventMachines(seed uint64) []byte {
	return testkit.EventMachines(seed)
}

// Seeds runs a subtest for each of n seeds, which the subtest is named after.
func Seeds(t *testing.T, n int, test func(t *testing.T, seed uint64)) {
	testkit.Seeds(t, n, test)
}

// MoverProgram returns a small random Go model that is its own specification and is
// dense in what reductions act on: several mutexes, guarded, frozen and write-once
// fields, private nodes, goroutines and channels.
func MoverProgram(seed uint64) []byte {
	return testkit.MoverProgram(seed)
}

// ErrTooLarge says that a model is beyond brute force.
var ErrTooLarge = testkit.ErrTooLarge

// A Graph is the whole unreduced graph of a model.
type Graph = testkit.Graph

// A State is a state of a Graph.
type State = testkit.State

// A Move leads to a state, or to nil if it panics.
type Move = testkit.Move

// Explore returns the graph of a model, or ErrTooLarge if it has more states than most.
func Explore(m *lts.Model, most int) (*Graph, error) {
	return testkit.Explore(m, most)
}

// A Cost is the size of a witness.
type Cost = testkit.Cost

// CostOf returns the cost of a witness, without its cycle.
func CostOf(w *verdict.Witness) (c Cost) {
	return testkit.CostOf(w)
}

// Failures maps each kind of failure that occurs to the least cost of reaching it.
type Failures = testkit.Failures

// Program returns the source of a small random Go model, with its bounds on the
// //linrefine:impl line.
func Program(seed uint64) []byte {
	return testkit.Program(seed)
}
