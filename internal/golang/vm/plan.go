package vm

// This file turns a call, which is text, into a frame with its arguments.

import (
	"fmt"
	goconstant "go/constant"
	"go/token"
	"go/types"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/system"
)

// A plan is how to make one call.
type plan struct {
	method  *types.Func
	fn      *code.Func
	args    []argument // one for each parameter that is not variadic
	results []*code.Type
	watched []watchedArgument

	// If the method is variadic, rest are the elements of a new array of that shape.
	rest      []argument
	restShape *code.Shape
}

// An argument is a value of type from, given by words or by an expression, for
// a parameter of type to. An expression is evaluated anew for each call.
type argument struct {
	text     string
	words    []uint64
	expr     *code.Func
	from, to *code.Type
}

// operation returns the function that runs an operation. Its first parameter is the object.
func (m *machine) operation(method *types.Func) *code.Func {
	if fn := m.Functions[method.Name()]; fn != nil && m.watcher(method) == nil {
		return m.Program.Func(fn)
	}
	return m.method(m.image.rootTag, method)
}

func (m *machine) plan(id system.CallID) (*plan, error) {
	if int(id) < len(m.plans) && m.plans[id] != nil {
		return m.plans[id], nil
	}
	p, err := m.newPlan(m.Alphabet.Call(id))
	if err != nil {
		return nil, err
	}
	m.plans = append(m.plans, make([]*plan, max(0, int(id)+1-len(m.plans)))...)
	m.plans[id] = p
	return p, nil
}

func (m *machine) newPlan(call system.Call) (*plan, error) {
	method := m.Methods[call.Op]
	if method == nil {
		return nil, &system.ModelError{Cause: fmt.Sprintf("%s has no operation %s", code.TypeName(m.New.Type), call.Op)}
	}
	wrong := func(format string, args ...any) error {
		return &system.ModelError{Position: m.position(method.Pos()), Cause: fmt.Sprintf(format, args...)}
	}
	signature := method.Signature()
	p := &plan{method: method, fn: m.operation(method)}
	fixed := signature.Params().Len()
	if signature.Variadic() {
		fixed--
		p.restShape = m.Program.VariableShape(m.layout(ArgumentType(signature, fixed)))
	}
	if len(call.Args) < fixed || len(call.Args) > fixed && !signature.Variadic() {
		return nil, wrong("%s takes %d arguments, so it cannot be called as %s", call.Op, fixed, call)
	}
	for i, text := range call.Args {
		t := ArgumentType(signature, i)
		arg, ok := m.argument(text, m.layout(t))
		if !ok {
			return nil, wrong("in the call %s, %s is not a value of type %s", call, text, code.TypeName(t))
		}
		p.args = append(p.args, arg)
	}
	p.args, p.rest = p.args[:fixed], p.args[fixed:]
	for result := range signature.Results().Variables() {
		p.results = append(p.results, m.layout(result.Type()))
	}
	m.watchArguments(p)
	return p, nil
}

// ArgumentType returns the type of a call's i-th argument: for a variadic parameter, that of its elements.
func ArgumentType(signature *types.Signature, i int) types.Type {
	params := signature.Params()
	if last := params.Len() - 1; signature.Variadic() && i >= last {
		return params.At(last).Type().(*types.Slice).Elem()
	}
	return params.At(i).Type()
}

// argument reads an argument, and reports whether it is a value of the type.
func (m *machine) argument(text string, to *code.Type) (argument, bool) {
	arg := argument{text: text, from: to, to: to}
	if expr, ok := m.Exprs[text]; ok {
		arg.expr, arg.from = m.Program.Func(expr.Func), m.layout(expr.Type)
		return arg, types.AssignableTo(expr.Type, to.Go)
	}
	literal, err := types.Eval(token.NewFileSet(), nil, token.NoPos, text)
	if err != nil {
		return arg, false
	}
	if literal.IsNil() {
		arg.words = make([]uint64, to.Size())
		return arg, types.AssignableTo(literal.Type, to.Go)
	}
	if literal.Value == nil || literal.Value.Kind() == goconstant.Complex {
		return arg, false
	}
	if types.IsInterface(to.Go) {
		arg.from = m.layout(types.Default(literal.Type))
	}
	word, ok := code.Word(literal.Value, arg.from.Go, m.Program.Intern)
	arg.words = []uint64{word}
	return arg, ok && types.AssignableTo(arg.from.Go, to.Go)
}

// start gives the move's idle thread the frame of a call.
func (m *machine) start(call system.CallID) stop {
	p, err := m.plan(call)
	if err != nil {
		m.err = err
		return failed
	}
	t := m.t
	t.status, t.call = running, call
	regs := push(t, p.fn)
	if t.top().body.Code[0].Op == code.Refuse {
		return going // and it may not have room for its arguments
	}
	root := [2]uint64{m.image.rootTag, m.root}
	regs = regs[copy(regs, m.unbox(root[:])):]
	for i := range p.args {
		if s := m.pass(&p.args[i], regs); s != going {
			return s
		}
		regs = regs[p.args[i].to.Size():]
	}
	if p.restShape != nil {
		return m.passRest(p, regs)
	}
	return going
}

// pass writes an argument's value at the start of to, which is not in the heap.
func (m *machine) pass(arg *argument, to []uint64) stop {
	words := arg.words
	if arg.expr != nil {
		variable, s := m.evaluate("the argument "+arg.text, arg.expr, nil)
		if s != going {
			return s
		}
		words = m.contents(variable[1])
	}
	if toInterface := arg.to.Tag == 0 && arg.from.Tag != 0; toInterface {
		to[0], to[1] = arg.from.Tag, m.box(arg.from, words)
	} else {
		copy(to, words)
	}
	return going
}

// passRest writes the slice of a call's variadic arguments, which is nil if there are none.
func (m *machine) passRest(p *plan, to []uint64) stop {
	clear(to[:3])
	if len(p.rest) == 0 {
		return going
	}
	size := int(p.rest[0].to.Size())
	elements := make([]uint64, size*len(p.rest))
	for i := range p.rest {
		if s := m.pass(&p.rest[i], elements[i*size:]); s != going {
			return s
		}
	}
	to[0], to[1], to[2] = m.allocWith(p.restShape, elements), uint64(len(p.rest)), uint64(len(p.rest))
	return going
}
