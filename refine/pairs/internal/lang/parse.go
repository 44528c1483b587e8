package lang

// This file parses declarations and operations. Names are declared before use,
// so one pass also resolves and checks them.

import (
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/bom"
	"github.com/linrefine/linrefine/internal/system"
)

type parser struct {
	cursor
	spec       *Spec
	structs    map[string]*Struct
	fields     int
	globals    map[string]Place // a record's entry has its type and a Slot of -1
	operations map[string]bool
	labels     map[string]*subOp
	paths      []path

	// The operation being parsed.
	method  *Method
	locals  map[string]int
	bound   map[int]bool
	choices []Instr // of the sub-operation being parsed
}

// A path is an operation as written.
type path struct {
	name   string
	method *Method
	subOps []*subOp
}

type subOp struct {
	label   string
	text    string
	at      system.Position
	helped  bool
	code    []Instr
	returns bool
	step    *Step // nil if it is local
}

// Parse compiles a specification. Its error is an *system.ModelError.
func Parse(file string, data []byte) (spec *Spec, err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *system.ModelError:
			spec, err = nil, cause
		default:
			panic(cause)
		}
	}()
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(bom.Decode(data)))
	p := &parser{
		cursor:  cursor{tokens: scan(file, text)},
		spec:    &Spec{File: file, Source: text, cases: map[[2]*Method][]Case{}},
		structs: map[string]*Struct{}, globals: map[string]Place{},
		operations: map[string]bool{}, labels: map[string]*subOp{},
	}
	p.file()
	return p.spec, nil
}

func (p *parser) file() {
	if p.accept("version") {
		at := p.peek().at
		if v := p.number(); v != Version {
			fail(at, "the file is in version %d of the language, and this linrefine reads version %d", v, Version)
		}
		p.accept(";")
	}
	for p.declaration() {
	}
	for p.peek().isName() && !p.atVariables() {
		p.operation()
	}
	if len(p.paths) == 0 {
		p.expected("a declaration or an operation, such as Push(int v)")
	}
	if t := p.peek(); t.kind != endOfFile && t.text != "interaction" && t.text != "relations" {
		if p.atVariables() || slices.Contains([]string{"struct", "init", "bounds", "version"}, t.text) {
			fail(t.at, "this comes too late: declare shared things before the operations, "+
				"and locals before an operation's first sub-operation")
		}
		p.expected("a statement, a sub-operation or an operation")
	}
	p.buildSteps()
	for p.accept("interaction") {
		p.interaction()
	}
	p.spec.analyse()
	for p.accept("relations") {
		p.relations()
	}
	if p.peek().kind != endOfFile {
		p.expected("the end of the file (operations come first, then interactions, then relations)")
	}
}

func (p *parser) declaration() bool {
	switch at := p.peek().at; {
	case p.accept("bounds"):
		p.bounds()
	case p.accept("struct"):
		p.structure()
	case p.accept("init"):
		if p.spec.Init != nil {
			fail(at, "there is already an init block, at line %d", p.spec.Init.Position.Line)
		}
		p.initBlock(at)
	case p.atVariables():
		p.variables(p.declareShared)
	default:
		return false
	}
	return true
}

func (p *parser) bounds() {
	b := &p.spec.Bounds
	for more := true; more; more = p.accept(",") {
		bound := map[string]*int{"threads": &b.Threads, "instances": &b.Calls, "values": &b.Values}[p.peek().text]
		if bound == nil {
			p.expected("threads, instances or values")
		}
		name := p.take()
		*bound = int(p.number())
		if *bound == 0 {
			fail(name.at, "%s must be at least 1", name.text)
		}
	}
	p.expect(";")
}

func (p *parser) structure() {
	name := p.newName("the struct's name")
	s := &Struct{Name: name.text, Index: len(p.spec.Structs)}
	p.structs[s.Name], p.spec.Structs = s, append(p.spec.Structs, s)
	p.expect("{")
	for !p.accept("}") {
		typ, field := p.typeName(), p.name("a field's name")
		if s.field(field.text) != nil {
			fail(field.at, "%s already has a field %s", s.Name, field.text)
		}
		s.Fields = append(s.Fields, &Field{Var{field.text, typ}, s, len(s.Fields), p.fields})
		p.fields++
		if !p.accept(",") && !p.accept(";") && p.peek().text != "}" {
			p.expected(`"," or "}"`)
		}
	}
	p.accept(";")
}

func (s *Struct) field(name string) *Field {
	if i := slices.IndexFunc(s.Fields, func(f *Field) bool { return f.Name == name }); i >= 0 {
		return s.Fields[i]
	}
	return nil
}

func (p *parser) typeName() *Struct {
	if p.accept("int") {
		return nil
	}
	name := p.name("a type")
	if p.structs[name.text] == nil {
		fail(name.at, "unknown type %s: a type is int or a struct declared above", name.text)
	}
	return p.structs[name.text]
}

func (p *parser) newName(what string) token {
	name := p.name(what)
	_, global := p.globals[name.text]
	if _, local := p.locals[name.text]; local || global || p.structs[name.text] != nil {
		fail(name.at, "%s is already declared", name.text)
	}
	return name
}

// atVariables reports whether a declaration of variables starts here, even one
// whose type is misspelt.
func (p *parser) atVariables() bool {
	t := p.peek()
	return t.text == "int" || p.structs[t.text] != nil ||
		t.isName() && p.ahead(1).isName() && slices.Contains([]string{";", ",", "["}, p.ahead(2).text)
}

func (p *parser) variables(declare func(name token, typ *Struct)) {
	typ := p.typeName()
	for more := true; more; more = p.accept(",") {
		declare(p.newName("a variable's name"), typ)
	}
	p.expect(";")
}

func (p *parser) declareShared(name token, typ *Struct) {
	add := func(root Root, vars *[]Var, v Var) {
		p.globals[v.Name] = Place{Root: root, Slot: len(*vars), Type: v.Type, Text: v.Name}
		*vars = append(*vars, v)
	}
	switch {
	case p.accept("["):
		p.expect("]")
		add(Element, &p.spec.Arrays, Var{name.text, typ})
	case typ != nil && p.onlySelected(name.text):
		// Like Q in Figure 4, it is a record, and needs no malloc.
		p.globals[name.text] = Place{Slot: -1, Type: typ}
		for _, f := range typ.Fields {
			add(Shared, &p.spec.Shared, Var{name.text + "." + f.Name, f.Type})
		}
	default:
		add(Shared, &p.spec.Shared, Var{name.text, typ})
	}
}

// onlySelected reports whether a field follows every later use of a name.
func (p *parser) onlySelected(name string) bool {
	for i := 0; p.ahead(i).kind != endOfFile; i++ {
		if p.ahead(i).text == name && p.ahead(i-1).text != "." && p.ahead(i+1).text != "." {
			return false
		}
	}
	return true
}

func (p *parser) declareLocal(name token, typ *Struct) {
	if p.peek().text == "[" {
		fail(name.at, "an array must be shared: declare %s before the operations", name.text)
	}
	v := Var{name.text, typ}
	slot := slices.IndexFunc(p.method.Locals, func(old Var) bool { return old.Name == v.Name })
	if slot < 0 {
		slot, p.method.Locals = len(p.method.Locals), append(p.method.Locals, v)
	} else if p.method.Locals[slot] != v {
		fail(name.at, "%s has another type in an earlier path of %s", v.Name, p.method.Name)
	}
	p.locals[v.Name] = slot
}

// enter starts the body of an operation, and parses its declarations.
func (p *parser) enter(m *Method) {
	p.method, p.locals, p.bound = m, map[string]int{}, map[int]bool{}
	for slot, v := range m.Locals[:m.Params] {
		p.locals[v.Name], p.bound[slot] = slot, true
	}
	for p.atVariables() {
		p.variables(p.declareLocal)
	}
}

func (p *parser) initBlock(at system.Position) {
	p.expect("{")
	p.enter(&Method{Index: -1})
	s := new(subOp)
	for !p.accept("}") {
		p.statement(s)
		if len(p.choices) > 0 {
			fail(p.choices[0].Position, "%s has no value yet", p.choices[0].Place.Text)
		}
	}
	p.spec.Init = &Step{Label: "init", Position: at, Method: p.method, Code: s.code}
	p.locals = nil
}

func (p *parser) operation() {
	name := p.take()
	if p.operations[name.text] {
		fail(name.at, "there is already an operation %s; name the paths of one method %[1]s_this and %[1]s_that", name.text)
	}
	p.operations[name.text], p.locals = true, map[string]int{}
	var params []Var
	for open := p.accept("("); open && !p.accept(")"); {
		if at := p.peek().at; p.typeName() != nil {
			fail(at, "a parameter must be an int")
		}
		param := p.newName("a parameter's name")
		params, p.locals[param.text] = append(params, Var{Name: param.text}), len(params)
		if !p.accept(",") && !p.accept(";") && p.peek().text != ")" {
			p.expected(`"," or ")"`)
		}
	}
	p.enter(p.methodOf(name, params))
	current := path{name: name.text, method: p.method}
	for p.peek().kind == number || p.peek().text == "*" {
		if n := len(current.subOps); n > 0 && current.subOps[n-1].returns {
			fail(p.peek().at, "%s has already returned", name.text)
		}
		current.subOps = append(current.subOps, p.subOperation())
	}
	if len(current.subOps) == 0 {
		p.expected("a sub-operation of " + name.text + ", which starts with the thread mark 1 or *")
	}
	p.paths, p.locals = append(p.paths, current), nil
}

func (p *parser) methodOf(operation token, params []Var) *Method {
	name, _, _ := strings.Cut(operation.text, "_")
	if name == "" {
		name = operation.text
	}
	m := p.spec.method(name)
	if m == nil {
		m = &Method{Name: name, Index: len(p.spec.Methods), Params: len(params), Locals: params, Compared: map[int]bool{}}
		p.spec.Methods = append(p.spec.Methods, m)
	} else if !slices.Equal(m.Locals[:m.Params], params) {
		fail(operation.at, "%s is a path of the method %s, so it needs the same parameters; for a method of its own, "+
			"drop the underscore", operation.text, name)
	}
	return m
}

func (s *Spec) method(name string) *Method {
	if i := slices.IndexFunc(s.Methods, func(m *Method) bool { return m.Name == name }); i >= 0 {
		return s.Methods[i]
	}
	return nil
}
