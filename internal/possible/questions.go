package possible

// This file answers questions about a set.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// Aborted reports whether a call may have aborted the specification.
func (t *Table) Aborted(s Set) (bool, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	_, aborts, err := t.closure(s)
	return aborts, err
}

// Excuse returns the first abort of the specification that any set has met, or nil.
func (t *Table) Excuse() *Excuse {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.excuse
}

// MayWait reports whether the specification could leave all the pending calls
// waiting: in some possibility none has taken effect, and each is refused or diverges.
//
// An implementation run atomically diverges whenever a goroutine of its own can
// starve the call, or a random retry can fail for ever. That says nothing of what
// its author allows, so it excuses only a call that cannot return.
func (t *Table) MayWait(s Set) (bool, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if _, aborts, err := t.closure(s); aborts || err != nil {
		return aborts, err
	}
	slots, least := t.parts(s)
	for _, p := range least {
		list, waits := t.possibilities.lists[p], true
		for thread, s := range slots {
			if s == 0 {
				continue
			}
			effect, err := t.model.Spec.Apply(system.SpecState(list[0]), callOf(s), thread)
			if err != nil {
				return false, err
			}
			diverges := effect.Diverges && (!t.model.SelfSpec || len(effect.Results) == 0)
			waits = waits && list[1+thread] == 0 && (effect.Refused || diverges)
		}
		if waits {
			return true, nil
		}
	}
	return false, nil
}

// Outputs returns the outputs that the thread's pending call may have, as text, in order.
func (t *Table) Outputs(s Set, thread int) ([]string, error) {
	return t.collect(s, func(list []uint32) (string, bool) {
		if list[1+thread] == 0 {
			return "", false
		}
		return t.model.Alphabet.Output(system.OutputID(list[1+thread] - 1)).String(), true
	})
}

// States describes the specification states of the possibilities, in order.
func (t *Table) States(s Set) ([]string, error) {
	return t.collect(s, func(list []uint32) (string, bool) {
		return t.model.Spec.Describe(system.SpecState(list[0])), true
	})
}

func (t *Table) collect(s Set, describe func(list []uint32) (string, bool)) ([]string, error) {
	if s == None {
		return nil, nil
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	all, _, err := t.closure(s)
	var texts []string
	for _, p := range all {
		if text, ok := describe(t.possibilities.lists[p]); ok {
			texts = append(texts, text)
		}
	}
	slices.Sort(texts)
	return slices.Compact(texts), err
}
