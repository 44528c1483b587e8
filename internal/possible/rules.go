// Package possible follows the possibilities of a history, in the sense of
// Herlihy and Wing ("Linearizability: A Correctness Condition for Concurrent
// Objects"): the ways in which its calls can have taken effect so far. A
// possibility is a state of the specification, and a Slot for each thread. A
// history is linearizable just if it has a possibility.
//
// The rules that lead from one possibility to the next are in this file alone.
// Two types apply them. A Level numbers single possibilities, for simulations,
// which choose among them. A Table numbers whole sets, for searches, which
// carry all of them along a run.
//
// The checkers that exist to distrust this package do not use it:
// histories.Linearize, the certificate checker, the Aldebaran export, and the
// oracles of the tests.
package possible

import (
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// A Status says how far a thread's call has come.
type Status uint8

// The statuses, named as by Schellhorn, Derrick and Wehrheim.
const (
	Idle  Status = iota // the thread is in no call
	In                  // the call has not taken effect
	InOut               // it has taken effect and changed nothing, so it may yet take effect anew
	Out                 // it has taken effect for good
)

// A Slot is one thread's part of a possibility.
type Slot struct {
	Status     Status
	Overlapped bool // with another call; kept only if results can be spurious
	Call       system.CallID
	Output     system.OutputID // if InOut or Out
}

// anyResult, in the output of a system.Spurious, stands for every result.
const anyResult = "_"

// rules are the three steps of a call: invocation, linearization and return.
// They are not safe for concurrent use.
type rules struct {
	model    *system.Model
	spec     system.Spec      // the model's, or one that stands for it
	spurious map[outcome]bool // the answers of isSpurious so far
}

type outcome struct {
	call   system.CallID
	output system.OutputID
}

func newRules(m *system.Model, spec system.Spec) rules {
	return rules{model: m, spec: spec, spurious: map[outcome]bool{}}
}

// invoke changes the slots so that an idle thread has made a call.
func (r *rules) invoke(slots []Slot, thread int, call system.CallID) {
	slots[thread] = Slot{Status: In, Call: call}
	if len(r.model.Settings.Spurious) == 0 {
		return // overlaps do not matter, and would only tell equal possibilities apart
	}
	// A jump of the clock is a call too, but contends with nothing.
	contends := func(s Slot) bool { return s.Status != Idle && r.model.Alphabet.Call(s.Call).Op != system.JumpOp }
	if !contends(slots[thread]) {
		return
	}
	for other := range slots {
		if other != thread && contends(slots[other]) {
			slots[other].Overlapped = true
			slots[thread].Overlapped = true
		}
	}
}

// linearize returns the ways in which a call can take effect in a state, and
// whether it can abort the specification, after which anything is allowed. An
// implementation that is its own specification is not excused by its own panics.
func (r *rules) linearize(s system.SpecState, thread int, call system.CallID) ([]system.Result, bool, error) {
	effect, err := r.spec.Apply(s, call, thread)
	if err != nil {
		return nil, false, err
	}
	return effect.Results, effect.Aborts && !r.model.SelfSpec, nil
}

// mayReturn reports whether a pending call can return the output. Either it has
// taken effect with that output, or it fails spuriously: it has overlapped
// another call, has had no effect, and the settings list the output.
func (r *rules) mayReturn(slot Slot, output system.OutputID) bool {
	if slot.Status >= InOut && slot.Output == output {
		return true
	}
	return slot.Overlapped && slot.Status != Out && r.isSpurious(slot.Call, output)
}

// isSpurious reports whether the settings list the output for the call's operation.
func (r *rules) isSpurious(call system.CallID, output system.OutputID) bool {
	listed, known := r.spurious[outcome{call, output}]
	if known {
		return listed
	}
	alphabet := r.model.Alphabet
	fits := func(pattern, result string) bool { return pattern == anyResult || pattern == result }
	listed = slices.ContainsFunc(r.model.Settings.Spurious, func(s system.Spurious) bool {
		return s.Op == alphabet.Call(call).Op &&
			slices.EqualFunc(alphabet.Output(s.Output), alphabet.Output(output), fits)
	})
	r.spurious[outcome{call, output}] = listed
	return listed
}
