package possible

// This file numbers single possibilities.

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
)

// A State numbers a possibility in a Level.
type State uint32

// Anything is the state after a call has aborted the specification. Every step leads back to it.
const Anything State = 0

// A Level is the intermediate level of Schellhorn, Derrick and Wehrheim, "A Sound
// and Complete Proof Technique for Linearizability of Concurrent Data Structures"
// (Section 4.1): the specification with each call split into the steps Inv, Lin
// and Ret. Its states are possibilities. It is not safe for concurrent use.
type Level struct {
	Spec    system.Spec
	Threads int

	rules rules
	lins  map[linKey]linResult // the answers of Lin so far

	// The states so far.
	store explore.Store      // numbers them by their encoding
	specs []system.SpecState // by state
	slots []Slot             // Threads for each state
	key   []byte             // scratch for an encoding
}

type linKey struct {
	from   State
	thread int32
}

type linResult struct {
	to     []State
	aborts bool
}

// NewLevel returns the level over spec, which is the model's or stands for it.
func NewLevel(m *system.Model, spec system.Spec, threads int) *Level {
	l := &Level{Spec: spec, Threads: threads, rules: newRules(m, spec), lins: map[linKey]linResult{}}
	l.store.Add(nil) // Anything
	l.specs, l.slots = make([]system.SpecState, 1), make([]Slot, threads)
	return l
}

// Initial returns the states in which no call has been made.
func (l *Level) Initial() ([]State, error) {
	specs, err := l.Spec.Initial()
	var states []State
	for _, s := range specs {
		states = append(states, l.number(s, make([]Slot, l.Threads)))
	}
	return states, err
}

func (l *Level) number(spec system.SpecState, slots []Slot) State {
	l.key = binary.AppendUvarint(l.key[:0], uint64(spec))
	for _, s := range slots {
		head := uint64(s.Call)<<3 | uint64(s.Status)
		if s.Overlapped {
			head |= 4
		}
		l.key = binary.AppendUvarint(binary.AppendUvarint(l.key, head), uint64(s.Output))
	}
	n, fresh := l.store.Add(l.key)
	if fresh {
		l.specs = append(l.specs, spec)
		l.slots = append(l.slots, slots...)
	}
	return State(n)
}

// SpecState returns the specification's part of a state other than Anything.
func (l *Level) SpecState(s State) system.SpecState { return l.specs[s] }

// Slots returns the threads' part of a state. It must not be changed.
func (l *Level) Slots(s State) []Slot { return l.slots[int(s)*l.Threads:][:l.Threads:l.Threads] }

// Slot returns one thread's part of a state. A goroutine is always idle.
func (l *Level) Slot(s State, thread int) Slot {
	if thread >= l.Threads {
		return Slot{}
	}
	return l.Slots(s)[thread]
}

// With returns s with another state of the specification and another slot for one thread.
func (l *Level) With(s State, spec system.SpecState, thread int, slot Slot) State {
	if s == Anything {
		return s
	}
	slots := slices.Clone(l.Slots(s))
	slots[thread] = slot
	return l.number(spec, slots)
}

// Inv lets an idle thread make a call.
func (l *Level) Inv(s State, thread int, call system.CallID) State {
	if s == Anything {
		return s
	}
	slots := slices.Clone(l.Slots(s))
	l.rules.invoke(slots, thread, call)
	return l.number(l.specs[s], slots)
}

// Lin returns the ways in which a thread's call can take effect, if it is
// pending and not yet Out, and whether it can abort the specification instead.
func (l *Level) Lin(s State, thread int) (to []State, aborts bool, err error) {
	slot := l.Slot(s, thread)
	if slot.Status != In && slot.Status != InOut {
		return nil, false, nil
	}
	key := linKey{s, int32(thread)}
	if known, ok := l.lins[key]; ok {
		return known.to, known.aborts, nil
	}
	results, aborts, err := l.rules.linearize(l.specs[s], thread, slot.Call)
	if err != nil {
		return nil, false, err
	}
	for _, r := range results {
		slot.Status, slot.Output = Out, r.Output
		to = append(to, l.With(s, r.Next, thread, slot))
	}
	l.lins[key] = linResult{to, aborts}
	return to, aborts, nil
}

// Ret lets a call return, if it has taken effect with that output or may fail spuriously with it.
func (l *Level) Ret(s State, thread int, output system.OutputID) (State, bool) {
	if s == Anything {
		return s, true
	}
	if !l.rules.mayReturn(l.Slot(s, thread), output) {
		return s, false
	}
	return l.With(s, l.specs[s], thread, Slot{}), true
}

// Permute renumbers the threads.
func (l *Level) Permute(s State, perm system.Perm) State {
	if perm == 0 || s == Anything {
		return s
	}
	slots := make([]Slot, l.Threads)
	for thread, slot := range l.Slots(s) {
		slots[perm.Of(thread)] = slot
	}
	return l.number(l.specs[s], slots)
}

// maxClosure ends a closure whose size is factorial in the number of threads.
const maxClosure = 200_000

// Closure returns the states that any number of Lin steps lead to, those with
// the fewest first. If one of the steps aborts it returns only Anything.
func (l *Level) Closure(from ...State) ([]State, error) {
	var all []State
	seen := map[State]bool{}
	add := func(states []State) {
		for _, s := range states {
			if !seen[s] {
				seen[s] = true
				all = append(all, s)
			}
		}
	}
	add(from)
	for i := 0; i < len(all); i++ {
		if len(all) > maxClosure {
			const reason = "stopped at a history with more than %d possibilities; use fewer threads"
			return nil, &system.LimitError{Reason: fmt.Sprintf(reason, maxClosure)}
		}
		for thread := range l.Threads {
			to, aborts, err := l.Lin(all[i], thread)
			if err != nil {
				return nil, err
			}
			if aborts || all[i] == Anything {
				return []State{Anything}, nil
			}
			add(to)
		}
	}
	return all, nil
}

// After returns the possibilities of a history that has the closed set from and
// then the events of a move. A panic leaves none, unless anything is allowed.
func (l *Level) After(from []State, move system.Label) (set []State, err error) {
	set = slices.Clone(from)
	thread := int(move.Thread)
	if move.Events.Has(system.Called) {
		for i, s := range set {
			set[i] = l.Inv(s, thread, move.Call)
		}
		if set, err = l.Closure(set...); err != nil {
			return nil, err
		}
	}
	switch {
	case move.Events.Has(system.Panicked):
		return slices.DeleteFunc(set, func(s State) bool { return s != Anything }), nil
	case move.Events.Has(system.Returned):
		kept := set[:0]
		for _, s := range set {
			if next, ok := l.Ret(s, thread, move.Output); ok {
				kept = append(kept, next)
			}
		}
		return l.Closure(kept...)
	}
	return set, nil
}
