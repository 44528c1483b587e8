package lang

// This file works out what holds of each step in every run.

import (
	"maps"
	"slices"

	"github.com/linrefine/linrefine/refine/pairs/internal/reorder"
)

func (s *Spec) analyse() {
	a := analysis{notLocks: s.notLocks()}
	for _, m := range s.Methods {
		bound := make([]bool, len(m.Locals))
		for slot := range m.Params {
			bound[slot] = true
		}
		for _, first := range m.First {
			a.visit(first, bound, facts{map[int]bool{}, map[string]*Place{}})
		}
	}
	s.Shape = new(reorder.Shape)
	for _, step := range s.Steps {
		node := reorder.Step{Method: step.Method.Index, Parent: -1, Last: step.Last()}
		if step.Parent != nil {
			node.Parent = step.Parent.Index
		}
		s.Shape.Steps = append(s.Shape.Steps, node)
	}
	for _, m := range s.Methods {
		var row [][]int
		for _, n := range s.Methods {
			row = append(row, s.mirror(m, n))
		}
		s.Shape.Mirror = append(s.Shape.Mirror, row)
	}
}

// A Class is a set of memory cells: a shared variable, an array, or one field
// of all nodes. Places of different classes are different cells.
type Class struct {
	Root Root // Local for a field
	Slot int
}

// Class returns the class of a place that is not a local.
func (p *Place) Class() Class {
	if n := len(p.Fields); n > 0 {
		return Class{Local, p.Fields[n-1].Number}
	}
	return Class{p.Root, p.Slot}
}

func (e Expr) isZero() bool { return e.Place == nil && !e.ID && e.Number == 0 }

// plain reports whether only a change of a local can make the place mean another cell.
func (p *Place) plain() bool {
	if p.Root == Local {
		return len(p.Fields) == 1
	}
	return len(p.Fields) == 0 && (p.Index.Place == nil || p.Index.Place.IsLocal())
}

func (p *Place) mentions(slot int) bool {
	return p != nil && (p.Root == Local && p.Slot == slot || p.Index.Place.mentions(slot))
}

// lockTest reports whether the instruction is L == 0 or L == ID.
func (in *Instr) lockTest() bool {
	return in.Op == Test && in.Compare == "==" && in.Left.Place != nil && in.Left.Number == 0 &&
		in.Left.Place.Type == nil && in.Left.Place.plain() && (in.Right.ID || in.Right.isZero())
}

// notLocks returns the classes that are used other than as §IV-B uses a lock:
// tested against 0 or ID, taken by <L == 0> L = ID, and released by
// <L == ID> L = 0. Only its holder can change a lock, and leaving a holder out
// of a run disables nobody.
func (s *Spec) notLocks() map[Class]bool {
	other := map[Class]bool{}
	steps := s.Steps
	if s.Init != nil {
		steps = append(slices.Clone(steps), s.Init)
	}
	for _, step := range steps {
		var tests []Instr
		for _, in := range step.Code {
			var allowed *Place
			switch {
			case in.lockTest():
				allowed, tests = in.Left.Place, append(tests, in)
			case in.Place.IsLocal():
				tests = slices.DeleteFunc(tests, func(t Instr) bool { return t.Left.Place.mentions(in.Place.Slot) })
			case in.Op != Assign:
			case in.Right.isZero() && (step == s.Init || in.Private),
				(in.Right.ID || in.Right.isZero()) && slices.ContainsFunc(tests, func(t Instr) bool {
					return t.Left.Place.Text == in.Place.Text && t.Right.ID != in.Right.ID
				}):
				allowed = in.Place
			}
			for _, p := range in.places() {
				if !p.IsLocal() && (p != allowed || p.Type != nil) {
					other[p.Class()] = true
				}
			}
		}
	}
	return other
}

type analysis struct{ notLocks map[Class]bool }

// facts is what a call knows, whatever other calls do.
type facts struct {
	nonNull map[int]bool
	held    map[string]*Place // locks, by their text
}

func (a analysis) visit(step *Step, bound []bool, f facts) {
	f = facts{maps.Clone(f.nonNull), maps.Clone(f.held)}
	step.Bound, step.Sure = slices.Clone(bound), true
	step.Dirty = step.Parent != nil && step.Parent.Dirty
	for _, in := range step.Code {
		step.Sure = step.Sure && f.cannotBlock(in)
		a.learn(step, in, f)
	}
	step.Live = make([]bool, len(bound))
	for slot := range step.Live {
		step.Live[slot] = step.Method.Compared[slot]
	}
	for _, next := range step.Next {
		a.visit(next, step.Bound, f)
		for slot := range step.Live {
			reads := func(in Instr) bool {
				return slices.ContainsFunc(in.places(), func(p *Place) bool { return p.mentions(slot) })
			}
			step.Live[slot] = step.Live[slot] || next.Live[slot] || slices.ContainsFunc(next.Code, reads)
		}
	}
}

func (f facts) cannotBlock(in Instr) bool {
	for _, p := range in.places() {
		if len(p.Fields) > 0 && !(p.Root == Local && p.plain() && f.nonNull[p.Slot]) {
			return false
		}
	}
	if in.Op == Test {
		return in.lockTest() && in.Right.ID && f.held[in.Left.Place.Text] != nil
	}
	return in.Op != Choose
}

func (a analysis) learn(step *Step, in Instr, f facts) {
	for _, p := range in.places() {
		if p.Root == Local && len(p.Fields) > 0 {
			f.nonNull[p.Slot] = true
		}
	}
	switch {
	case in.Op == Test:
		if in.Compare == "!=" && in.Right.null && in.Left.Place.IsLocal() {
			f.nonNull[in.Left.Place.Slot] = true
		}
	case in.Place.IsLocal():
		step.Bound[in.Place.Slot], f.nonNull[in.Place.Slot] = true, in.Op != Assign
		maps.DeleteFunc(f.held, func(_ string, lock *Place) bool { return lock.mentions(in.Place.Slot) })
	case a.notLocks[in.Place.Class()]:
		step.Dirty = step.Dirty || in.Publishes
	case in.Right.ID:
		f.held[in.Place.Text] = in.Place
	default:
		// Any lock of the class may be the one released.
		maps.DeleteFunc(f.held, func(_ string, lock *Place) bool { return lock.Class() == in.Place.Class() })
	}
}

// SurelyFinishes reports whether the text alone shows that a call which has
// written shared state can always run to its end.
func (s *Spec) SurelyFinishes() bool {
	return !slices.ContainsFunc(s.Steps, func(step *Step) bool {
		return step.Dirty && !step.Last() && !slices.ContainsFunc(step.Next, func(next *Step) bool { return next.Sure })
	})
}
