package source

// This file adds the client's expressions to a package.

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// Cancellable is the expression for a context that may be cancelled at any time.
const Cancellable = "cancellable"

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
