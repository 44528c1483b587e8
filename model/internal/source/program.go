package source

// This file adds the client's expressions to a package and builds the SSA form.

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// Cancellable is the expression for a context that may be cancelled at any time.
const Cancellable = "cancellable"

// A Program is the SSA form of a model and all that it imports. A package's
// functions get their bodies when Bodied first asks for one.
type Program struct {
	SSA  *ssa.Program
	Root *ssa.Package
	// User lists the packages outside the standard library, and Library the
	// other interpreted ones, imports before importers.
	User, Library []*ssa.Package
	// Initializers holds, by the position of its marker, the variables that each
	// package-level initializer sets. See markInitializers.
	Initializers map[token.Pos][]*types.Var

	user       map[*types.Package]bool
	bodies     map[string]*ssa.Package // partial stand-ins, by the real package's path
	usedFields map[string]bool
	ghosts     [][2]token.Pos
	modelUses  map[string][]token.Pos
}

// Define adds to the package a function without parameters that evaluates expr,
// and returns its name and expr's type. The function returns, as an any, a
// pointer to a new variable that holds the value. If expr also yields an error,
// the function panics with it.
func (p *Package) Define(expr string) (name string, t types.Type, err error) {
	if expr == Cancellable {
		expr = "context.Cancellable()"
	}
	parsed, err := parser.ParseExpr(expr)
	if err != nil {
		return "", nil, fmt.Errorf("not a Go expression: %w", err)
	}
	name = fmt.Sprintf("linrefine_expr%d", len(p.unit.files))
	imports := p.importsFor(parsed)
	// The blank function has the expression checked, whatever number of values it has.
	probe, err := p.addFile(fmt.Sprintf("%s\nfunc _() { func(...any) {}(%s) }", imports, expr))
	if err != nil {
		return "", nil, err
	}
	ast.Inspect(probe, func(n ast.Node) bool {
		if call, ok := n.(*ast.CallExpr); ok && t == nil {
			t = p.unit.info.TypeOf(call.Args[0])
		}
		return t == nil
	})
	body := "linrefineValue := " + expr
	if tuple, ok := t.(*types.Tuple); ok {
		if tuple.Len() != 2 || tuple.At(1).Type().String() != "error" {
			return "", nil, errors.New("it must have one value, or a value and an error")
		}
		t, body = tuple.At(0).Type(), "linrefineValue, err := "+expr+"; if err != nil { panic(err) }"
	}
	_, err = p.addFile(fmt.Sprintf("%s\nfunc %s() any { %s; return &linrefineValue }", imports, name, body))
	return name, types.Default(t), err
}

// importsFor returns the import declarations that an expression needs.
func (p *Package) importsFor(expr ast.Expr) string {
	known := map[string]string{"context": "context", "errors": "errors", "sync": "sync", "time": "time"}
	for _, file := range p.Files {
		for _, spec := range file.Imports {
			if name := p.unit.info.PkgNameOf(spec); name != nil {
				known[name.Name()] = name.Imported().Path()
			}
		}
	}
	needed := map[string]bool{}
	ast.Inspect(expr, func(n ast.Node) bool {
		if selector, ok := n.(*ast.SelectorExpr); ok {
			if id, ok := selector.X.(*ast.Ident); ok && known[id.Name] != "" && p.Types.Scope().Lookup(id.Name) == nil {
				needed[fmt.Sprintf("import %s %q;", id.Name, known[id.Name])] = true
			}
		}
		return true
	})
	return strings.Join(slices.Sorted(maps.Keys(needed)), "")
}

func (p *Package) addFile(declarations string) (*ast.File, error) {
	file, err := parser.ParseFile(p.Fset, "", "package "+p.Types.Name()+";"+declarations, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	u := p.unit
	if u.errs = nil; u.checker.Files([]*ast.File{file}) != nil {
		return nil, errors.New(u.errs[0].Msg)
	}
	u.files = append(slices.Clip(u.files), file)
	return file, nil
}

// Build makes the SSA form. Define must not be called afterwards.
func (p *Package) Build() (*Program, error) {
	prog := &Program{
		SSA: ssa.NewProgram(p.Fset, ssa.InstantiateGenerics), Initializers: map[token.Pos][]*types.Var{},
		user: map[*types.Package]bool{}, bodies: map[string]*ssa.Package{}, usedFields: map[string]bool{},
		modelUses: map[string][]token.Pos{},
	}
	prog.SSA.CreatePackage(types.Unsafe, nil, nil, true)
	var root *ssa.Package
	for _, u := range p.loader.order {
		if u.files != nil {
			prog.scan(u)
			if err := prog.markInitializers(p.Fset, u); err != nil {
				return nil, err
			}
		}
		pkg := prog.SSA.CreatePackage(u.types, u.files, u.info, true)
		prog.user[u.types] = u.user
		switch {
		case u == p.unit:
			root = pkg
		case u.user:
			prog.User = append(prog.User, pkg)
		case u.files != nil:
			prog.Library = append(prog.Library, pkg)
		}
		pkg.SetDebugMode(u.user) // for the names of local variables
		if path, ok := strings.CutPrefix(u.types.Path(), bodiesPrefix); ok {
			prog.bodies[path] = pkg
		}
	}
	prog.Root, prog.User = root, append(prog.User, root)
	return prog, nil
}

// markInitializers puts a call of recover, which has no other meaning there,
// before each package-level initializer. If one cannot be interpreted, the
// machine can then go on with the next, and refuse only that one's variables.
func (prog *Program) markInitializers(fset *token.FileSet, u *unit) error {
	if u.types.Scope().Lookup("recover") != nil {
		return nil
	}
	var marked []*types.Initializer
	for _, init := range u.info.InitOrder {
		at := init.Lhs[0].Pos()
		marker := &ast.CallExpr{Fun: &ast.Ident{Name: "recover", NamePos: at}, Lparen: at, Rparen: at}
		if err := types.CheckExpr(fset, u.types, token.NoPos, marker, u.info); err != nil {
			return err
		}
		prog.Initializers[at] = init.Lhs
		blank := types.NewVar(at, u.types, "_", u.info.TypeOf(marker))
		marked = append(marked, &types.Initializer{Lhs: []*types.Var{blank}, Rhs: marker}, init)
	}
	u.info.InitOrder = marked
	return nil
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
	return strings.TrimPrefix(f.Pkg.Pkg.Path(), bodiesPrefix), receiver, f.Name()
}

// Bodied returns the function to interpret in place of f, built: a stand-in's
// version if there is one, or else f. The result may have no body.
func (prog *Program) Bodied(f *ssa.Function) *ssa.Function {
	path, receiver, name := Name(f)
	if pkg := prog.bodies[path]; pkg != nil && f.Origin() == nil && name != "init" {
		if receiver == "" && pkg.Func(name) != nil {
			f = pkg.Func(name)
		} else if t := pkg.Type(receiver); t != nil {
			if method := prog.SSA.MethodSets.MethodSet(types.NewPointer(t.Type())).Lookup(pkg.Pkg, name); method != nil {
				f = prog.SSA.MethodValue(method)
			}
		}
	}
	if pkg := PackageOf(f); pkg != nil {
		pkg.Build()
	}
	return f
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
					for method := range prog.SSA.MethodSets.MethodSet(boxed.X.Type()).Methods() {
						add(prog.SSA.MethodValue(method))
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
