package load

// This file chooses the two sides of a model in Go and puts them together.

import (
	"context"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/golang/vm"
	"github.com/linrefine/linrefine/internal/spell"
	"github.com/linrefine/linrefine/internal/system"
)

func assemble(ctx context.Context, pkg *goPackage, flags *config, options []Option) (*system.Model, error) {
	name, defaults, err := pkg.chooseImpl(flags)
	if err != nil {
		return nil, err
	}
	c, err := configure(overridden(defaults, flags), options)
	if err != nil {
		return nil, err
	}
	impl, err := pkg.side(name, c.construct)
	if err != nil {
		return nil, err
	}
	if !flags.given["spec"] && strings.HasSuffix(c.spec, ".go") && !filepath.IsAbs(c.spec) {
		c.spec = filepath.Join(pkg.dir, c.spec) // an impl line names a file beside its own
	}
	spec, err := chooseSpec(ctx, impl, c)
	if err != nil {
		return nil, err
	}
	m := &system.Model{
		SpecName: spec.name, ImplName: impl.name, SelfSpec: spec == impl,
		Alphabet: new(system.Alphabet), Operations: describeOperations(impl.methods), Sources: maps.Clone(pkg.Sources),
	}
	if m.SelfSpec {
		m.SpecName = "self"
	}
	if note := pkg.unusedConstructor(name); note != "" && c.construct == "" {
		m.Notes = append(m.Notes, note)
	}
	maps.Copy(m.Sources, spec.pkg.Sources)
	client, err := buildClient(m, impl, spec, c, flags)
	if err != nil {
		return nil, err
	}
	implConfig, err := impl.config(m, c.coverage)
	if err != nil {
		return nil, err
	}
	specConfig, err := spec.config(m, false)
	if err != nil {
		return nil, err
	}
	implConfig.Sampling, specConfig.Sampling = c.sampling, c.sampling
	specConfig.Stages = len(client.Setup) + len(client.Finally)
	if m.Spec, err = vm.NewSpec(specConfig); err != nil {
		return nil, err
	}
	if m.Impl, err = vm.NewSystem(implConfig, client, c.Observe, m.Spec); err != nil {
		return nil, err
	}
	return m, nil
}

// chooseImpl returns the implementation's type, or "" if --new alone gives it,
// and the settings of its line. An unmarked type takes those of the package's
// one marked implementation, so that a variant of it needs no line of its own.
func (p *goPackage) chooseImpl(flags *config) (string, []Option, error) {
	name := flags.impl
	if name == "" {
		candidates := markedNames(p.impls)
		if len(candidates) == 0 && flags.construct == "" {
			candidates = slices.DeleteFunc(p.typeNames(), func(name string) bool {
				return !token.IsExported(name) || name == flags.spec || slices.Contains(markedNames(p.specs), name)
			})
		}
		switch {
		case len(candidates) == 1:
			name = candidates[0]
		case flags.construct != "":
			return "", nil, nil
		case len(candidates) == 0:
			return "", nil, p.errorAt(token.NoPos, "put //linrefine:impl on the line above a type with exported methods, or pass --impl", "package %s has no implementation to check", p.Types.Name())
		default:
			return "", nil, p.errorAt(token.NoPos, "choose one with --impl: "+strings.Join(candidates, ", "), "package %s has several implementations", p.Types.Name())
		}
	}
	if i := slices.Index(markedNames(p.impls), name); i >= 0 {
		return name, p.impls[i].settings, nil
	}
	if len(p.impls) == 1 {
		return name, slices.DeleteFunc(slices.Clone(p.impls[0].settings), func(o Option) bool { return o.Name == "new" }), nil
	}
	return name, nil, nil
}

// overridden drops the settings of an impl line that flags give another shape of client than.
func overridden(defaults []Option, flags *config) []Option {
	return slices.DeleteFunc(slices.Clone(defaults), func(o Option) bool {
		return o.Name == "scenario" && (flags.given["roles"] || flags.given["threads"] || flags.given["ops"])
	})
}

// chooseSpec returns the specification, which may be impl itself, and cuts both
// down to the chosen operations.
func chooseSpec(ctx context.Context, impl *side, c *config) (*side, error) {
	pkg, name := impl.pkg, c.spec
	if marked := markedNames(pkg.specs); name == "" && len(marked) > 1 {
		return nil, pkg.errorAt(pkg.specs[1].pos, "choose one with --spec: "+strings.Join(marked, ", "), "package %s has several specifications", pkg.Types.Name())
	} else if name == "" && len(marked) == 1 {
		name = marked[0]
	}
	var spec *side
	var err error
	_, isType := pkg.Types.Scope().Lookup(name).(*types.TypeName)
	switch {
	case name == "" || name == "self":
		return impl, impl.restrict(c, nil)
	case strings.HasSuffix(name, ".go"):
		spec, err = specInFile(ctx, name, "")
	case isType:
		spec, err = pkg.side(name, "")
	default:
		if err := impl.restrict(c, nil); err != nil {
			return nil, err
		}
		return adapted(ctx, impl, name)
	}
	if err != nil {
		return nil, err
	}
	if err := impl.restrict(c, spec); err != nil {
		return nil, err
	}
	spec.methods = slices.DeleteFunc(spec.methods, func(m *types.Func) bool { return !c.selects(m.Name()) })
	return spec, matchOperations(spec, impl)
}

// adapted returns a built-in specification with the implementation's signatures.
func adapted(ctx context.Context, impl *side, name string) (*side, error) {
	text, ok, err := builtinSpec(name, describeOperations(impl.methods))
	if err != nil {
		return nil, err
	}
	if !ok {
		known := slices.Concat(impl.pkg.typeNames(), []string{"self"}, slices.Sorted(maps.Keys(builtins)))
		return nil, impl.pkg.errorAt(token.NoPos, spell.Hint(name, known, "a specification is a .go file or one of"), "there is no specification %s", name)
	}
	spec, err := specInSource(ctx, "", []source.File{{Name: "adapter for " + name, Text: []byte(text)}}, "")
	if err == nil {
		spec.name = name
	}
	return spec, err
}

// selects reports whether the model has the operation: the threads may call it,
// or a setup or final call does.
func (c *config) selects(operation string) bool {
	return c.offers(operation) || slices.ContainsFunc(splitList(c.setup+";"+c.finally, ';'), func(call string) bool {
		name, _, _ := strings.Cut(call, "(")
		return strings.TrimSpace(name) == operation
	})
}

// offers reports whether the threads may call the operation.
func (c *config) offers(operation string) bool {
	return (c.methods == nil || slices.Contains(c.methods, operation)) && !slices.Contains(c.skip, operation)
}

// restrict keeps the operations that the options select. The methods of an
// embedded lock are left out unless they are asked for.
func (s *side) restrict(c *config, spec *side) error {
	for _, name := range slices.Concat(c.methods, c.skip) {
		if s.method(name) == nil && (spec == nil || spec.method(name) == nil) {
			return s.pkg.errorAt(s.pos, spell.Hint(name, s.methodNames(), "its operations are"), "%s has no operation %s", s.name, name)
		}
	}
	own := slices.ContainsFunc(s.methods, func(m *types.Func) bool { return m.Pkg().Path() != "sync" })
	s.methods = slices.DeleteFunc(s.methods, func(m *types.Func) bool {
		asked := c.methods != nil || spec != nil && spec.method(m.Name()) != nil
		return !c.selects(m.Name()) || own && m.Pkg().Path() == "sync" && !asked
	})
	if len(s.methods) == 0 {
		return s.pkg.errorAt(s.pos, "", "--methods and --skip leave %s no operations", s.name)
	}
	return nil
}

func matchOperations(spec, impl *side) error {
	for _, m := range spec.methods {
		if impl.method(m.Name()) == nil {
			hint := "add it, or leave it out with --skip " + m.Name()
			return spec.pkg.errorAt(m.Pos(), hint, "the specification %s has the operation %s, but the implementation %s does not", spec.name, m.Name(), impl.name)
		}
	}
	for _, m := range impl.methods {
		other := spec.method(m.Name())
		if other == nil {
			hint := "add it to the specification, unexport it if it is a helper, or leave it out with --skip " + m.Name()
			return impl.pkg.errorAt(m.Pos(), hint, "the implementation %s has the operation %s, but the specification %s does not", impl.name, m.Name(), spec.name)
		}
		a, b := m.Signature(), other.Signature()
		if !compatible(a.Params(), b.Params()) || !compatible(a.Results(), b.Results()) {
			return impl.pkg.errorAt(m.Pos(), "give both the same parameters and results", "%s is %s in the implementation but %s in the specification (%s)",
				m.Name(), code.TypeName(a), code.TypeName(b), source.Position(spec.pkg.Fset, other.Pos()))
		}
	}
	return nil
}

// compatible reports whether two lists of values could be equal as text.
func compatible(a, b *types.Tuple) bool {
	if a.Len() != b.Len() {
		return false
	}
	for i := range a.Len() {
		x, y := a.At(i).Type(), b.At(i).Type()
		for _, class := range []types.BasicInfo{types.IsBoolean, types.IsNumeric, types.IsString} {
			if code.Is(x, class) != code.Is(y, class) && !types.IsInterface(x) && !types.IsInterface(y) && !isSlice(x) && !isSlice(y) {
				return false
			}
		}
	}
	return true
}

// isSlice is true of a variadic parameter, which takes one element.
func isSlice(t types.Type) bool {
	_, ok := t.(*types.Slice)
	return ok
}
