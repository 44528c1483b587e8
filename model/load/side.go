package load

// This file finds one side of a model in a package: its type, how it is made,
// and its operations.

import (
	"context"
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/golang/vm"
	"github.com/linrefine/linrefine/internal/spell"
	"github.com/linrefine/linrefine/internal/system"
)

// A side is a specification or an implementation.
type side struct {
	pkg     *goPackage
	name    string
	pos     token.Pos
	create  definition
	methods []*types.Func // in the order of their declarations
	exprs   map[string]definition
}

// A definition is an expression that has been added to a package.
type definition struct {
	function string
	t        types.Type
}

// typeNames returns the package's types that have operations.
func (p *goPackage) typeNames() []string {
	var names []string
	for _, name := range p.Types.Scope().Names() {
		if t, ok := p.Types.Scope().Lookup(name).(*types.TypeName); ok && !types.IsInterface(t.Type()) && len(p.operations(t.Type())) > 0 {
			names = append(names, name)
		}
	}
	return names
}

// operations returns the exported methods of t, or of a pointer to it.
func (p *goPackage) operations(t types.Type) []*types.Func {
	if _, pointer := t.Underlying().(*types.Pointer); !pointer && !types.IsInterface(t) {
		t = types.NewPointer(t)
	}
	var methods []*types.Func
	for selection := range types.NewMethodSet(t).Methods() {
		if method := selection.Obj().(*types.Func); method.Exported() && !p.abstractions[method.Pos()] {
			methods = append(methods, method)
		}
	}
	slices.SortStableFunc(methods, func(a, b *types.Func) int { return int(a.Pos() - b.Pos()) })
	return methods
}

// side returns the named type's side, made by the expression if there is one.
func (p *goPackage) side(name, expr string) (*side, error) {
	s := &side{pkg: p, name: name, exprs: map[string]definition{}}
	hint, what := "--new takes a Go expression in the package's scope, such as 'NewRing[int](2)'", "--new "+expr
	if name != "" {
		object, ok := p.Types.Scope().Lookup(name).(*types.TypeName)
		if !ok {
			return nil, p.errorAt(token.NoPos, spell.Hint(name, p.typeNames(), "the types with operations are"), "package %s has no type %s", p.Types.Name(), name)
		}
		if s.pos = object.Pos(); expr == "" {
			var err error
			if expr, err = p.constructor(object); err != nil {
				return nil, err
			}
			hint, what = "say how to make it with --new", "cannot make a "+name+" as "+expr
		}
	}
	var err error
	if s.create.function, s.create.t, err = p.Define(expr); err != nil {
		return nil, p.errorAt(s.pos, hint, "%s: %v", what, err)
	}
	if name == "" {
		s.name = strings.TrimPrefix(code.TypeName(s.create.t), "*")
	}
	if s.methods = p.operations(s.create.t); len(s.methods) == 0 {
		return nil, p.errorAt(s.pos, "its operations are its exported methods", "%s has no operations", s.name)
	}
	return s, nil
}

// constructor returns the expression NewT() if that exists without parameters,
// else the zero value. Type parameters are int.
func (p *goPackage) constructor(object *types.TypeName) (string, error) {
	ints := func(params *types.TypeParamList) string {
		if params.Len() == 0 {
			return ""
		}
		return "[" + strings.Repeat("int, ", params.Len()-1) + "int]"
	}
	name := object.Name()
	for _, candidate := range []string{"New" + name, "New" + strings.ToUpper(name[:1]) + name[1:]} {
		fn, ok := p.Types.Scope().Lookup(candidate).(*types.Func)
		if ok && (fn.Signature().Params().Len() == 0 || fn.Signature().Params().Len() == 1 && fn.Signature().Variadic()) {
			return candidate + ints(fn.Signature().TypeParams()) + "()", nil
		}
	}
	if types.IsInterface(object.Type()) {
		return "", p.errorAt(object.Pos(), "say how to make one with --new", "%s is an interface", name)
	}
	if generic, ok := object.Type().(interface{ TypeParams() *types.TypeParamList }); ok {
		name += ints(generic.TypeParams())
	}
	return "new(" + name + ")", nil
}

// unusedConstructor returns a note if the object starts as the zero value
// although the package has a constructor for it.
func (p *goPackage) unusedConstructor(name string) string {
	object, ok := p.Types.Scope().Lookup(name).(*types.TypeName)
	if !ok {
		return ""
	}
	if expr, _ := p.constructor(object); !strings.HasPrefix(expr, "new(") {
		return ""
	}
	for _, candidate := range p.Types.Scope().Names() {
		fn, ok := p.Types.Scope().Lookup(candidate).(*types.Func)
		if !ok || !strings.HasPrefix(candidate, "New") || fn.Signature().Results().Len() == 0 {
			continue
		}
		result := fn.Signature().Results().At(0).Type()
		if pointer, ok := result.(*types.Pointer); ok {
			result = pointer.Elem()
		}
		if named, ok := result.(*types.Named); ok && named.Obj() == object {
			return fmt.Sprintf("%s starts as its zero value; to start from %s, pass --new '%s(...)'.", name, candidate, candidate)
		}
	}
	return ""
}

func (s *side) method(name string) *types.Func {
	if i := slices.IndexFunc(s.methods, func(m *types.Func) bool { return m.Name() == name }); i >= 0 {
		return s.methods[i]
	}
	return nil
}

func (s *side) methodNames() []string {
	var names []string
	for _, m := range s.methods {
		names = append(names, m.Name())
	}
	return names
}

// define makes an expression usable as an argument.
func (s *side) define(expr string) (definition, error) {
	d, ok := s.exprs[expr]
	if !ok {
		var err error
		if d.function, d.t, err = s.pkg.Define(expr); err != nil {
			return d, err
		}
		s.exprs[expr] = d
	}
	return d, nil
}

// config builds the package, after which nothing can be defined in it.
func (s *side) config(m *system.Model, coverage bool) (vm.Config, error) {
	if s.pkg.program == nil {
		built, err := s.pkg.Build(coverage)
		if err != nil {
			return vm.Config{}, err
		}
		s.pkg.program = code.NewProgram(built, coverage)
	}
	expr := func(d definition) vm.Expr {
		return vm.Expr{Func: s.pkg.program.Source.Root.Func(d.function), Type: d.t}
	}
	config := vm.Config{
		Program: s.pkg.program, Alphabet: m.Alphabet, New: expr(s.create), Threads: m.Settings.Threads,
		Methods: map[string]*types.Func{}, Exprs: map[string]vm.Expr{},
	}
	for _, method := range s.methods {
		config.Methods[method.Name()] = method
	}
	for text, d := range s.exprs {
		config.Exprs[text] = expr(d)
	}
	var err error
	config.Abstraction, err = s.abstraction()
	return config, err
}

// specInFile returns the specification in a file of its own.
func specInFile(ctx context.Context, path, name string) (*side, error) {
	dir, files, err := readFiles(path, false)
	if err != nil {
		return nil, err
	}
	return specInSource(ctx, dir, files, name)
}

func specInSource(ctx context.Context, dir string, files []source.File, name string) (*side, error) {
	p, err := checkPackage(ctx, dir, files)
	if err != nil {
		return nil, err
	}
	if name == "" {
		candidates := markedNames(p.specs)
		if len(candidates) == 0 {
			candidates = p.typeNames()
		}
		if len(candidates) != 1 {
			return nil, p.errorAt(token.NoPos, "put //linrefine:spec on the line above exactly one type", "cannot tell which type is the specification among [%s]", strings.Join(candidates, ", "))
		}
		name = candidates[0]
	}
	return p.side(name, "")
}

func describeOperations(methods []*types.Func) []system.Operation {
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
	var ops []system.Operation
	for _, m := range methods {
		signature := m.Signature()
		ops = append(ops, system.Operation{
			Name: m.Name(), Variadic: signature.Variadic(),
			Params: names(signature.Params(), signature.Variadic()), Results: names(signature.Results(), false),
		})
	}
	return ops
}
