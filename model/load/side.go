package load

// This file finds one side of a model in a package: its type, and how it is made.

import (
	"context"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/golang/vm"
	"github.com/linrefine/linrefine/internal/system"
)

// A side is a specification or an implementation.
type side struct {
	pkg  *goPackage
	name string
	pos  token.Pos

	// create makes the object. If there are candidates, it is one of them until
	// chooseCreator has tried them beside zero, which is unset for an interface.
	create     definition
	candidates []definition
	zero       definition

	methods   []*types.Func     // the operations
	functions map[string]string // for an operation that is no method, the function that runs it
	// unnamed lists the unexported methods and channel operations that no option
	// names, and unusedChannels the latter alone.
	unnamed, unusedChannels []string

	exprs map[string]definition // the arguments that are not literals
	notes []string              // for the user
}

// A definition is an expression that has been added to a package.
type definition struct {
	expr     string
	function string
	t        types.Type
}

func (p *goPackage) define(expr string) (definition, error) {
	function, t, err := p.Define(expr)
	return definition{expr, function, t}, err
}

// built returns a definition's code, once the package is built.
func (p *goPackage) built(d definition) vm.Expr {
	return vm.Expr{Func: p.program.Source.Root.Func(d.function), Type: d.t}
}

// newSide returns a side with no creator and no operations yet, and its type unless the name is "".
func (p *goPackage) newSide(name string) (*side, *types.TypeName, error) {
	s := &side{pkg: p, name: name, functions: map[string]string{}, exprs: map[string]definition{}}
	if name == "" {
		return s, nil, nil
	}
	object, err := p.lookUpType(name)
	if err != nil {
		return nil, nil, err
	}
	s.pos = object.Pos()
	return s, object, nil
}

// implementation returns the side of the named type. --new, if given, makes the object, and the name may be "".
func (p *goPackage) implementation(name string, c *config) (*side, error) {
	s, object, err := p.newSide(name)
	if err != nil {
		return nil, err
	}
	if c.construct == "" {
		err = s.findCreator(object, true)
	} else {
		err = s.useCreator(c.construct)
	}
	if err != nil {
		return nil, err
	}
	added, err := s.findOperations(c)
	for _, name := range added {
		if !slices.Contains(c.methods, name) {
			c.onRequest = append(c.onRequest, name)
		}
	}
	return s, err
}

// specification returns the side of the named type.
func (p *goPackage) specification(name string, c *config) (*side, error) {
	s, object, err := p.newSide(name)
	if err != nil {
		return nil, err
	}
	if err := s.findCreator(object, false); err != nil {
		return nil, err
	}
	_, err = s.findOperations(c)
	return s, err
}

// useCreator has the expression of --new make the object.
func (s *side) useCreator(expr string) (err error) {
	if s.create, err = s.pkg.define(expr); err != nil {
		hint := "--new takes a Go expression in the package's scope, such as 'NewRing[int](2)'"
		return s.pkg.errorAt(s.pos, hint, "--new %s: %v", expr, err)
	}
	if s.name == "" {
		s.name = strings.TrimPrefix(code.TypeName(s.create.t), "*")
	}
	return nil
}

// findCreator takes NewT() if that needs no arguments, and otherwise the zero
// value. If it may guess, the other constructors are candidates too.
func (s *side) findCreator(object *types.TypeName, mayGuess bool) (err error) {
	expr, found := s.pkg.defaultConstructor(object)
	if !found && mayGuess {
		s.findCandidates(object)
	}
	switch guessed := len(s.candidates) > 0; {
	case found:
	case types.IsInterface(object.Type()) && guessed:
		return nil
	case types.IsInterface(object.Type()):
		return s.pkg.errorAt(s.pos, "say how to make one with --new", "%s is an interface", s.name)
	case guessed:
		s.zero, err = s.pkg.define("new(" + s.pkg.TypeText(withoutPointer(s.create.t)) + ")")
		return err
	default:
		expr = s.pkg.zeroValue(object)
		if name := s.pkg.uncalledConstructor(object); name != "" {
			s.noteZeroValue(name + "(...)")
		}
	}
	if s.create, err = s.pkg.define(expr); err != nil {
		return s.pkg.errorAt(s.pos, "say how to make it with --new", "cannot make a %s as %s: %v", s.name, expr, err)
	}
	return nil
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
	if d, ok := s.exprs[expr]; ok {
		return d, nil
	}
	d, err := s.pkg.define(expr)
	if err == nil {
		s.exprs[expr] = d
	}
	return d, err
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
	config := vm.Config{
		Program: s.pkg.program, Alphabet: m.Alphabet, New: s.pkg.built(s.create), Threads: m.Settings.Threads,
		Methods: map[string]*types.Func{}, Functions: map[string]*ssa.Function{}, Exprs: map[string]vm.Expr{},
		Comparison: new(vm.Comparison),
	}
	for _, method := range s.methods {
		config.Methods[method.Name()] = method
	}
	for name, function := range s.functions {
		config.Functions[name] = s.pkg.program.Source.Root.Func(function)
	}
	for text, d := range s.exprs {
		config.Exprs[text] = s.pkg.built(d)
	}
	var err error
	config.Abstraction, err = s.abstraction()
	return config, err
}

// specWithOptions returns the specification in a file of its own: the named type, or else the one that there is.
func specWithOptions(ctx context.Context, path, name string, c *config) (*side, error) {
	dir, files, err := readFiles(path, false)
	if err != nil {
		return nil, err
	}
	return specInSource(ctx, dir, files, name, c)
}

func specInSource(ctx context.Context, dir string, files []source.File, name string, c *config) (*side, error) {
	p, err := checkPackage(ctx, dir, files, c.options...)
	if err != nil {
		return nil, err
	}
	if name == "" {
		candidates := markedNames(p.specs)
		if len(candidates) == 0 {
			candidates = p.typeNames()
		}
		if len(candidates) != 1 {
			return nil, p.errorAt(token.NoPos, "put //linrefine:spec on the line above exactly one type",
				"cannot tell which type is the specification among [%s]", strings.Join(candidates, ", "))
		}
		name = candidates[0]
	}
	return p.specification(name, c)
}
