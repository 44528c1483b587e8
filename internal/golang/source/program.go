package source

// This file builds the SSA form and answers questions about it.

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// A Program is the SSA form of a model and all that it imports. A package's
// functions get their bodies when Bodied first asks for one.
type Program struct {
	SSA  *ssa.Program
	Root *ssa.Package
	// User lists the packages that are checked code, and Library the other
	// interpreted ones, each in the order in which they are initialised.
	User, Library []*ssa.Package
	Godebug       Godebug
	// Markers holds the positions of the calls that markers.go adds.
	Markers map[token.Pos]bool

	user   map[*types.Package]bool
	bodies map[string]*ssa.Package // partial stand-ins, by the real package's path

	// What directives and assembly files say of functions and variables.
	linked      map[types.Object]types.Object // what a declaration stands for
	unavailable map[types.Object]string       // why it cannot be interpreted

	// What scan finds in the text of the interpreted packages.
	usedFields map[string]bool        // by name
	ghosts     [][2]token.Pos         // the parentheses of the calls of model.Observe
	modelUses  map[string][]token.Pos // where each function of package model is named
}

// Build makes the SSA form. Define must not be called afterwards. With coverage,
// each break, continue and goto of the user's leaves an instruction.
func (p *Package) Build(coverage bool) (*Program, error) {
	prog := &Program{
		SSA:         ssa.NewProgram(p.Fset, ssa.InstantiateGenerics),
		Godebug:     p.loader.godebug,
		Markers:     map[token.Pos]bool{},
		user:        map[*types.Package]bool{},
		bodies:      map[string]*ssa.Package{},
		linked:      map[types.Object]types.Object{},
		unavailable: map[types.Object]string{},
		usedFields:  map[string]bool{},
		modelUses:   map[string][]token.Pos{},
	}
	if err := prog.link(p.loader); err != nil {
		return nil, err
	}
	prog.SSA.CreatePackage(types.Unsafe, nil, nil, true)
	for _, u := range p.loader.order {
		pkg, err := prog.add(u, coverage)
		switch {
		case err != nil:
			return nil, err
		case u == p.unit:
			prog.Root = pkg
		case u.user:
			prog.User = append(prog.User, pkg)
		case u.files != nil:
			prog.Library = append(prog.Library, pkg)
		}
	}
	p.loader.sortForInitialization(prog.User)
	prog.User = append(prog.User, prog.Root)
	return prog, nil
}

// add creates a unit's SSA package, whose functions have no bodies yet.
func (prog *Program) add(u *unit, coverage bool) (*ssa.Package, error) {
	var files []*ast.File
	if u.files != nil {
		prog.scan(u)
		files = append(u.initializerFiles(), u.files...)
		if err := prog.addMarkers(u, coverage && u.user); err != nil {
			return nil, err
		}
	}
	pkg := prog.SSA.CreatePackage(u.types, files, u.info, true)
	pkg.SetDebugMode(u.user) // for the names of local variables
	prog.user[u.types] = u.user
	maps.Copy(prog.unavailable, u.unavailable)
	if path, ok := strings.CutPrefix(u.types.Path(), bodiesPrefix); ok {
		prog.bodies[path] = pkg
	}
	return pkg, nil
}

// scan notes which field names and which functions of package model a package uses.
func (prog *Program) scan(u *unit) {
	for _, file := range u.files {
		ast.Inspect(file, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.Ident:
				if v, ok := u.info.Uses[n].(*types.Var); ok && v.IsField() {
					prog.usedFields[n.Name] = true
				}
				if f, ok := u.info.Uses[n].(*types.Func); ok && f.Pkg() != nil && f.Pkg().Path() == ModelPath {
					prog.modelUses[f.Name()] = append(prog.modelUses[f.Name()], n.Pos())
				}
			case *ast.CompositeLit:
				prog.scanLiteral(u, n)
			case *ast.CallExpr:
				callee := ast.Unparen(n.Fun)
				if selector, ok := callee.(*ast.SelectorExpr); ok {
					callee = selector.Sel
				}
				if id, ok := callee.(*ast.Ident); ok && id.Name == "Observe" {
					if f, ok := u.info.Uses[id].(*types.Func); ok && f.Pkg().Path() == ModelPath {
						prog.ghosts = append(prog.ghosts, [2]token.Pos{n.Lparen, n.Rparen})
					}
				}
			}
			return true
		})
	}
}

// scanLiteral notes that a struct literal without keys uses every field.
func (prog *Program) scanLiteral(u *unit, literal *ast.CompositeLit) {
	if len(literal.Elts) == 0 {
		return
	}
	if _, keyed := literal.Elts[0].(*ast.KeyValueExpr); keyed {
		return
	}
	t := u.info.TypeOf(literal).Underlying()
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem().Underlying()
	}
	if s, ok := t.(*types.Struct); ok {
		for field := range s.Fields() {
			prog.usedFields[field.Name()] = true
		}
	}
}

// Padding reports whether a field can never be read or written by itself, so
// that it needs no room. It goes by name, so convertible structs agree.
func (prog *Program) Padding(field *types.Var) bool {
	if field.Name() == "_" {
		return true
	}
	_, array := field.Type().Underlying().(*types.Array)
	return array && !field.Exported() && !field.Embedded() && !prog.usedFields[field.Name()]
}

// Ghost reports whether pos is in the argument list of a call of model.Observe.
func (prog *Program) Ghost(pos token.Pos) bool {
	return slices.ContainsFunc(prog.ghosts, func(r [2]token.Pos) bool { return r[0] < pos && pos <= r[1] })
}

// Mention returns where the text of one of the functions first names a function
// of package model, in dead code or not. The functions are asked for only if needed.
func (prog *Program) Mention(name string, funcs func() []*ssa.Function) token.Pos {
	for _, pos := range prog.modelUses[name] {
		for _, f := range funcs() {
			if syntax := f.Syntax(); syntax != nil && syntax.Pos() <= pos && pos < syntax.End() {
				return pos
			}
		}
	}
	return token.NoPos
}

// IsUser reports whether a package is outside the standard library and the stand-ins.
func (prog *Program) IsUser(pkg *types.Package) bool { return prog.user[pkg] }

// PackageOf returns the package that declares a function, or nil for a wrapper.
func PackageOf(f *ssa.Function) *ssa.Package {
	for f.Parent() != nil {
		f = f.Parent()
	}
	if f.Origin() != nil {
		f = f.Origin()
	}
	return f.Pkg
}

// Name returns a declared function's package path, receiver type and name,
// with any type arguments left out. It returns empty strings for other functions.
func Name(f *ssa.Function) (path, receiver, name string) {
	if f.Origin() != nil {
		f = f.Origin()
	}
	if f.Pkg == nil || f.Parent() != nil {
		return "", "", ""
	}
	if recv := f.Signature.Recv(); recv != nil {
		t := types.Unalias(recv.Type())
		if pointer, ok := t.(*types.Pointer); ok {
			t = types.Unalias(pointer.Elem())
		}
		if named, ok := t.(*types.Named); ok {
			receiver = named.Obj().Name()
		}
	}
	name, _, _ = strings.Cut(f.Name(), "#") // go/ssa numbers the init functions
	return strings.TrimPrefix(f.Pkg.Pkg.Path(), bodiesPrefix), receiver, name
}

// Bodied returns the function to interpret in place of f, built: a stand-in's
// version if there is one, or else f. The result may have no body.
func (prog *Program) Bodied(f *ssa.Function) *ssa.Function {
	f = prog.Linked(f)
	path, receiver, name := Name(f)
	if pkg := prog.bodies[path]; pkg != nil && f.Origin() == nil && name != "init" {
		if receiver == "" && pkg.Func(name) != nil {
			f = pkg.Func(name)
		} else if t := pkg.Type(receiver); t != nil {
			self := t.Type()
			if _, pointer := f.Signature.Recv().Type().(*types.Pointer); pointer {
				self = types.NewPointer(self)
			}
			if method := prog.SSA.MethodSets.MethodSet(self).Lookup(pkg.Pkg, name); method != nil {
				f = prog.SSA.MethodValue(method)
			}
		}
	}
	if pkg := PackageOf(f); pkg != nil {
		pkg.Build()
	}
	return f
}

// Methods returns the methods of a concrete type.
func (prog *Program) Methods(t types.Type) []*ssa.Function {
	var methods []*ssa.Function
	for method := range prog.SSA.MethodSets.MethodSet(t).Methods() {
		methods = append(methods, prog.SSA.MethodValue(method))
	}
	return methods
}

// Reach returns the functions and package variables that the roots may come to
// use, by their text: callees, function values, and the methods of every type
// that is put in an interface.
func (prog *Program) Reach(roots ...*ssa.Function) (funcs []*ssa.Function, globals []*ssa.Global) {
	seen := map[ssa.Value]bool{}
	add := func(f *ssa.Function) {
		if f != nil && !seen[f] {
			seen[f] = true
			funcs = append(funcs, prog.Bodied(f))
		}
	}
	for _, f := range roots {
		add(f)
	}
	for i := 0; i < len(funcs); i++ {
		for _, block := range funcs[i].Blocks {
			for _, instr := range block.Instrs {
				if boxed, ok := instr.(*ssa.MakeInterface); ok {
					for _, method := range prog.Methods(boxed.X.Type()) {
						add(method)
					}
				}
				for _, operand := range instr.Operands(nil) {
					switch v := (*operand).(type) {
					case *ssa.Function:
						add(v)
					case *ssa.Global:
						if !seen[v] {
							seen[v] = true
							globals = append(globals, v)
						}
					}
				}
			}
		}
	}
	return funcs, globals
}
