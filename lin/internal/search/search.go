// Package search decides whether a model is linearizable, by exploring pairs of
// an implementation state and a set of possibilities.
//
// Explore does it as fast as it can, on several goroutines, and only says what
// kinds of failure there are, and with which calls. Shortest then finds the same
// witnesses whatever the number of workers, unless it is held to those calls.
//
// A pair is skipped if another with the same implementation state has a subset
// of its possibilities and at least its calls left: whatever fails from the
// first fails from the second, as soon or sooner.
package search

import (
	"math"
	"sync/atomic"

	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
)

// A Problem is a model to search, and what to look for.
type Problem struct {
	Model  *system.Model
	Meter  *system.Meter
	Wanted Findings

	// IgnoreHistories keeps the set Start throughout. It suits a search for races alone.
	IgnoreHistories bool
	// TrustWaits lets a specification that is the object itself excuse a wait as any other would.
	TrustWaits bool
	// NoJumps leaves out the runs in which the clock jumps.
	NoJumps bool

	Table *possible.Table
	Start possible.Set

	// What the workers have met besides findings: see Outcome.
	waiting, doubtful, timeless callSet
	unexplained                 atomic.Bool
}

// NewProblem returns a problem with a new table of possibilities.
func NewProblem(m *system.Model, meter *system.Meter, wanted Findings) (*Problem, error) {
	table, start, err := possible.NewTable(m)
	return &Problem{Model: m, Meter: meter, Wanted: wanted, Table: table, Start: start}, err
}

// pollTable lets the meter stop the table's work, until the function that it returns is called.
func (p *Problem) pollTable(meter *system.Meter) (stop func()) {
	p.Table.Poll = meter.Interrupted
	return func() { p.Table.Poll = nil }
}

// Findings is a set of the things that a search looks for.
type Findings uint8

// What a search can find.
const (
	NotLinearizable Findings = 1 << iota
	Race
	Hang
	Leak

	Hazards = Race | Hang | Leak
)

// A CallFilter is a set of calls that may hold more than were added to it.
type CallFilter uint64

// AllCalls holds every call.
const AllCalls = ^CallFilter(0)

// with adds the call that a move makes, if it makes one.
func (f CallFilter) with(move *system.Move) CallFilter {
	if move.Events.Has(system.Called) {
		f |= 1 << (move.Call % 64)
	}
	return f
}

// An Outcome is what Explore has learnt.
type Outcome struct {
	Found  Findings
	States int64      // the number of pairs stored
	Calls  CallFilter // enough for a run to each finding; which ones depends on the workers' timing

	// Waiting lists the calls that were left waiting with only the object itself as
	// their excuse, and Doubtful those of them that further calls may never release.
	Waiting, Doubtful []system.CallID
	// Timeless lists the calls that waited for the clock for as long as the search moved it on.
	Timeless []system.CallID
	// Unexplained says that a history was not linearizable. If that was not wanted,
	// the search went on without it.
	Unexplained bool

	// For these two, see system.Hazardous.
	Closer     system.System
	Goroutines bool
}

// A walker is what one goroutine needs to step through pairs. The padding keeps
// what it writes off the cache lines of other workers.
type walker struct {
	_ [64]byte
	*Problem

	stepper   system.Stepper
	hazardous system.Hazardous // the stepper, if it is one
	sets      *possible.Cache
	meter     *system.Meter // the search for witnesses has its own

	// How pairs subsume each other.
	exact   bool            // not at all
	scripts system.Scripted // nil if only by their sets
	prefix  int             // the bytes of a state that hold its scripts, or else 0

	// The pair last expanded, and the evidence that hazards has found there.
	expansion system.Expansion
	race      *[2]system.Label
	endless   bool // the hang is a wait that no further call could end

	closure system.Expansion // scratch, for the states after it

	// hangBudget is about how many more states it may expand to judge hangs. Once that is spent it sees none.
	hangBudget int64
	_          [64]byte
}

func (p *Problem) walker(symmetry bool) (*walker, error) {
	w := &walker{Problem: p, meter: p.Meter, sets: possible.NewCache(p.Table), exact: p.Model.Settings.NoReduce}
	w.hangBudget = math.MaxInt64
	// Buffers this large have cache lines of their own.
	w.expansion = system.Expansion{
		Threads: make([]system.Thread, 0, 64), Moves: make([]system.Move, 0, 64), Buffer: make([]byte, 0, 4096),
	}
	options := system.StepOptions{NoMarks: true, Hazards: p.Wanted&Hazards != 0}
	if !w.exact {
		options.Preserve, options.Symmetry = system.Histories, symmetry
	}
	var err error
	if w.stepper, err = p.Model.Impl.Stepper(options); err != nil {
		return nil, err
	}
	w.hazardous, _ = w.stepper.(system.Hazardous)
	// The calls that a scenario has left can end a wait, so there fewer may fail where more do not.
	scripts, scripted := w.stepper.(system.Scripted)
	if scripted && !w.exact && !p.Model.Settings.Scenario {
		w.scripts, w.prefix = scripts, scripts.ScriptBytes()
	}
	return w, nil
}

// subsumes compares two pairs whose states differ at most in their prefixes.
func (w *walker) subsumes(aPrefix []byte, a possible.Set, bPrefix []byte, b possible.Set) (bool, error) {
	switch {
	case w.exact:
		return a == b, nil
	case w.scripts != nil && !w.scripts.Covers(aPrefix, bPrefix):
		return false, nil
	case w.IgnoreHistories:
		return true, nil
	}
	return w.sets.Within(a, b)
}

// follow returns the set after a move: None if the move is a failure, and All
// if nothing after it can be, or if it is left out.
func (w *walker) follow(set possible.Set, move *system.Move) (next possible.Set, err error) {
	switch {
	case w.NoJumps && move.Events.Has(system.Called) && w.Model.Alphabet.Call(move.Call).Op == system.JumpOp:
		return possible.All, nil
	case move.Next == nil:
		next, err = w.afterPanic(set)
	case w.IgnoreHistories:
		next = set
	default:
		next, err = w.sets.After(set, move)
	}
	if next == possible.None && w.Wanted&NotLinearizable == 0 {
		w.unexplained.Store(true)
		next = possible.All
	}
	return next, err
}

func (w *walker) afterPanic(set possible.Set) (possible.Set, error) {
	if aborted, err := w.Table.Aborted(set); aborted || err != nil {
		return possible.All, err
	}
	return possible.None, nil
}
