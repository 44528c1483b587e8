package lang

// This file joins sub-operations into steps, and the paths of a method into a tree.

import (
	"fmt"
	"slices"
)

// maxSteps keeps the table, and the time to fill it, within reason.
const maxSteps = 200

func (p *parser) buildSteps() {
	type branch struct {
		method *Method
		parent *Step
		text   string
		last   bool
	}
	steps := map[branch]*Step{}
	letters := 0
	for _, path := range p.paths {
		var parent *Step
		groups := groupSubOps(path)
		for i, g := range groups {
			key := branch{path.method, parent, "", i == len(groups)-1}
			for _, s := range g.parts {
				key.text += fmt.Sprintln(s.helped, s.text)
			}
			if steps[key] == nil {
				for _, s := range g.parts {
					p.label(s, &letters)
				}
				steps[key] = p.addStep(path, parent, g)
			}
			parent, g.main.step = steps[key], steps[key]
		}
	}
}

// label names an unlabelled sub-operation as Figure 4 does: a, b, c and so on.
func (p *parser) label(s *subOp, used *int) {
	for ; s.label == ""; *used++ {
		label := string(rune('a' + *used%26))
		if *used >= 26 {
			label += fmt.Sprint(*used/26 + 1)
		}
		if p.labels[label] == nil {
			s.label, p.labels[label] = label, s
		}
	}
}

func (p *parser) addStep(path path, parent *Step, g group) *Step {
	step := &Step{
		Index: len(p.spec.Steps), Label: g.main.label, Text: g.main.text, Position: g.main.at, Helped: g.main.helped,
		Operation: path.name, Method: path.method, Parent: parent, Private: g.private,
	}
	if step.Index == maxSteps {
		fail(step.Position, "the specification has more than %d sub-operations on shared state", maxSteps)
	}
	for _, s := range g.parts {
		step.Code = append(step.Code, s.code...)
	}
	for _, in := range step.Code {
		if in.Result {
			step.Results = append(step.Results, in.Place.Slot)
		}
	}
	if parent == nil {
		path.method.First = append(path.method.First, step)
	} else {
		parent.Next = append(parent.Next, step)
	}
	p.spec.Steps = append(p.spec.Steps, step)
	return step
}

// A group is the sub-operations that make one step.
type group struct {
	main    *subOp
	parts   []*subOp
	private []bool
}

func groupSubOps(path path) []group {
	var groups []group
	private := make([]bool, len(path.method.Locals))
	open := group{private: slices.Clone(private)}
	for _, s := range path.subOps {
		local := true
		for i := range s.code {
			in := &s.code[i]
			trackPrivate(in, private)
			local = local && in.Private && !in.Guard
		}
		open.parts, open.main = append(open.parts, s), s
		if !local {
			groups, open = append(groups, open), group{private: slices.Clone(private)}
		}
	}
	if len(groups) == 0 {
		return []group{open}
	}
	last := &groups[len(groups)-1]
	last.parts = append(last.parts, open.parts...)
	return groups
}

// trackPrivate sets in.Private and in.Publishes, and updates the locals that are
// private. A node is private from its malloc until its pointer is first copied.
func trackPrivate(in *Instr, private []bool) {
	in.Private = in.Op != Choose && !slices.ContainsFunc(in.places(), func(p *Place) bool { return !p.within(private) })
	if in.Op == Test {
		return
	}
	in.Publishes = !in.Place.within(private)
	if in.Right.Place.IsLocal() {
		private[in.Right.Place.Slot] = false
	}
	if in.Place.IsLocal() {
		private[in.Place.Slot] = in.Op == Malloc
	}
}

// within reports whether the place is a local, or a field of a private node.
func (p *Place) within(private []bool) bool {
	return p.IsLocal() || p.Root == Local && len(p.Fields) == 1 && private[p.Slot]
}
