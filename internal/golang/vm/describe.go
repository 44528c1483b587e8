package vm

// This file describes the steps of a run for people.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/system"
)

// Inspect implements system.Stepper.
func (s *stepper) Inspect(state []byte) (*system.Snapshot, error) {
	v, err := s.look(state, new(naming))
	if err != nil {
		return nil, err
	}
	return v.snapshot, nil
}

// look describes a state, and leaves it decoded.
func (s *stepper) look(state []byte, n *naming) (*view, error) {
	var out system.Expansion
	err := s.expand(state, &out)
	s.load(state)
	v := s.m.view(n)
	for i := range v.snapshot.Threads {
		t := &v.snapshot.Threads[i]
		steps := slices.ContainsFunc(out.Moves, func(m system.Move) bool { return int(m.Thread) == t.Thread })
		t.Blocked = err == nil && !steps
	}
	return v, err
}

// describe gives each step its words. A state that cannot be expanded is still
// described: the search reports that error if it matters.
func (s *stepper) describe(start []byte, steps []exactStep) *system.Run {
	n := new(naming)
	before, _ := s.look(start, n)
	run := &system.Run{Start: before.snapshot}
	named := false
	for _, step := range steps {
		described := system.RunStep{Label: step.Label, Move: step.move}
		described.Position, described.After = s.Position(step.Site), before.snapshot
		if step.Events.Has(system.Called) {
			if plan, err := s.m.plan(step.Call); err == nil {
				described.Position = s.m.position(plan.method.Pos())
			}
		}
		described.Action, described.Note = s.action(before, step.Label)
		if step.blocks {
			described.Action += ": must wait"
		}
		if !named && s.constructs(s.m.threads[step.Thread]) {
			named = true
			described.Note = fmt.Sprintf("%s runs the constructor.", s.system.ThreadName(int(step.Thread)))
		}
		if step.to != nil {
			n.follow(step.relocation.lasting())
			after, _ := s.look(step.to, n)
			described.After, described.Changes = after.snapshot, changes(before.shared, after.shared)
			before = after
		}
		run.Steps = append(run.Steps, described)
	}
	if len(run.Steps) > 0 {
		last := &run.Steps[len(run.Steps)-1]
		last.Note = s.m.withHashing(last.Note)
	}
	return run
}

func changes(before, after []system.Variable) []system.Change {
	was := map[string]string{}
	for _, v := range before {
		was[v.Name] = v.Value
	}
	var changed []system.Change
	for _, v := range after {
		if old, ok := was[v.Name]; ok && old != v.Value {
			changed = append(changed, system.Change{Name: v.Name, From: old, To: v.Value})
		}
	}
	return changed
}

// action says what a step does, from the state before it.
func (s *stepper) action(v *view, step system.Label) (action, note string) {
	m, t := s.m, s.m.threads[step.Thread]
	switch {
	case m.isClockThread(int(step.Thread)):
		return "time jumps by " + m.Alphabet.Call(step.Call).Args[0], ""
	case step.Events.Has(system.Called):
		return "call " + m.Alphabet.Call(step.Call).String(), ""
	case step.Events.Has(system.Panicked):
		return m.Program.StringAt(t.message), ""
	case step.Events.Has(system.Returned) && len(m.Alphabet.Output(step.Output)) == 0:
		return "return", ""
	case step.Events.Has(system.Returned):
		return "return " + m.Alphabet.Output(step.Output).String(), ""
	}
	f := t.top()
	in, r := &f.body.Code[f.pc], t.regs[f.base:]
	action = v.operation(t, in, r, step.Events.Has(system.Wrote))
	if p := r[in.B]; in.Op == code.Load && !in.Atomic && step.Events.Has(system.Observed) && p>>32 != m.root>>32 {
		note = fmt.Sprintf("%s is observed at its read of %s: "+
			"reading a published object is a shared access even if it never changes. "+
			"To observe it at the access before, read the value inside model.Observe's argument list.",
			m.Alphabet.Call(step.Call), v.place(p+uint64(in.K)))
	}
	return action, note
}

func (v *view) operation(t *thread, in *code.Instr, r []uint64, wrote bool) string {
	// A value is shown if the access is to the whole of it.
	shown := func(format string, words []uint64) string {
		if in.Type.Size() != int32(len(words)) {
			return ""
		}
		return fmt.Sprintf(format, v.value(in.Type, words))
	}
	switch p := r[in.B]; in.Op {
	case code.Load:
		return "read " + v.place(p+uint64(in.K)) + shown(" = %s", v.at(p+uint64(in.K), in.N))
	case code.Store:
		return "write " + v.place(r[in.A]+uint64(in.K)) + shown(" = %s", r[in.B:][:in.N])
	case code.CompareAndSwap:
		if wrote {
			return "CAS " + v.place(p) + " succeeds"
		}
		return "CAS " + v.place(p) + " fails"
	case code.Modify:
		verbs := map[code.Op]string{code.Add: "add to ", code.Move: "swap ", code.And: "and into ", code.Or: "or into "}
		return verbs[code.Op(in.K)] + v.place(p) + shown(", was %s", v.at(p, 1))
	case code.Lock:
		return "lock " + v.place(p)
	case code.Unlock:
		return "unlock " + v.place(p)
	case code.TryLock:
		return "try to lock " + v.place(p) + map[bool]string{true: ": succeeds", false: ": fails"}[wrote]
	case code.MapUpdate, code.MapDelete, code.MapClear, code.ClearAll, code.StoreAs:
		return "write " + v.place(p)
	case code.MapLookup, code.MapLen, code.MapRange, code.MapNext, code.Grow, code.Convert, code.ChanLen, code.LoadAs:
		return "read " + v.place(p)
	case code.Inspect:
		switch code.Question(in.K) {
		case code.AskLoad, code.AskCloneMap:
			return "read " + v.place(r[in.Args[1]])
		case code.AskStore, code.AskAssign:
			return "write " + v.place(r[in.Args[1]])
		}
		return "read"
	case code.CloseChan:
		return "close " + v.place(p)
	case code.Select:
		return v.communication(in.More.Cases, r)
	case code.Begin:
		return primitive(t)
	case code.Loop:
		return "loop, touching nothing shared"
	}
	return "go on"
}

func (v *view) communication(cases []code.Case, r []uint64) string {
	switch {
	case len(cases) != 1 || r[cases[0].Chan] == 0:
		return "select"
	case cases[0].Send:
		return "send on " + v.place(r[cases[0].Chan])
	}
	return "receive from " + v.place(r[cases[0].Chan])
}

// primitive names the library function that the user's code called.
func primitive(t *thread) string {
	name := ""
	for _, f := range slices.Backward(t.frames) {
		if f.body.User {
			break
		}
		if !f.body.Wrapper {
			name = f.body.Name
		}
	}
	switch name {
	case "model.Await":
		return "await"
	case "model.Atomic":
		return "atomic block"
	}
	return strings.TrimPrefix(name, "sync.")
}
