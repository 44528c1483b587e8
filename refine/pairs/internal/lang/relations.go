package lang

// This file parses what a file says about pairs: interactions and relations.

import (
	"slices"
	"strings"

	"github.com/linrefine/linrefine/refine/pairs/internal/reorder"
)

const (
	otherwise = "otherwise"
	maxCases  = 16
)

func (p *parser) interaction() {
	at := p.peek().at
	m := p.methodName()
	p.expect(",")
	n := p.methodName()
	if p.spec.cases[[2]*Method{m, n}] != nil {
		fail(at, "the interactions of %s and %s are already listed", m.Name, n.Name)
	}
	var cases, mirrored []Case
	p.expect("{")
	for !p.accept("}") {
		name := p.name("the name of a case")
		if name.text == otherwise || slices.ContainsFunc(cases, func(c Case) bool { return c.Name == name.text }) {
			fail(name.at, "there is already a case %s", name.text)
		}
		if len(cases) == maxCases {
			fail(name.at, "an interaction has at most %d cases", maxCases)
		}
		p.expect(":")
		c, mirror := Case{Name: name.text}, Case{Name: name.text}
		for more := true; more; more = p.accept(",") {
			l := p.link(m, n)
			c.links, mirror.links = append(c.links, l), append(mirror.links, link{l.theirs, l.mine, l.equal})
		}
		if m == n {
			mirror.Name += "'"
		}
		cases, mirrored = append(cases, c), append(mirrored, mirror)
		p.expect(";")
	}
	if m == n {
		cases = append(cases, mirrored...)
	}
	p.spec.cases[[2]*Method{n, m}] = append(mirrored, Case{Name: otherwise})
	p.spec.cases[[2]*Method{m, n}] = append(cases, Case{Name: otherwise})
}

// mirror numbers the cases of m and n as n sees them.
func (s *Spec) mirror(m, n *Method) []int {
	mirror := make([]int, len(s.Cases(m, n)))
	listed := len(mirror) - 1
	for i := range mirror {
		mirror[i] = i
		if m == n && i < listed {
			mirror[i] = (i + listed/2) % listed
		}
	}
	return mirror
}

func (p *parser) methodName() *Method {
	name := p.name("a method's name")
	m := p.spec.method(name.text)
	if m == nil {
		fail(name.at, "there is no method %s; a method is named by its operations, up to the first underscore", name.text)
	}
	return m
}

func (p *parser) link(m, n *Method) link {
	at := p.peek().at
	l := link{mine: p.comparedLocal(m)}
	l.equal = p.accept("==")
	if !l.equal && !p.accept("!=") {
		p.expected("== or !=")
	}
	l.theirs = p.comparedLocal(n)
	if !p.accept("'") {
		p.expected("a prime ('), which marks the second call's variable")
	}
	if a, b := m.Locals[l.mine], n.Locals[l.theirs]; a.Type != b.Type {
		fail(at, "%s and %s' have different types", a.Name, b.Name)
	}
	return l
}

// comparedLocal parses a local that keeps its first value, as a case must hold
// for the whole life of two calls.
func (p *parser) comparedLocal(m *Method) int {
	name := p.name("a variable of " + m.Name)
	slot := slices.IndexFunc(m.Locals, func(v Var) bool { return v.Name == name.text })
	if slot < 0 {
		fail(name.at, "%s has no variable %s", m.Name, name.text)
	}
	for _, path := range p.paths {
		assigned := slot < m.Params
		for _, s := range path.subOps {
			for _, in := range s.code {
				if path.method != m || !in.Place.IsLocal() || in.Place.Slot != slot {
					continue
				}
				if assigned {
					fail(name.at, "an interaction cannot name %s, which gets a second value at line %d",
						name.text, in.Position.Line)
				}
				assigned = true
			}
		}
	}
	m.Compared[slot] = true
	return slot
}

func (p *parser) relations() {
	p.method, p.locals = new(Method), nil
	p.expect("{")
	for !p.accept("}") {
		s := p.relation()
		for _, old := range p.spec.Supplied {
			if slices.ContainsFunc(s.Pairs, func(pair reorder.Pair) bool { return slices.Contains(old.Pairs, pair) }) {
				fail(s.Position, "this pair already has a relation, at line %d", old.Position.Line)
			}
		}
		p.spec.Supplied = append(p.spec.Supplied, s)
		p.expect(";")
	}
}

func (p *parser) relation() Supplied {
	s := Supplied{Position: p.peek().at}
	a := p.stepLabel()
	p.expect(",")
	b := p.stepLabel()
	s.Text = a.Label + ", " + b.Label
	only := ""
	if p.accept("in") {
		only = p.name("the name of a case").text
		if p.accept("'") {
			only += "'"
		}
		s.Text += " in " + only
	}
	for i, c := range p.spec.Cases(a.Method, b.Method) {
		if only == "" || c.Name == only {
			s.Pairs = append(s.Pairs, reorder.Pair{A: a.Index, B: b.Index, Case: i})
		}
	}
	if len(s.Pairs) == 0 {
		fail(s.Position, "no interaction of %s and %s has a case %s", a.Method.Name, b.Method.Name, only)
	}
	p.expect(":")
	for s.Relation.String() != p.peek().text {
		s.Relation++
		if s.Relation > reorder.Orderable {
			p.expected("never, reversible or orderable")
		}
	}
	s.Text += ": " + p.take().text
	if s.Relation == reorder.Reversible && p.spec.Shape.Boundary(a.Index, b.Index) {
		fail(s.Position, "%s ends a call and %s starts one, and such a boundary pair is never reversible", a.Label, b.Label)
	}
	if s.Relation != reorder.Never && p.accept("if") {
		var texts []string
		for more := true; more; more = p.accept(",") {
			in, text := p.condition()
			if in.Left.ID || in.Right.ID || slices.ContainsFunc(in.places(), func(p *Place) bool { return p.Index.ID }) {
				fail(in.Position, "the condition of a pair is about shared state, and cannot use ID")
			}
			s.OnlyIf, texts = append(s.OnlyIf, in), append(texts, text)
		}
		s.Condition = strings.Join(texts, ", ")
		s.Text += " if " + s.Condition
	}
	return s
}

func (p *parser) stepLabel() *Step {
	label := p.name("a sub-operation's label")
	s := p.labels[label.text]
	if s == nil {
		fail(label.at, "no sub-operation has the label %s", label.text)
	}
	if s.step == nil {
		fail(label.at, "%s is a local sub-operation, so it is in no pair", label.text)
	}
	return s.step
}
