package histories

// This file decides Definition 2 for one history, by trying every order. It
// is the oracle for internal/possible, and on purpose shares no code with it.

import (
	"errors"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

// A Linearization is an order in which the calls of a history take effect.
type Linearization struct {
	Initial lts.SpecState
	Effects []Effect
	// Abort, if not nil, is a pending call that aborts the specification after
	// the Effects. They then linearize only a prefix of the history, and
	// whatever follows is allowed.
	Abort *Operation
}

// An Effect is one call of a Linearization.
type Effect struct {
	Invoked  int // the index of its invocation in the history
	Thread   int
	Call     lts.CallID
	Output   lts.OutputID
	State    lts.SpecState // of the specification, after it
	Spurious bool          // it overlapped another call, and failed with no effect
}

// History returns the sequential history of the effects.
func (l *Linearization) History() History {
	var hs History
	for _, e := range l.Effects {
		hs = append(hs, Inv(e.Thread, e.Call), Resp(e.Thread, e.Call, e.Output))
	}
	return hs
}

// Describe returns the effects as a witness shows them, ending with the abort if there is one.
func (l *Linearization) Describe(m *lts.Model) []verdict.Effect {
	var effects []verdict.Effect
	for _, e := range l.Effects {
		output, state := m.Alphabet.Output(e.Output), m.Spec.Describe(e.State)
		effects = append(effects, verdict.Effect{Call: e.Invoked, Output: output, State: state})
	}
	if l.Abort != nil {
		effects = append(effects, verdict.Effect{Call: l.Abort.Invoked, Aborts: true})
	}
	return effects
}

// Linearize returns a linearization of h, or nil if it has none. It relies on
// an abort of the specification only if it must. Of the model it uses Spec,
// SelfSpec, and for Settings.Spurious the Alphabet.
func Linearize(m *lts.Model, h History) (*Linearization, error) {
	if l, err := linearize(m, h, false); l != nil || err != nil {
		return l, err
	}
	return Excuse(m, h)
}

// Excuse returns a linearization of a prefix of h after which a pending call
// aborts the specification, or nil if there is none. A run that ends in a panic
// is linearizable just if its history has an excuse.
func Excuse(m *lts.Model, h History) (*Linearization, error) {
	if m.SelfSpec {
		return nil, nil
	}
	for n := 1; n <= len(h); n++ {
		// A response only takes possibilities away.
		if h[n-1].Response {
			continue
		}
		if l, err := linearize(m, h[:n], true); l != nil || err != nil {
			return l, err
		}
	}
	return nil, nil
}

func linearize(m *system.Model, h History, thenAbort bool) (*Linearization, error) {
	if !h.Legal() {
		return nil, errors.New("the history is not legal")
	}
	initial, err := m.Spec.Initial()
	if err != nil {
		return nil, err
	}
	ops := h.Operations()
	o := &ordering{model: m, ops: ops, thenAbort: thenAbort, placed: make([]byte, len(ops)), failed: map[attempt]bool{}}
	for _, s := range initial {
		found, err := o.extend(s)
		if err != nil {
			return nil, err
		}
		if !found {
			continue
		}
		o.result.Initial = s
		if !Linearizes(o.result.History(), h) {
			return nil, &system.Fault{What: "a linearization does not satisfy Definition 2"}
		}
		return &o.result, nil
	}
	return nil, nil
}

// An ordering is a backtracking search for a linearization.
type ordering struct {
	model     *system.Model
	ops       []Operation
	thenAbort bool // a pending call must abort after the others

	placed []byte           // 1 for each of ops that is in result
	failed map[attempt]bool // the points from which the result cannot be finished
	result Linearization
}

type attempt struct {
	placed string
	state  system.SpecState
}

// extend tries to finish the result from the specification's state s.
func (o *ordering) extend(s system.SpecState) (bool, error) {
	key := attempt{string(o.placed), s}
	if o.failed[key] {
		return false, nil
	}
	complete := !o.anyUnplaced(func(op Operation) bool { return !op.Pending() })
	if complete && !o.thenAbort {
		return true, nil
	}
	for i, op := range o.ops {
		if o.placed[i] == 1 || o.anyUnplaced(func(other Operation) bool { return other.Precedes(op) }) {
			continue
		}
		effect, err := o.model.Spec.Apply(s, op.Call, op.Thread)
		if err != nil {
			return false, err
		}
		if complete && effect.Aborts {
			o.result.Abort = &op
			return true, nil
		}
		for _, e := range o.effects(op, s, effect.Results) {
			o.placed[i] = 1
			o.result.Effects = append(o.result.Effects, e)
			if found, err := o.extend(e.State); found || err != nil {
				return found, err
			}
			o.placed[i] = 0
			o.result.Effects = o.result.Effects[:len(o.result.Effects)-1]
		}
	}
	o.failed[key] = true
	return false, nil
}

func (o *ordering) anyUnplaced(test func(Operation) bool) bool {
	for i, op := range o.ops {
		if o.placed[i] == 0 && test(op) {
			return true
		}
	}
	return false
}

// effects lists the ways for op to take effect in s and give its output.
func (o *ordering) effects(op Operation, s system.SpecState, results []system.Result) []Effect {
	var effects []Effect
	for _, r := range results {
		if op.Pending() || r.Output == op.Output {
			effects = append(effects, Effect{op.Invoked, op.Thread, op.Call, r.Output, r.Next, false})
		}
	}
	if o.mayBeSpurious(op) {
		effects = append(effects, Effect{op.Invoked, op.Thread, op.Call, op.Output, s, true})
	}
	return effects
}

// mayBeSpurious reports whether op may have failed with no effect: it overlaps
// another call that is no jump of the clock, and the settings list its output.
// There, _ stands for any result.
func (o *ordering) mayBeSpurious(op Operation) bool {
	if op.Pending() || len(o.model.Settings.Spurious) == 0 {
		return false
	}
	alphabet := o.model.Alphabet
	contends := func(other Operation) bool {
		return op.Overlaps(other) && alphabet.Call(other.Call).Op != system.JumpOp
	}
	if !slices.ContainsFunc(o.ops, contends) {
		return false
	}
	for _, s := range o.model.Settings.Spurious {
		listed := slices.Clone(alphabet.Output(s.Output))
		output := alphabet.Output(op.Output)
		for i := range min(len(listed), len(output)) {
			if listed[i] == "_" {
				listed[i] = output[i]
			}
		}
		if s.Op == alphabet.Call(op.Call).Op && slices.Equal(listed, output) {
			return true
		}
	}
	return false
}
