package source

// This file does the linker's part for //go:linkname.
//
// Each function and package variable has a symbol: its import path and name, or
// what a directive says. A declaration without a body stands for the definition
// of its symbol, which is a function that a directive pushes there, or else the
// function of that name. Stand-ins define symbols in both ways.

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// A linkname gives an object a symbol.
type linkname struct {
	pos    token.Pos
	object types.Object
	symbol string
}

func (l *loader) readLinknames(u *unit, file *ast.File) error {
	for _, d := range directivesIn(file, "go:linkname") {
		words := strings.Fields(d.text)
		if len(words) < 1 || len(words) > 2 {
			return l.errorAt(d.pos, "usage: //go:linkname localname [importpath.name]", compileHint)
		}
		if u.user && !imports(file, "unsafe") {
			return l.errorAt(d.pos, `//go:linkname is only allowed in files that import "unsafe"`, compileHint)
		}
		switch object := u.types.Scope().Lookup(words[0]); object.(type) {
		case *types.Func, *types.Var:
			if len(words) == 2 {
				u.linknames = append(u.linknames, linkname{d.pos, object, unescape(words[1])})
			}
		default:
			if u.user {
				return l.errorAt(d.pos, "//go:linkname must refer to a declared function or variable", compileHint)
			}
		}
	}
	return nil
}

// unescape undoes the linker's escaping of import paths, as in gopkg.in/yaml%2ev3.
func unescape(symbol string) string {
	if plain, err := url.PathUnescape(symbol); err == nil {
		return plain
	}
	return symbol
}

// importLinked loads the stand-ins that may define the symbols which the user's
// packages leave undefined.
func (l *loader) importLinked() error {
	var paths []string
	for _, u := range l.order {
		if !u.user {
			continue
		}
		if len(u.bodiless()) > 0 {
			paths = append(paths, "runtime") // it pushes functions into other packages
		}
		if embedded(u.importPath) {
			paths = append(paths, u.importPath) // the real sync/atomic has its assembly from the stand-in
		}
		for _, link := range u.linknames {
			for path := range standins {
				if embedded(path) && strings.HasPrefix(link.symbol, path+".") {
					paths = append(paths, path)
				}
			}
		}
	}
	for _, path := range paths {
		if _, err := l.Import(path); err != nil {
			return err
		}
	}
	return nil
}

// bodiless returns the functions that the unit declares without a body.
func (u *unit) bodiless() []*types.Func {
	var funcs []*types.Func
	for _, file := range u.files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok && decl.Body == nil {
				if f, ok := u.info.Defs[decl.Name].(*types.Func); ok {
					funcs = append(funcs, f)
				}
			}
		}
	}
	return funcs
}

// assemblyName matches a symbol of the package in an assembly file.
var assemblyName = regexp.MustCompile(`[\s$,]·([\pL_][\pL\pN_]*)`)

// readAssembly notes the variables that assembly files name. Such a file may give
// one its value, or write it when an initializer calls it.
func (u *unit) readAssembly(names []string) error {
	for _, name := range names {
		if !strings.HasSuffix(name, ".s") {
			continue
		}
		text, err := os.ReadFile(name)
		if err != nil {
			return err
		}
		for _, match := range assemblyName.FindAllSubmatch(text, -1) {
			if v, ok := u.types.Scope().Lookup(string(match[1])).(*types.Var); ok {
				u.unavailable[v] = "it may get its value from " + name + ", and assembly is not interpreted"
			}
		}
	}
	return nil
}

// A linker resolves the symbols of a program.
type linker struct {
	*Program
	loader  *loader
	symbols map[types.Object]string   // those that directives give
	pushed  map[string][]types.Object // the definitions that directives give to each symbol
	empty   map[types.Object]bool     // functions without a body, other than the stand-ins' instructions
}

// link fills in prog.linked and prog.unavailable.
func (prog *Program) link(l *loader) error {
	k := &linker{prog, l, map[types.Object]string{}, map[string][]types.Object{}, map[types.Object]bool{}}
	var undefined []types.Object
	for _, u := range l.order {
		for _, link := range u.linknames {
			k.symbols[link.object] = link.symbol
		}
		for _, f := range u.bodiless() {
			if _, named := k.symbols[f]; named || !u.standin {
				k.empty[f] = true
				undefined = append(undefined, f)
			}
		}
		for _, link := range u.linknames {
			_, isVar := link.object.(*types.Var)
			switch {
			case k.empty[link.object]:
			case isVar && !u.initializes(link.object):
				undefined = append(undefined, link.object)
			default:
				k.pushed[link.symbol] = append(k.pushed[link.symbol], link.object)
			}
		}
	}
	for _, u := range l.order {
		for _, link := range u.linknames {
			if u.user && slices.Contains(k.pushed[link.symbol], link.object) {
				if err := k.push(link); err != nil {
					return err
				}
			}
		}
	}
	for _, object := range undefined {
		k.resolve(object)
	}
	return nil
}

// push checks that a definition of the user's is the only one of its symbol. A
// variable that is declared under the symbol's own name becomes an alias.
func (k *linker) push(link linkname) error {
	taken := len(k.pushed[link.symbol]) > 1
	for _, other := range k.declared(link.symbol) {
		u := k.loader.units[other.Pkg().Path()]
		if v, isVar := other.(*types.Var); isVar && u.user && !u.initializes(v) {
			k.resolve(v)
		} else if !k.empty[other] {
			taken = true
		}
	}
	if taken {
		return k.loader.errorAt(link.pos, "//go:linkname defines "+link.symbol+", which is defined already",
			"a model cannot replace a function or variable of another package")
	}
	return nil
}

// resolve finds the definition of an object's symbol.
func (k *linker) resolve(object types.Object) {
	symbol, named := k.symbols[object]
	if !named {
		symbol = k.loader.units[object.Pkg().Path()].importPath + "." + object.Name()
	}
	if f, ok := object.(*types.Func); ok && f.Signature().Recv() != nil {
		return // no directive can name a method as its local name
	}
	why := ""
	if named {
		why = fmt.Sprintf("//go:linkname makes it %s, which is not interpreted", symbol)
	}
	for _, target := range slices.Concat(k.pushed[symbol], k.declared(symbol)) {
		if k.empty[target] || k.loader.units[target.Pkg().Path()].files == nil {
			continue
		}
		if fits(object, target) {
			k.linked[object] = target
			return
		}
		why = fmt.Sprintf("//go:linkname makes it %s, which has another type: %s", symbol, target.Type())
	}
	if why != "" {
		k.unavailable[object] = why
	}
}

// declared returns the objects whose own name is the symbol, a stand-in's first.
func (k *linker) declared(symbol string) []types.Object {
	var objects []types.Object
	for _, u := range k.loader.order {
		name, ok := strings.CutPrefix(symbol, u.importPath+".")
		if !ok {
			continue
		}
		typeName, method, isMethod := strings.Cut(name, ".")
		object := u.types.Scope().Lookup(strings.Trim(typeName, "(*)"))
		if isMethod && object != nil {
			object, _, _ = types.LookupFieldOrMethod(object.Type(), true, u.types, method)
		}
		if _, renamed := k.symbols[object]; object != nil && !renamed {
			objects = append(objects, object)
		}
	}
	return objects
}

// fits reports whether a declaration may stand for target. The linker takes
// that on trust, but the interpreter's memory has types.
func fits(declaration, target types.Object) bool {
	if v, ok := declaration.(*types.Var); ok {
		w, ok := target.(*types.Var)
		return ok && !w.IsField() && types.Identical(v.Type(), w.Type())
	}
	f, ok := target.(*types.Func)
	if !ok || f.Signature().TypeParams().Len()+f.Signature().RecvTypeParams().Len() > 0 {
		return false
	}
	have, want := declaration.(*types.Func).Signature(), f.Signature()
	params := slices.Collect(want.Params().Variables())
	if want.Recv() != nil {
		params = slices.Insert(params, 0, want.Recv())
	}
	return slices.EqualFunc(slices.Collect(have.Params().Variables()), params, passes) &&
		slices.EqualFunc(slices.Collect(want.Results().Variables()), slices.Collect(have.Results().Variables()), passes)
}

// passes reports whether the value of one variable serves as that of another.
func passes(from, to *types.Var) bool {
	a, b := from.Type().Underlying(), to.Type().Underlying()
	if _, pointer := a.(*types.Pointer); pointer && b == types.Typ[types.UnsafePointer] {
		return true
	}
	return types.IdenticalIgnoreTags(a, b)
}

func (u *unit) initializes(v types.Object) bool {
	return slices.ContainsFunc(slices.Concat(u.embeds, u.info.InitOrder), func(init *types.Initializer) bool {
		return slices.ContainsFunc(init.Lhs, func(w *types.Var) bool { return w == v })
	})
}

// Linked returns the function that a declaration without a body stands for, or else f.
func (prog *Program) Linked(f *ssa.Function) *ssa.Function {
	if target, ok := prog.linked[f.Object()].(*types.Func); ok && f.Synthetic == "" {
		return prog.SSA.FuncValue(target)
	}
	return f
}

// LinkedVariable returns the variable that g is another name for, or else g.
func (prog *Program) LinkedVariable(g *ssa.Global) *ssa.Global {
	if target, ok := prog.linked[g.Object()].(*types.Var); ok {
		return prog.SSA.Package(target.Pkg()).Var(target.Name())
	}
	return g
}

// Unavailable says why a directive or an assembly file keeps a function or a
// package variable from being interpreted. It returns "" if none does.
func (prog *Program) Unavailable(object types.Object) string { return prog.unavailable[object] }
