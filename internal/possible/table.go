package possible

// This file numbers sets of possibilities.
//
// A history's possibilities are closed under letting one more pending call take
// effect. So a Set is named by its pending calls and its least possibilities,
// from which the others follow. A call then leaves the least ones as they are,
// and the closure is computed only for the sets that a search goes on from.

import (
	"slices"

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

// A possibility is the number of a list of words: the specification's state, then
// for each thread its pending call's output plus one, or 0 if that has not taken
// effect. The calls themselves are the same throughout a set, which holds them.
type possibility = uint32

// A slot is the part of a Slot that a whole set shares: the pending call, and
// whether it has overlapped another. It is 0 if the thread is idle.
type slot = uint32

const overlapped slot = 1

func callOf(s slot) system.CallID { return system.CallID(s>>1 - 1) }

// pack returns the shared part of a Slot.
func pack(s Slot) slot {
	if s.Status == Idle {
		return 0
	}
	packed := (uint32(s.Call) + 1) << 1
	if s.Overlapped {
		packed |= overlapped
	}
	return packed
}

// unpack returns the Slot of a thread, given its word in a possibility.
func unpack(s slot, word uint32) Slot {
	if s == 0 {
		return Slot{}
	}
	unpacked := Slot{Status: In, Overlapped: s&overlapped != 0, Call: callOf(s)}
	if word != 0 {
		unpacked.Status, unpacked.Output = Out, system.OutputID(word-1)
	}
	return unpacked
}

// A Table numbers the sets of one model. It is safe for concurrent use.
type Table struct {
	// Poll, if set, is called as a set is closed, which takes long if the
	// specification is slow. Its error ends that work.
	Poll func() error

	rules
	threads int

	mu spinMutex // guards the rules, and everything below

	// What has a number so far.
	possibilities words
	sets          words // a slot for each thread, then the least possibilities in order

	// What has been worked out so far.
	steps    map[stepKey]step
	closures [][]possibility // by set; nil if it is unknown or aborts
	aborts   map[Set]bool    // whether the closure of the set meets an abort
	returns  map[returnKey]Set
	excuse   *Excuse // the first abort that was met

	// Scratch for one method at a time.
	reached  visited
	unpacked []Slot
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

// NewTable returns a table for the model, and the set of the empty history.
func NewTable(m *system.Model) (*Table, Set, error) {
	t := &Table{
		rules:   newRules(m, m.Spec),
		threads: m.Impl.Threads(),
		steps:   map[stepKey]step{},
		aborts:  map[Set]bool{},
		returns: map[returnKey]Set{},
	}
	states, err := m.Spec.Initial()
	if err != nil {
		return nil, None, err
	}
	var least []possibility
	for _, s := range states {
		list := make([]uint32, 1+t.threads)
		list[0] = uint32(s)
		least = append(least, t.possibilities.add(list))
	}
	return t, t.set(make([]slot, t.threads), least), nil
}

// set numbers a set. It sorts least, and may write after the end of slots.
func (t *Table) set(slots []slot, least []possibility) Set {
	slices.Sort(least)
	return Set(t.sets.add(append(slots, slices.Compact(least)...))) + firstSet
}

// parts returns what names a set other than None and All. It must not be changed.
func (t *Table) parts(s Set) (slots []slot, least []possibility) {
	list := t.sets.lists[s-firstSet]
	return list[:t.threads:t.threads], list[t.threads:]
}

// step lets a call that has not taken effect in a possibility do so.
func (t *Table) step(from possibility, thread int, call system.CallID) (step, error) {
	key := stepKey{from, call, uint32(thread)}
	if known, ok := t.steps[key]; ok {
		return known, nil
	}
	next := slices.Clone(t.possibilities.lists[from])
	state := system.SpecState(next[0])
	results, aborts, err := t.linearize(state, thread, call)
	if err != nil {
		return step{}, err
	}
	if aborts && t.excuse == nil {
		t.excuse = &Excuse{call, state}
	}
	result := step{aborts: aborts}
	for _, r := range results {
		next[0], next[1+thread] = uint32(r.Next), uint32(r.Output)+1
		result.to = append(result.to, t.possibilities.add(next))
	}
	t.steps[key] = result
	return result, nil
}

// successors finds the possibilities in which one more pending call has taken
// effect than in p. It appends those that are new to t.reached, and adds them there.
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
			if !t.reached.has(next) {
				t.reached.add(next)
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
	t.reached.clear()
	for _, p := range least {
		t.reached.add(p)
	}
	all = slices.Clone(least)
	for i := 0; i < len(all); i++ {
		if t.Poll != nil {
			if err := t.Poll(); err != nil {
				return nil, false, err
			}
		}
		all, aborts, err = t.successors(all, all[i], slots)
		if aborts || err != nil {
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

// call returns the set after an idle thread makes a call.
func (t *Table) call(s Set, thread int, call system.CallID) Set {
	slots, least := t.parts(s)
	t.unpacked = t.unpacked[:0]
	for _, packed := range slots {
		t.unpacked = append(t.unpacked, unpack(packed, 0))
	}
	t.invoke(t.unpacked, thread, call)
	slots = make([]slot, t.threads, t.threads+len(least))
	for i, unpacked := range t.unpacked {
		slots[i] = pack(unpacked)
	}
	return t.set(slots, slices.Clone(least))
}

// ret returns the set after a thread's pending call returns.
func (t *Table) ret(s Set, thread int, output system.OutputID) (Set, error) {
	all, aborts, err := t.closure(s)
	if aborts || err != nil {
		return All, err
	}
	slots, _ := t.parts(s)

	// Keep the possibilities that allow the return, and forget the call in them.
	var kept, scratch []uint32
	for _, p := range all {
		list := t.possibilities.lists[p]
		if t.mayReturn(unpack(slots[thread], list[1+thread]), output) {
			scratch = append(scratch[:0], list...)
			scratch[1+thread] = 0
			kept = append(kept, t.possibilities.add(scratch))
		}
	}
	if len(kept) == 0 {
		return None, nil
	}
	slots = slices.Clone(slots)
	slots[thread] = 0

	// They are closed as all was, so the least are those that succeed no other.
	t.reached.clear()
	for _, p := range kept {
		scratch, aborts, err = t.successors(scratch[:0], p, slots)
		if aborts || err != nil {
			return All, err
		}
	}
	return t.set(slots, slices.DeleteFunc(kept, t.reached.has)), nil
}

// permute returns the set with its threads renumbered.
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
		key := returnKey{s, move.Output, uint32(move.Thread)}
		after, known := t.returns[key]
		if !known {
			if after, err = t.ret(s, int(move.Thread), move.Output); err != nil {
				return None, err
			}
			t.returns[key] = after
		}
		s = after
	}
	if perm != 0 && s >= firstSet {
		s = t.permute(s, perm)
	}
	return s, nil
}

// Within reports whether whatever may follow a may follow b: both have the same
// pending calls, each that may fail spuriously in a may in b, and every
// possibility of a is one of b's. Neither set may be None or All.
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

// subset reports whether the sorted list b has all of the sorted list a.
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
