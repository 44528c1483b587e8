package load

// This file chooses the two sides of a model in Go and puts them together.

import (
	"context"
	"fmt"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/golang/vm"
	"github.com/linrefine/linrefine/internal/specs"
	"github.com/linrefine/linrefine/internal/spell"
	"github.com/linrefine/linrefine/internal/system"
)

// An assembly is a model on its way to being one. Expressions can be added to
// the two packages only until they are built, so everything is read first.
type assembly struct {
	*config
	flags *config // the options without the settings of the impl line

	model      *system.Model
	impl, spec *side  // the same under --spec self
	adapter    string // the text of spec, if that is a built-in one in a package of its own
	domain     *domain
	client     vm.Client
	patterns   []spuriousResult
	comparison *vm.Comparison
}

func assemble(ctx context.Context, pkg *goPackage, flags *config, options []Option) (*system.Model, error) {
	name, defaults, err := pkg.chooseImpl(flags)
	if err != nil {
		return nil, err
	}
	c, err := configure(overridden(defaults, flags), options)
	if err != nil {
		return nil, err
	}
	if !flags.given["spec"] && strings.HasSuffix(c.spec, ".go") && !filepath.IsAbs(c.spec) {
		c.spec = filepath.Join(pkg.dir, c.spec) // an impl line names a file beside its own
	}
	a := &assembly{config: c, flags: flags}
	if err := a.chooseSides(ctx, pkg, name); err != nil {
		return nil, err
	}
	a.model = &system.Model{
		SpecName: a.spec.name, ImplName: a.impl.name, SelfSpec: a.spec == a.impl,
		Alphabet: new(system.Alphabet), Operations: describeOperations(a.impl.methods),
		Sources: maps.Clone(pkg.Sources),
	}
	if a.model.SelfSpec {
		a.model.SpecName = "self"
	}
	maps.Copy(a.model.Sources, a.spec.pkg.Sources)
	if err := a.readClient(); err != nil {
		return nil, err
	}
	if err := a.build(); err != nil {
		return nil, err
	}
	return a.model, nil
}

// chooseSides finds the implementation, the specification, and the operations that they share.
func (a *assembly) chooseSides(ctx context.Context, pkg *goPackage, implName string) (err error) {
	specName, err := pkg.chooseSpec(a.config.spec)
	if err != nil {
		return err
	}
	if _, capacity, ok := strings.Cut(specName, ":"); ok {
		pkg.capacity, _ = strconv.Atoi(capacity) // the adapter reports a bad one
	}
	if a.impl, err = pkg.implementation(implName, a.config); err != nil {
		return err
	}
	switch _, isType := pkg.Types.Scope().Lookup(specName).(*types.TypeName); {
	case specName == "self":
	case strings.HasSuffix(specName, ".go"):
		a.spec, err = specWithOptions(ctx, specName, "", a.config)
	case isType:
		a.spec, err = pkg.specification(specName, a.config)
	}
	if err != nil {
		return err
	}
	if err := a.impl.restrict(a.config, a.spec); err != nil {
		return err
	}
	if a.domain, err = newDomain(a.impl, a.config); err != nil {
		return err
	}
	a.impl.keepSelected(a.config)
	switch {
	case specName == "self":
		a.spec = a.impl
	case a.spec == nil:
		err = a.adapt(ctx, specName)
	default:
		a.spec.keepSelected(a.config)
		err = matchOperations(a.spec, a.impl)
	}
	return err
}

// build builds the packages, and makes the model's two sides from them.
func (a *assembly) build() error {
	m := a.model
	a.comparison = &vm.Comparison{SameCode: m.SelfSpec, SameTypes: sameResults(a.spec, a.impl)}
	implConfig, err := a.machineConfig(a.impl)
	if err != nil {
		return err
	}
	if len(a.impl.candidates) > 0 {
		if err := a.chooseCreator(implConfig); err != nil {
			return err
		}
		implConfig.New = a.impl.pkg.built(a.impl.create)
	}
	specConfig, err := a.machineConfig(a.spec)
	if err != nil {
		return err
	}
	m.Settings.Client = a.describe()
	m.Notes = slices.Concat(m.Notes, a.impl.notes, a.domain.notes, a.impl.pkg.Notes)
	if channels := a.impl.unusedChannels; len(channels) > 0 && a.methods == nil && a.scenario == "" {
		m.Notes = append(m.Notes, fmt.Sprintf(
			"The client does not use the exported channels of %s; for that, pass --methods %s.",
			a.impl.name, strings.Join(channels, ",")))
	}
	specConfig.Stages = len(a.client.Setup) + len(a.client.Finally)
	if err := addClock(m, a.config, &implConfig, &specConfig); err != nil {
		return err
	}
	if m.Spec, err = vm.NewSpec(specConfig); err != nil {
		return err
	}
	m.Impl, err = vm.NewSystem(implConfig, a.client, a.Observe, m.Spec)
	if err != nil {
		return err
	}
	for _, pattern := range a.patterns {
		spurious, err := pattern.resolve(implConfig)
		if err != nil {
			return err
		}
		m.Settings.Spurious = append(m.Settings.Spurious, spurious)
	}
	return nil
}

// machineConfig returns what the interpreter needs to run one side.
func (a *assembly) machineConfig(s *side) (vm.Config, error) {
	config, err := s.config(a.model, a.coverage && s.pkg == a.impl.pkg)
	config.Sampling, config.Comparison = a.sampling, a.comparison
	config.NoReduce = a.NoReduce
	if a.scenario == "" && a.roles == "" {
		config.Survey = &vm.Survey{Calls: a.client.Program[0][0], Skipped: a.skip}
	}
	return config, err
}

// chooseSpec returns the name of the specification: the given one, the marked one, or self.
func (p *goPackage) chooseSpec(given string) (string, error) {
	switch marked := markedNames(p.specs); {
	case given != "":
		return given, nil
	case len(marked) == 0:
		return "self", nil
	case len(marked) == 1:
		return marked[0], nil
	default:
		hint := "choose one with --spec: " + strings.Join(marked, ", ")
		return "", p.errorAt(p.specs[1].pos, hint, "package %s has several specifications", p.Types.Name())
	}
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
			return "", nil, p.errorAt(token.NoPos,
				"put //linrefine:impl on the line above a type with exported methods, or pass --impl",
				"package %s has no implementation to check", p.Types.Name())
		default:
			return "", nil, p.errorAt(token.NoPos, "choose one with --impl: "+strings.Join(candidates, ", "),
				"package %s has several implementations", p.Types.Name())
		}
	}
	if i := slices.Index(markedNames(p.impls), name); i >= 0 {
		return name, p.impls[i].settings, nil
	}
	if len(p.impls) == 1 {
		isNew := func(o Option) bool { return o.Name == "new" }
		return name, slices.DeleteFunc(slices.Clone(p.impls[0].settings), isNew), nil
	}
	return name, nil, nil
}

// overridden returns the settings of an impl line, without its scenario if the flags ask for a client of another shape.
func overridden(defaults []Option, flags *config) []Option {
	return slices.DeleteFunc(slices.Clone(defaults), func(o Option) bool {
		return o.Name == "scenario" && (flags.given["roles"] || flags.given["threads"] || flags.given["ops"])
	})
}

// adapt makes the specification a built-in one, with the implementation's signatures.
func (a *assembly) adapt(ctx context.Context, name string) error {
	pkg := a.impl.pkg
	text, ok, err := builtinSpec(name, describeOperations(a.impl.methods))
	if err != nil {
		return err
	}
	if !ok {
		known := slices.Concat(pkg.typeNames(), []string{"self"}, specs.Names())
		hint := spell.Hint(name, known, "a specification is a .go file or one of")
		return pkg.errorAt(token.NoPos, hint, "there is no specification %s", name)
	}
	file := source.File{Name: "adapter for " + name, Text: []byte(text)}
	if a.spec, err = specInSource(ctx, "", []source.File{file}, "", new(config)); err != nil {
		return err
	}
	a.adapter, a.spec.name = text, name
	return nil
}

// moveAdapter puts the adapter in the implementation's package, where the arguments have their types.
// It is not there from the start, since alone it has no need to run that package's initializers.
func (a *assembly) moveAdapter() (err error) {
	pkg, name := a.impl.pkg, a.spec.name
	typeName := a.spec.pkg.specs[0].typeName
	moved := typeName + "_adapter"
	_, declarations, _ := strings.Cut(a.adapter, "//linrefine:spec\n")
	declarations = strings.NewReplacer(typeName, moved, "spec.", source.SpecName+".").Replace(declarations)
	if err := pkg.Declare(declarations); err != nil {
		return usage("write the specification as a type in the package",
			"the adapter for %s does not fit in it: %v", name, err)
	}
	if a.spec, err = pkg.specification(moved, new(config)); err != nil {
		return err
	}
	a.adapter, a.spec.name = "", name
	return nil
}
