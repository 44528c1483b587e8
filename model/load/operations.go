package load

// This file finds an object's operations, and keeps those that the options select.

import (
	"fmt"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/spell"
	"github.com/linrefine/linrefine/internal/system"
)

// receiverOf returns the type on which the methods of an object of type t are called.
func receiverOf(t types.Type) types.Type {
	if _, pointer := t.Underlying().(*types.Pointer); pointer || types.IsInterface(t) {
		return t
	}
	return types.NewPointer(t)
}

// methodsOf returns the methods that code in the package can call on an object
// of type t, in the order of their declarations.
func (p *goPackage) methodsOf(t types.Type) (exported, unexported []*types.Func) {
	var methods []*types.Func
	for selection := range types.NewMethodSet(receiverOf(t)).Methods() {
		methods = append(methods, selection.Obj().(*types.Func))
	}
	slices.SortStableFunc(methods, func(a, b *types.Func) int { return int(a.Pos() - b.Pos()) })
	for _, method := range methods {
		switch {
		case p.abstractions[method.Pos()]:
		case method.Exported():
			exported = append(exported, method)
		case method.Pkg() == p.Types:
			unexported = append(unexported, method)
		}
	}
	return exported, unexported
}

// A channelOperation sends on, or receives from, an exported field of the object.
type channelOperation struct {
	name  string
	field *types.Var
	sends bool
}

var (
	inputName  = regexp.MustCompile(`^In(put)?$`)
	outputName = regexp.MustCompile(`^Out(put)?$`)
)

// channelOperations returns the operations on the channel fields of an object
// of type t. One has its field's name. If neither the field's type nor its name
// gives a direction, a field F has the two operations SendF and ReceiveF.
func channelOperations(t types.Type) []channelOperation {
	s, ok := withoutPointer(t).Underlying().(*types.Struct)
	if !ok {
		return nil
	}
	var ops []channelOperation
	for field := range s.Fields() {
		channel, ok := field.Type().Underlying().(*types.Chan)
		if !ok || !field.Exported() {
			continue
		}
		switch name, dir := field.Name(), channel.Dir(); {
		case dir == types.SendOnly, dir == types.SendRecv && inputName.MatchString(name):
			ops = append(ops, channelOperation{name, field, true})
		case dir == types.RecvOnly, outputName.MatchString(name):
			ops = append(ops, channelOperation{name, field, false})
		default:
			ops = append(ops, channelOperation{"Send" + name, field, true})
			ops = append(ops, channelOperation{"Receive" + name, field, false})
		}
	}
	return ops
}

// isPipe reports whether the object has a channel to send on and another to receive from.
func isPipe(ops []channelOperation) bool {
	goes := func(sends bool) bool {
		return slices.ContainsFunc(ops, func(op channelOperation) bool {
			return op.sends == sends && op.name == op.field.Name()
		})
	}
	return goes(true) && goes(false)
}

// addChannelOperation defines the function that runs the operation, and gives the side a method that stands for it.
func (s *side) addChannelOperation(op channelOperation) error {
	elem := op.field.Type().Underlying().(*types.Chan).Elem()
	receiver, elemText := s.pkg.TypeText(receiverOf(s.create.t)), s.pkg.TypeText(elem)
	value := types.NewTuple(types.NewParam(op.field.Pos(), s.pkg.Types, "v", elem))
	text := fmt.Sprintf("(o %s) %s { return <-o.%s }", receiver, elemText, op.field.Name())
	signature := types.NewSignatureType(nil, nil, nil, nil, value, false)
	if op.sends {
		text = fmt.Sprintf("(o %s, v %s) { o.%s <- v }", receiver, elemText, op.field.Name())
		signature = types.NewSignatureType(nil, nil, nil, value, nil, false)
	}
	fn, err := s.pkg.DefineFunc(text)
	if err != nil {
		return s.pkg.errorAt(op.field.Pos(), "", "the client cannot use the channel %s: %v", op.field.Name(), err)
	}
	s.functions[op.name] = fn.Name()
	s.methods = append(s.methods, types.NewFunc(op.field.Pos(), s.pkg.Types, op.name, signature))
	return nil
}

// findOperations sets the side's operations: the exported methods, and the
// unexported ones and channel operations that the options name. It returns the
// names of the latter. Channels need no naming where they are the object's
// point: if it has no methods, or is a pipe with no specification to match.
func (s *side) findOperations(c *config) (added []string, err error) {
	exported, unexported := s.pkg.methodsOf(s.create.t)
	s.methods = exported
	for _, method := range unexported {
		if c.names(method.Name()) {
			s.methods, added = append(s.methods, method), append(added, method.Name())
		} else {
			s.unnamed = append(s.unnamed, method.Name())
		}
	}
	channels := channelOperations(s.create.t)
	byDefault := len(s.methods) == 0 || isPipe(channels) && c.spec == "" && !s.pkg.isMarked()
	for _, op := range channels {
		switch {
		case s.method(op.name) != nil:
			continue
		case byDefault:
		case c.names(op.name):
			added = append(added, op.name)
		default:
			s.unnamed, s.unusedChannels = append(s.unnamed, op.name), append(s.unusedChannels, op.name)
			continue
		}
		if err := s.addChannelOperation(op); err != nil {
			return nil, err
		}
	}
	if len(s.methods) > 0 {
		return added, nil
	}
	hint := "its operations are its exported methods"
	if len(s.unnamed) > 0 {
		hint += ", and the others that --methods names: " + strings.Join(s.unnamed, ",")
	}
	return nil, s.pkg.errorAt(s.pos, hint, "%s has no operations", s.name)
}

// names reports whether an option other than --skip names the operation.
func (c *config) names(operation string) bool {
	return slices.Contains(c.methods, operation) || mentions(operation, c.setup, c.finally, c.scenario, c.roles)
}

// mentions reports whether the lists of calls or of roles have the operation.
func mentions(operation string, lists ...string) bool {
	for _, separator := range []byte("|;,") {
		var parts []string
		for _, list := range lists {
			parts = append(parts, splitList(list, separator)...)
		}
		lists = parts
	}
	return slices.ContainsFunc(lists, func(call string) bool {
		name, _, _ := strings.Cut(call, "(")
		return strings.TrimSpace(name) == operation
	})
}

// allows reports whether --methods and --skip let the threads call the operation.
func (c *config) allows(operation string) bool {
	return (c.methods == nil || slices.Contains(c.methods, operation)) && !slices.Contains(c.skip, operation)
}

// offers reports whether the most general client calls the operation.
func (c *config) offers(operation string) bool {
	return c.allows(operation) && !slices.Contains(c.onRequest, operation)
}

// selects reports whether the model has the operation: some thread may call it, or a setup or final call does.
func (c *config) selects(operation string) bool {
	return c.offers(operation) || c.allows(operation) && c.names(operation) || mentions(operation, c.setup, c.finally)
}

// restrict keeps the operations that the options select. The methods of an
// embedded lock are left out unless they are asked for. spec may be nil.
func (s *side) restrict(c *config, spec *side) error {
	specifies := func(name string) bool { return spec != nil && spec.method(name) != nil }
	known := slices.Concat(s.methodNames(), s.unnamed)
	for _, name := range slices.Concat(c.methods, c.skip) {
		if !slices.Contains(known, name) && !specifies(name) {
			hint := spell.Hint(name, slices.Concat(s.methodNames(), s.unusedChannels), "its operations are")
			return s.pkg.errorAt(s.pos, hint, "%s has no operation %s", s.name, name)
		}
	}
	ofLock := func(m *types.Func) bool { return m.Pkg() != nil && m.Pkg().Path() == "sync" }
	hasOwn := slices.ContainsFunc(s.methods, func(m *types.Func) bool { return !ofLock(m) })
	s.methods = slices.DeleteFunc(s.methods, func(m *types.Func) bool {
		asked := c.names(m.Name()) || specifies(m.Name())
		return !c.selects(m.Name()) || hasOwn && ofLock(m) && !asked
	})
	if len(s.methods) == 0 {
		return s.pkg.errorAt(s.pos, "", "--methods and --skip leave %s no operations", s.name)
	}
	return nil
}

// keepSelected drops the operations that the options no longer select.
func (s *side) keepSelected(c *config) {
	s.methods = slices.DeleteFunc(s.methods, func(m *types.Func) bool { return !c.selects(m.Name()) })
}

func matchOperations(spec, impl *side) error {
	for _, m := range spec.methods {
		if impl.method(m.Name()) == nil {
			return spec.pkg.errorAt(m.Pos(), "add it, or leave it out with --skip "+m.Name(),
				"the specification %s has the operation %s, but the implementation %s does not",
				spec.name, m.Name(), impl.name)
		}
	}
	for _, m := range impl.methods {
		other := spec.method(m.Name())
		if other == nil {
			hint := "add it to the specification, unexport it if it is a helper, " +
				"or leave it out with --skip " + m.Name()
			return impl.pkg.errorAt(m.Pos(), hint,
				"the implementation %s has the operation %s, but the specification %s does not",
				impl.name, m.Name(), spec.name)
		}
		a, b := m.Signature(), other.Signature()
		if !compatible(a.Params(), b.Params()) || !compatible(a.Results(), b.Results()) {
			return impl.pkg.errorAt(m.Pos(), "give both the same parameters and results",
				"%s is %s in the implementation but %s in the specification (%s)",
				m.Name(), code.TypeName(a), code.TypeName(b), source.Position(spec.pkg.Fset, other.Pos()))
		}
	}
	return nil
}

// sameResults returns the operations whose results have identical types on the two sides.
func sameResults(spec, impl *side) map[string]bool {
	same := map[string]bool{}
	for _, m := range impl.methods {
		a, b := m.Signature().Results(), spec.method(m.Name()).Signature().Results()
		same[m.Name()] = spec.pkg == impl.pkg && types.Identical(a, b)
	}
	return same
}

// compatible reports whether two lists of values could be equal as text.
func compatible(a, b *types.Tuple) bool {
	if a.Len() != b.Len() {
		return false
	}
	// An interface holds anything, and a slice may be a variadic parameter, which takes elements.
	open := func(t types.Type) bool {
		_, slice := t.(*types.Slice)
		return slice || types.IsInterface(t)
	}
	for i := range a.Len() {
		x, y := a.At(i).Type(), b.At(i).Type()
		for _, class := range []types.BasicInfo{types.IsBoolean, types.IsNumeric, types.IsString} {
			if code.Is(x, class) != code.Is(y, class) && !open(x) && !open(y) {
				return false
			}
		}
	}
	return true
}

func describeOperations(methods []*types.Func) []system.Operation {
	var ops []system.Operation
	for _, method := range methods {
		ops = append(ops, describeOperation(method))
	}
	return ops
}

func describeOperation(method *types.Func) system.Operation {
	names := func(tuple *types.Tuple, variadic bool) []string {
		var list []string
		for v := range tuple.Variables() {
			list = append(list, strings.ReplaceAll(code.TypeName(types.Unalias(v.Type())), "interface{}", "any"))
		}
		if variadic {
			list[len(list)-1] = strings.TrimPrefix(list[len(list)-1], "[]")
		}
		return list
	}
	signature := method.Signature()
	return system.Operation{
		Name: method.Name(), Variadic: signature.Variadic(),
		Params: names(signature.Params(), signature.Variadic()), Results: names(signature.Results(), false),
	}
}

// typeNames returns the package's types that have exported methods.
func (p *goPackage) typeNames() []string {
	var names []string
	for _, name := range p.Types.Scope().Names() {
		t, ok := p.Types.Scope().Lookup(name).(*types.TypeName)
		if !ok || types.IsInterface(t.Type()) || p.Fset.File(t.Pos()).Name() == "" {
			continue
		}
		if exported, _ := p.methodsOf(t.Type()); len(exported) > 0 {
			names = append(names, name)
		}
	}
	return names
}

// lookUpType returns the type of that name.
func (p *goPackage) lookUpType(name string) (*types.TypeName, error) {
	if object, ok := p.Types.Scope().Lookup(name).(*types.TypeName); ok {
		return object, nil
	}
	hint := spell.Hint(name, p.typeNames(), "the types with operations are")
	return nil, p.errorAt(token.NoPos, hint, "package %s has no type %s", p.Types.Name(), name)
}
