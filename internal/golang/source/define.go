package source

// This file adds the client's expressions and functions to a package.

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
)

// Define adds to the package a function without parameters that evaluates expr,
// and returns its name and expr's type. The function returns, as an any, a
// pointer to a new variable that holds the value. If expr also yields an error,
// the function panics with it.
func (p *Package) Define(expr string) (name string, t types.Type, err error) {
	if expr, err = p.expand(expr); err != nil {
		return "", nil, err
	}
	if t, err = p.typeOf(expr); err != nil {
		return "", nil, err
	}
	body := "linrefineValue := " + expr
	if tuple, ok := t.(*types.Tuple); ok {
		if tuple.Len() != 2 || tuple.At(1).Type().String() != "error" {
			return "", nil, errors.New("it must have one value, or a value and an error")
		}
		t, body = tuple.At(0).Type(), "linrefineValue, err := "+expr+"; if err != nil { panic(err) }"
	}
	fn, err := p.DefineFunc("() interface{} { " + body + "; return &linrefineValue }")
	if err != nil {
		return "", nil, err
	}
	return fn.Name(), types.Default(t), nil
}

// DefineFunc adds a function to the package. The text is what follows its name.
func (p *Package) DefineFunc(text string) (*types.Func, error) {
	// The number of names grows even by a function that is rejected.
	name := fmt.Sprintf("linrefine_expr%d", p.Types.Scope().Len())
	if _, err := p.addFile("func " + name + text); err != nil {
		return nil, err
	}
	return p.Types.Scope().Lookup(name).(*types.Func), nil
}

// Declare adds declarations to the package.
func (p *Package) Declare(text string) error {
	_, err := p.addFile(text)
	return err
}

// typeOf returns the type of an expression, which is a tuple if it has several values.
func (p *Package) typeOf(expr string) (types.Type, error) {
	file, err := p.addFile("func _() { func(...interface{}) {}(" + expr + ") }")
	if err != nil {
		return nil, err
	}
	statement := file.Decls[len(file.Decls)-1].(*ast.FuncDecl).Body.List[0]
	return p.unit.info.TypeOf(statement.(*ast.ExprStmt).X.(*ast.CallExpr).Args[0]), nil
}

// addFile checks the declarations as one more file of the package, with the imports that they need.
func (p *Package) addFile(declarations string) (*ast.File, error) {
	header := "package " + p.Types.Name() + ";"
	draft, err := parser.ParseFile(token.NewFileSet(), "", header+declarations, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	file, err := parser.ParseFile(p.Fset, "", header+p.importsFor(draft)+declarations, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	u := p.unit
	u.errs = nil
	_ = u.checker.Files([]*ast.File{file}) // the errors are in u.errs
	for _, e := range u.errs {
		// An import is unused where a local variable has the name of a package.
		unusedImport := e.Soft && e.Pos < file.Decls[len(file.Imports)].Pos()
		if !unusedImport {
			return nil, errors.New(e.Msg)
		}
	}
	u.files = append(slices.Clip(u.files), file)
	return file, nil
}

// importsFor returns a declaration for each import that the file's qualified names need.
func (p *Package) importsFor(file *ast.File) string {
	needed := map[string]string{}
	for n := range ast.Preorder(file) {
		selector, ok := n.(*ast.SelectorExpr)
		if !ok {
			continue
		}
		id, ok := selector.X.(*ast.Ident)
		if !ok || needed[id.Name] != "" || p.Types.Scope().Lookup(id.Name) != nil {
			continue
		}
		if importPath := p.importPath(id.Name, selector.Sel.Name); importPath != "" {
			needed[id.Name] = fmt.Sprintf("import %s %q;", id.Name, importPath)
		}
	}
	return strings.Join(slices.Sorted(maps.Values(needed)), "")
}

// standardPackages are those that an expression can use although the model does
// not import them. Of two with one name, the first that has the member is taken.
var standardPackages = strings.Fields(`
	bufio bytes cmp container/heap container/list container/ring context encoding/binary encoding/hex errors fmt
	hash hash/adler32 hash/crc32 hash/fnv hash/maphash io iter log log/slog maps math math/big math/bits math/rand
	math/rand/v2 os reflect runtime slices sort strconv strings sync sync/atomic time unicode unicode/utf8 unsafe`)

func standardNamed(name string) []string {
	return slices.DeleteFunc(slices.Clone(standardPackages), func(importPath string) bool {
		return path.Base(strings.TrimSuffix(importPath, "/v2")) != name
	})
}

var qualifier = regexp.MustCompile(`\b([a-z][a-z0-9]*)\.[A-Z]`)

// StandardImports returns the standard packages that the text seems to use, and
// that Check must be told of because they are not built in.
func StandardImports(text string) []string {
	var paths []string
	for _, match := range qualifier.FindAllStringSubmatch(text, -1) {
		paths = append(paths, standardNamed(match[1])...)
	}
	return slices.DeleteFunc(paths, embedded)
}

// SpecName is the name under which added code finds package model/spec.
const SpecName = "linrefine_spec"

// importPath returns the path of the package that is meant in name.member, or "".
// The model's own imports come first, then the standard library, then what the imports import.
func (p *Package) importPath(name, member string) string {
	if name == SpecName {
		return SpecPath
	}
	var candidates []string
	for _, file := range p.Files {
		for _, spec := range file.Imports {
			if imported := p.unit.info.PkgNameOf(spec); imported != nil && imported.Name() == name {
				candidates = append(candidates, imported.Imported().Path())
			}
		}
	}
	candidates = append(candidates, standardNamed(name)...)
	for _, u := range p.loader.order {
		if u.types.Name() == name && u != p.unit && !strings.HasPrefix(u.types.Path(), "linrefine/") {
			candidates = append(candidates, u.types.Path())
		}
	}
	for _, candidate := range candidates {
		if pkg, err := p.loader.Import(candidate); err == nil && pkg.Scope().Lookup(member) != nil {
			return candidate
		}
	}
	if len(candidates) > 0 {
		return candidates[0] // the type checker says what is wrong with it
	}
	return ""
}

// TypeText returns a type as an expression of the client's writes it.
func (p *Package) TypeText(t types.Type) string {
	return types.TypeString(t, p.Qualifier)
}

// Qualifier returns the name by which an expression of the client's refers to a package: "" for the model's own.
func (p *Package) Qualifier(pkg *types.Package) string {
	if pkg == p.Types {
		return ""
	}
	for _, file := range p.Files {
		for _, spec := range file.Imports {
			renamed := spec.Name != nil && spec.Name.Name != "_" && spec.Name.Name != "."
			if imported := p.unit.info.PkgNameOf(spec); renamed && imported != nil && imported.Imported() == pkg {
				return spec.Name.Name
			}
		}
	}
	return pkg.Name()
}
