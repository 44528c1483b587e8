// Package possible follows the possibilities of a history, in the sense of
// Herlihy and Wing: the ways in which its calls can have taken effect so far.
//
// A possibility is a specification state and the outputs of the pending calls
// that have taken effect. A history's possibilities are closed under letting
// one more pending call take effect, so a Set is named by its pending calls and
// its least possibilities, from which the others follow. A call then costs
// nothing, and the closure is computed only for sets that a search goes on from.
package possible

import (
	"encoding/binary"
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
)

// A Set names the possibilities of a history.
type Set uint32

const (
	// None is the set of a history that is not linearizable.
	None Set = iota
	// All is the set of a history in which a call may have aborted the
	// specification, so that anything is allowed.
	All
	firstSet
)

// A possibility is numbered by its words: the state, then for each thread its
// pending call's output plus one, or 0 if that has not taken effect.
type possibility = uint32

// A slot describes a thread's pending call. It is 0 if there is none.
type slot = uint32

const overlapped slot = 1 // it has overlapped another call; kept only if results can be spurious

func slotOf(call system.CallID) slot { return (uint32(call) + 1) << 1 }
func callOf(s slot) system.CallID    { return system.CallID(s>>1 - 1) }

// A Table numbers the sets of one model. It is safe for concurrent use.
type Table struct {
	model   *system.Model
	threads int

	mu            spinMutex
	possibilities words
	sets          words // a slot for each thread, then the least possibilities in order
	closures      [][]possibility
	aborts        map[Set]bool
	steps         map[stepKey]step
	returns       map[returnKey]Set
	excuse        *Excuse
	marks         []uint32 // by possibility
	stamp         uint32
}

// An Excuse is a call that can abort the specification.
type Excuse struct {
	Call  system.CallID
	State system.SpecState
}

type stepKey struct {
	from   possibility
	call   system.CallID
	thread uint32
}

type returnKey struct {
	set    Set
	output system.OutputID
	thread uint32
}

// A step is what letting one call take effect makes of a possibility.
type step struct {
	to     []possibility
	aborts bool
}

// words numbers lists of words.
type words struct {
	store  explore.Store
	lists  [][]uint32
	buffer []byte
	arena  []uint32
}

func (w *words) add(list []uint32) uint32 {
	w.buffer = w.buffer[:0]
	for _, word := range list {
		w.buffer = binary.AppendUvarint(w.buffer, uint64(word))
	}
	id, fresh := w.store.Add(w.buffer)
	if fresh {
		if len(list) > cap(w.arena)-len(w.arena) {
			w.arena = make([]uint32, 0, max(len(list), min(1<<16, 64*len(w.lists))))
		}
		w.arena = append(w.arena, list...)
		w.lists = append(w.lists, w.arena[len(w.arena)-len(list):len(w.arena):len(w.arena)])
	}
	return id
}

// NewTable returns a table for the model, and the set of the empty history.
func NewTable(m *system.Model) (*Table, Set, error) {
	t := &Table{model: m, threads: m.Impl.Threads(), aborts: map[Set]bool{}, steps: map[stepKey]step{}, returns: map[returnKey]Set{}}
	states, err := m.Spec.Initial()
	if err != nil {
		return nil, None, err
	}
	var least []possibility
	for _, s := range states {
		least = append(least, t.possibilities.add(append([]uint32{uint32(s)}, make([]uint32, t.threads)...)))
	}
	return t, t.set(make([]slot, t.threads), least), nil
}

// set numbers a set. It sorts least, and may write after the end of slots.
func (t *Table) set(slots []slot, least []possibility) Set {
	slices.Sort(least)
	return Set(t.sets.add(append(slots, slices.Compact(least)...))) + firstSet
}

func (t *Table) parts(s Set) (slots []slot, least []possibility) {
	list := t.sets.lists[s-firstSet]
	return list[:t.threads:t.threads], list[t.threads:]
}

func (t *Table) step(from possibility, thread int, call system.CallID) (step, error) {
	key := stepKey{from, call, uint32(thread)}
	if known, ok := t.steps[key]; ok {
		return known, nil
	}
	next := slices.Clone(t.possibilities.lists[from])
	effect, err := t.model.Spec.Apply(system.SpecState(next[0]), call, thread)
	if err != nil {
		return step{}, err
	}
	result := step{aborts: effect.Aborts && !t.model.SelfSpec}
	if result.aborts && t.excuse == nil {
		t.excuse = &Excuse{call, system.SpecState(next[0])}
	}
	for _, r := range effect.Results {
		next[0], next[1+thread] = uint32(r.Next), uint32(r.Output)+1
		result.to = append(result.to, t.possibilities.add(next))
	}
	t.steps[key] = result
	return result, nil
}

// mark reports whether p had no mark since the stamp was last raised, and gives it one.
func (t *Table) mark(p possibility) bool {
	if int(p) >= len(t.marks) {
		t.marks = append(t.marks, make([]uint32, int(p)+1)...)
	}
	fresh := t.marks[p] != t.stamp
	t.marks[p] = t.stamp
	return fresh
}

// successors appends the unmarked possibilities in which one more pending call
// has taken effect than in p, and marks them.
func (t *Table) successors(to []possibility, p possibility, slots []slot) (_ []possibility, aborts bool, err error) {
	for thread, s := range slots {
		if s == 0 || t.possibilities.lists[p][1+thread] != 0 {
			continue
		}
		step, err := t.step(p, thread, callOf(s))
		if err != nil || step.aborts {
			return nil, step.aborts, err
		}
		for _, next := range step.to {
			if t.mark(next) {
				to = append(to, next)
			}
		}
	}
	return to, false, nil
}

// closure returns all the set's possibilities in order, or else that one of
// them lets a pending call abort the specification.
func (t *Table) closure(s Set) (all []possibility, aborts bool, err error) {
	if int(s) < len(t.closures) && t.closures[s] != nil {
		return t.closures[s], false, nil
	}
	if s == All || t.aborts[s] {
		return nil, true, nil
	}
	slots, least := t.parts(s)
	t.stamp++
	for _, p := range least {
		t.mark(p)
	}
	all = slices.Clone(least)
	for i := 0; i < len(all); i++ {
		if all, aborts, err = t.successors(all, all[i], slots); aborts || err != nil {
			t.aborts[s] = aborts
			return nil, aborts, err
		}
	}
	slices.Sort(all)
	if int(s) >= len(t.closures) {
		t.closures = append(t.closures, make([][]possibility, int(s)+1)...)
	}
	t.closures[s] = all
	return all, false, nil
}

func (t *Table) call(s Set, thread int, call system.CallID) Set {
	slots, least := t.parts(s)
	slots = slices.Clone(slots)
	slots[thread] = slotOf(call)
	for other := range slots {
		if len(t.model.Settings.Spurious) > 0 && other != thread && slots[other] != 0 {
			slots[other] |= overlapped
			slots[thread] |= overlapped
		}
	}
	return t.set(slots, slices.Clone(least))
}

func (t *Table) ret(s Set, thread int, output system.OutputID) (Set, error) {
	all, aborts, err := t.closure(s)
	if aborts || err != nil {
		return All, err
	}
	slots, _ := t.parts(s)
	spurious := slots[thread]&overlapped != 0 &&
		slices.Contains(t.model.Settings.Spurious, system.Spurious{Op: t.model.Alphabet.Call(callOf(slots[thread])).Op, Output: output})
	slots = slices.Clone(slots)
	slots[thread] = 0
	var kept, next []uint32
	for _, p := range all {
		if done := t.possibilities.lists[p][1+thread]; done == uint32(output)+1 || done == 0 && spurious {
			next = append(next[:0], t.possibilities.lists[p]...)
			next[1+thread] = 0
			kept = append(kept, t.possibilities.add(next))
		}
	}
	if len(kept) == 0 {
		return None, nil
	}
	t.stamp++
	for _, p := range kept {
		if next, aborts, err = t.successors(next[:0], p, slots); aborts || err != nil {
			return All, err
		}
	}
	return t.set(slots, slices.DeleteFunc(kept, func(p possibility) bool { return !t.mark(p) })), nil
}

func (t *Table) permute(s Set, perm system.Perm) Set {
	slots, least := t.parts(s)
	renumbered := make([]uint32, t.threads, t.threads+len(least))
	for thread, s := range slots {
		renumbered[perm.Of(thread)] = s
	}
	moved, next := make([]possibility, len(least)), make([]uint32, 1+t.threads)
	for i, p := range least {
		list := t.possibilities.lists[p]
		next[0] = list[0]
		for thread, done := range list[1:] {
			next[1+perm.Of(thread)] = done
		}
		moved[i] = t.possibilities.add(next)
	}
	return t.set(renumbered, moved)
}

// After returns the set after a move's call and return, with the threads renumbered.
func (t *Table) After(s Set, move system.Label, perm system.Perm) (_ Set, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if move.Events.Has(system.Called) && s >= firstSet {
		s = t.call(s, int(move.Thread), move.Call)
	}
	if move.Events.Has(system.Returned) && s >= firstSet {
		key, known := returnKey{s, move.Output, uint32(move.Thread)}, false
		if s, known = t.returns[key]; !known {
			if s, err = t.ret(key.set, int(move.Thread), move.Output); err != nil {
				return None, err
			}
			t.returns[key] = s
		}
	}
	if perm != 0 && s >= firstSet {
		s = t.permute(s, perm)
	}
	return s, nil
}

// Within reports whether whatever may follow a may follow b: both have the same
// pending calls, and every possibility of a is one of b's.
func (t *Table) Within(a, b Set) (bool, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	aSlots, aLeast := t.parts(a)
	bSlots, bLeast := t.parts(b)
	for thread, s := range aSlots {
		if s != bSlots[thread] && s|overlapped != bSlots[thread] {
			return false, nil
		}
	}
	if subset(aLeast, bLeast) {
		return true, nil
	}
	all, aborts, err := t.closure(b)
	return aborts || subset(aLeast, all), err
}

func subset(a, b []possibility) bool {
	for _, p := range a {
		i, found := slices.BinarySearch(b, p)
		if !found {
			return false
		}
		b = b[i+1:]
	}
	return true
}
