package lang

// This file parses sub-operations into instructions.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
)

func (p *parser) subOperation() *subOp {
	mark := p.take()
	if mark.text != "1" && mark.text != "*" {
		fail(mark.at, "a thread mark is 1 or *, not %s", mark.text)
	}
	s := &subOp{at: mark.at, helped: mark.text == "*"}
	var texts []string
	if p.accept("<") {
		var conditions []string
		for len(conditions) == 0 || !p.accept(">") {
			in, text := p.condition()
			s.code, conditions = append(s.code, in), append(conditions, text)
			if !p.accept(";") && p.peek().text != ">" {
				p.expected(`";" or the ">" that ends the guard`)
			}
		}
		texts = append(texts, "<"+strings.Join(conditions, "; ")+">")
	}
	for len(texts) == 0 || p.atStatement() {
		if s.returns {
			fail(p.peek().at, "return must be the last statement")
		}
		texts = append(texts, p.statement(s)+";")
	}
	s.text = strings.Join(texts, " ")
	s.code, p.choices = append(p.choices, s.code...), nil
	if p.accept("...") {
		label := p.name("a label")
		if old := p.labels[label.text]; old != nil {
			fail(label.at, "the label %s is already used at line %d", label.text, old.at.Line)
		}
		s.label, p.labels[label.text] = label.text, s
	}
	return s
}

// condition parses a comparison. An equality gives a value to a local that has none.
func (p *parser) condition() (Instr, string) {
	in := Instr{Op: Test, Guard: true, Position: p.peek().at}
	in.Left = p.expression()
	if !slices.Contains(strings.Fields("== != < <= > >="), p.peek().text) {
		p.expected("a comparison: ==, !=, <, <=, > or >=")
	}
	in.Compare = p.take().text
	in.Right = p.expression()
	text := in.Left.Text + " " + in.Compare + " " + in.Right.Text
	p.agree(in.Position, in.Left, in.Right)
	if in.Compare != "==" && in.Compare != "!=" && in.Left.typeName() != "int" {
		fail(in.Position, "pointers compare only with == and !=")
	}
	unbound := func(e Expr) bool { return e.Place.IsLocal() && !p.bound[e.Place.Slot] && e.Number == 0 }
	if in.Compare == "==" && unbound(in.Right) {
		in.Left, in.Right = in.Right, in.Left
	}
	p.use(in.Position, in.Right.Place)
	if in.Compare == "==" && unbound(in.Left) {
		p.bound[in.Left.Place.Slot] = true
		return Instr{Op: Assign, Place: in.Left.Place, Right: in.Right, Guard: true, Position: in.Position}, text
	}
	p.use(in.Position, in.Left.Place)
	return in, text
}

func (p *parser) atStatement() bool {
	t := p.peek()
	return t.text == "free" || t.text == "READ" || t.text == "return" ||
		t.isName() && slices.Contains([]string{"=", "==", ".", "["}, p.ahead(1).text)
}

// statement adds a statement to s, and returns its text.
func (p *parser) statement(s *subOp) (text string) {
	at := p.peek().at
	// What is read or returned goes to a local, so that a swap must preserve it.
	keep := func(e Expr, result bool) {
		p.use(at, e.Place)
		hidden := &Place{Slot: len(p.method.Locals)}
		if e.Place != nil {
			hidden.Type = e.Place.Type
		}
		p.method.Locals = append(p.method.Locals, Var{Type: hidden.Type})
		s.code = append(s.code, Instr{Op: Assign, Place: hidden, Right: e, Result: result, Position: at})
	}
	switch {
	case p.accept("free"):
		place := p.place()
		if !place.IsLocal() || place.Type == nil || !p.bound[place.Slot] {
			fail(at, "free takes a local pointer that has a value")
		}
		p.spec.Frees, text = true, "free "+place.Text
	case p.accept("READ"):
		place := p.place()
		keep(Expr{Place: place}, false)
		text = "READ " + place.Text
	case p.accept("return"):
		var results []string
		for more := p.peek().text != ";"; more; more = p.accept(",") {
			e := p.expression()
			if e.typeName() != "int" || e.ID {
				fail(at, "only numbers can be returned, not %s", e.Text)
			}
			keep(e, true)
			results = append(results, e.Text)
		}
		s.returns, text = true, strings.TrimSpace("return "+strings.Join(results, ", "))
	case p.peek().isName():
		var in Instr
		in, text = p.assignment()
		s.code = append(s.code, in)
	default:
		p.expected("a statement")
	}
	p.expect(";")
	return text
}

func (p *parser) assignment() (Instr, string) {
	in := Instr{Op: Assign, Position: p.peek().at}
	in.Place = p.place()
	p.expect("=")
	text := in.Place.Text + " = "
	if p.accept("malloc") {
		typ := p.typeName()
		if typ == nil {
			fail(in.Position, "malloc takes a struct")
		}
		in.Op, text = Malloc, text+"malloc "+typ.Name
		node := Expr{Place: &Place{Type: typ}, Text: "the new node"}
		p.agree(in.Position, Expr{Place: in.Place, Text: in.Place.Text}, node)
	} else {
		in.Right = p.expression()
		text += in.Right.Text
		p.agree(in.Position, Expr{Place: in.Place, Text: in.Place.Text}, in.Right)
		p.use(in.Position, in.Right.Place)
	}
	if in.Place.IsLocal() {
		p.bound[in.Place.Slot] = true
	}
	p.use(in.Position, in.Place)
	return in, text
}

// use has the sub-operation choose a value for each local of the place that has none.
func (p *parser) use(at system.Position, place *Place) {
	for ; place != nil; place = place.Index.Place {
		if place.Root == Local && !p.bound[place.Slot] {
			v := p.method.Locals[place.Slot]
			p.bound[place.Slot] = true
			chosen := &Place{Slot: place.Slot, Type: v.Type, Text: v.Name}
			p.choices = append(p.choices, Instr{Op: Choose, Place: chosen, Position: at})
		}
	}
}

func (e Expr) typeName() string {
	switch {
	case e.null:
		return "pointer"
	case e.Place != nil && e.Place.Type != nil:
		return "pointer to " + e.Place.Type.Name
	}
	return "int"
}

func (p *parser) agree(at system.Position, a, b Expr) {
	s, t := a.typeName(), b.typeName()
	if s != t && !(a.null && t != "int") && !(b.null && s != "int") {
		fail(at, "the types differ: %s (%s) and %s (%s)", a.Text, s, b.Text, t)
	}
}

func (p *parser) expression() Expr {
	var e Expr
	switch t := p.peek(); {
	case p.accept("NULL"):
		return Expr{null: true, Text: "NULL"}
	case p.accept("ID"):
		if p.method.Index < 0 {
			fail(t.at, "init is no call, so it has no ID")
		}
		return Expr{ID: true, Text: "ID"}
	case p.accept("-"):
		e.Number = -p.number()
	case t.kind == number:
		e.Number = p.number()
	case t.isName():
		e.Place = p.place()
	default:
		p.expected("a variable, a number, NULL or ID")
	}
	if e.Place == nil {
		return Expr{Number: e.Number, Text: fmt.Sprint(e.Number)}
	}
	e.Text = e.Place.Text
	if sign := p.peek(); p.accept("+") || p.accept("-") {
		if e.Place.Type != nil {
			fail(sign.at, "%s is a pointer, so nothing can be added to it", e.Text)
		}
		e.Number = p.number()
		e.Text += fmt.Sprint(" ", sign.text, " ", e.Number)
		if sign.text == "-" {
			e.Number = -e.Number
		}
	}
	return e
}

func (p *parser) place() *Place {
	name := p.name("a variable")
	place, global := p.globals[name.text]
	if slot, local := p.locals[name.text]; local {
		place = Place{Slot: slot, Type: p.method.Locals[slot].Type, Text: name.text}
	} else if !global {
		fail(name.at, "%s is not declared", name.text)
	}
	switch {
	case place.Slot < 0:
		p.expect(".")
		place = p.globals[name.text+"."+p.field(name.text, place.Type).Name]
	case place.Root == Element:
		p.expect("[")
		if _, nested := p.globals[p.peek().text]; nested && p.ahead(1).text == "[" {
			fail(p.peek().at, "an index cannot be an element of an array: read it into a local first")
		}
		place.Index = p.expression()
		if place.Index.typeName() != "int" {
			fail(name.at, "the index %s is not an int", place.Index.Text)
		}
		p.expect("]")
		place.Text += "[" + place.Index.Text + "]"
	case p.peek().text == "[":
		fail(name.at, "%s is not an array", name.text)
	}
	for p.accept(".") {
		f := p.field(place.Text, place.Type)
		place.Fields, place.Type, place.Text = append(place.Fields, f), f.Type, place.Text+"."+f.Name
	}
	return &place
}

func (p *parser) field(owner string, typ *Struct) *Field {
	name := p.name("a field's name")
	if typ == nil {
		fail(name.at, "%s is an int, so it has no field %s", owner, name.text)
	}
	f := typ.field(name.text)
	if f == nil {
		var names []string
		for _, f := range typ.Fields {
			names = append(names, f.Name)
		}
		fail(name.at, "%s has no field %s; it has %s", typ.Name, name.text, strings.Join(names, ", "))
	}
	return f
}
