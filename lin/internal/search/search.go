// Package search decides whether a model is linearizable, by exploring pairs of
// an implementation state and a set of possibilities.
//
// Explore does it as fast as it can, on several goroutines, and only says what
// kinds of failure there are. Shortest then finds the same witnesses whatever
// the number of workers.
//
// A pair is skipped if another with the same implementation state has a subset
// of its possibilities and at least its calls left: whatever fails from the
// first fails from the second, as soon or sooner.
package search

import (
	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
)

// A Problem is a model to search.
type Problem struct {
	Model *system.Model
	Meter *system.Meter
	// Hazards asks for hangs and data races too.
	Hazards bool

	Table *possible.Table
	Start possible.Set
}

// Findings is a set of the things that a search looks for.
type Findings uint8

// What a search can find.
const (
	NotLinearizable Findings = 1 << iota
	Race
	Hang
)

// A walker is what one goroutine needs to step through pairs.
type walker struct {
	_ [64]byte
	*Problem
	stepper system.Stepper
	scripts system.Scripted // nil if pairs subsume only by their sets
	prefix  int
	sets    *possible.Cache
	exact   bool // nothing subsumes

	expansion, closure system.Expansion
	race               *[2]system.Label // the latest that hazards found
	_                  [64]byte
}

func (p *Problem) walker(symmetry bool) (*walker, error) {
	w := &walker{Problem: p, sets: possible.NewCache(p.Table), exact: p.Model.Settings.NoReduce}
	// Buffers this large have cache lines of their own.
	w.expansion = system.Expansion{Threads: make([]system.Thread, 0, 64), Moves: make([]system.Move, 0, 64), Buffer: make([]byte, 0, 4096)}
	options := system.StepOptions{NoMarks: true, Hazards: p.Hazards}
	if !w.exact {
		options.Preserve, options.Symmetry = system.Histories, symmetry
	}
	var err error
	if w.stepper, err = p.Model.Impl.Stepper(options); err != nil {
		return nil, err
	}
	if scripts, ok := w.stepper.(system.Scripted); ok && !w.exact {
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
	}
	return w.sets.Within(a, b)
}

// follow returns the set after a move: None if the move is a failure, and All
// if nothing after it can be.
func (w *walker) follow(set possible.Set, move *system.Move) (possible.Set, error) {
	if move.Next != nil {
		return w.sets.After(set, move)
	}
	if aborted, err := w.Table.Aborted(set); aborted || err != nil {
		return possible.All, err
	}
	return possible.None, nil
}

// hazards returns those of the wanted hazards that the pair just expanded shows.
func (w *walker) hazards(state []byte, set possible.Set, wanted Findings) (found Findings, err error) {
	if wanted&Race != 0 {
		if w.race, err = w.unexcusedRace(set); err != nil {
			return 0, err
		} else if w.race != nil {
			found = Race
		}
	}
	if !w.expansion.MayHang || wanted&Hang == 0 {
		return found, nil
	}
	if excused, err := w.Table.MayWait(set); excused || err != nil {
		return found, err
	}
	if hung, err := w.hung(state); !hung {
		return found, err
	}
	return found | Hang, nil
}

// unexcusedRace returns a race of the pair just expanded that does not come after
// a call which may have aborted the specification, or nil.
func (w *walker) unexcusedRace(set possible.Set) (*[2]system.Label, error) {
	for _, race := range w.expansion.Races {
		after, err := set, error(nil)
		for _, move := range race {
			move.Events &= system.Called
			if after, err = w.Table.After(after, move, 0); err != nil {
				return nil, err
			}
		}
		if aborted, err := w.Table.Aborted(after); !aborted {
			return &race, err
		}
	}
	return nil, nil
}

// hung reports whether no schedule without a new call lets a pending call end.
func (w *walker) hung(state []byte) (bool, error) {
	var seen explore.Store
	seen.Add(state)
	for stack := []uint32{0}; len(stack) > 0; {
		top := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if err := w.stepper.Expand(seen.Bytes(top), &w.closure); err != nil {
			return false, err
		}
		if seen.Len()%256 == 0 {
			if err := w.Meter.Check("looking for a hang", int64(seen.Len())); err != nil {
				return false, err
			}
		}
		for _, move := range w.closure.Moves {
			switch {
			case move.Events.Has(system.Called):
			case move.Events.Has(system.Returned | system.Panicked):
				return false, nil
			default:
				if id, fresh := seen.Add(move.Next); fresh {
					stack = append(stack, id)
				}
			}
		}
	}
	return true, nil
}
