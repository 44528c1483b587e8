package source

// This file gives a meaning to the few names that the client's expressions have
// beside those of Go. A package's own declaration of one of them hides it.

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
	"strings"
)

const (
	// Cancellable is a context that may be cancelled at any time.
	Cancellable = "cancellable"
	// ClockStart is what time.Now() gave before the object was made. Unlike
	// time.Now() itself, it is the same whenever an argument is evaluated.
	ClockStart = "clockStart"
	// Stub, as in stub[Logger], is a value of an interface type whose methods return zero values.
	// Only Write does not: it reports that it has taken all, as an io.Writer must.
	Stub = "stub"
)

// expand returns the expression in plain Go, and declares what that needs.
func (p *Package) expand(expr string) (string, error) {
	fset := token.NewFileSet()
	parsed, err := parser.ParseExprFrom(fset, "", expr, parser.SkipObjectResolution)
	if err != nil {
		return "", fmt.Errorf("not a Go expression: %w", err)
	}
	offset := func(pos token.Pos) int { return fset.Position(pos).Offset }
	notOurs := namesNotFree(parsed)
	is := func(n ast.Node, name string) bool {
		id, ok := n.(*ast.Ident)
		return ok && id.Name == name && !notOurs[id] && p.Types.Scope().Lookup(name) == nil
	}
	var expanded strings.Builder
	copied := 0
	for n := range ast.Preorder(parsed) {
		var plain string
		switch index, _ := n.(*ast.IndexExpr); {
		case offset(n.Pos()) < copied:
			continue
		case is(n, Cancellable):
			plain = "context.Cancellable()"
		case is(n, ClockStart):
			plain, err = p.declareClockStart()
		case index != nil && is(index.X, Stub):
			plain, err = p.declareStub(expr[offset(index.Index.Pos()):offset(index.Index.End())])
		default:
			continue
		}
		if err != nil {
			return "", err
		}
		expanded.WriteString(expr[copied:offset(n.Pos())] + plain)
		copied = offset(n.End())
	}
	return expanded.String() + expr[copied:], nil
}

// namesNotFree returns the identifiers that name a field or a method.
func namesNotFree(expr ast.Expr) map[*ast.Ident]bool {
	names := map[*ast.Ident]bool{}
	for n := range ast.Preorder(expr) {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			names[n.Sel] = true
		case *ast.KeyValueExpr:
			if key, ok := n.Key.(*ast.Ident); ok {
				names[key] = true
			}
		}
	}
	return names
}

func (p *Package) declareClockStart() (name string, err error) {
	name = "linrefine_" + ClockStart
	if p.Types.Scope().Lookup(name) != nil {
		return name, nil
	}
	// A rejected declaration would stay among the package's initializers.
	if _, err := p.typeOf("time.Now()"); err != nil {
		return "", err
	}
	_, err = p.addFile("var " + name + " = time.Now()")
	return name, err
}

var notInName = regexp.MustCompile(`[^\pL\pN]+`)

// declareStub returns a value of a new type that implements the interface.
func (p *Package) declareStub(typeText string) (string, error) {
	t, err := p.typeOf("*new(" + typeText + ")")
	if err != nil {
		return "", err
	}
	iface, ok := t.Underlying().(*types.Interface)
	if !ok {
		return "", fmt.Errorf("%s is not an interface", typeText)
	}
	name := Stub + "_" + notInName.ReplaceAllString(typeText, "_")
	value := fmt.Sprintf("(%s)(%s{})", typeText, name)
	if p.Types.Scope().Lookup(name) != nil {
		return value, nil
	}
	declarations := "type " + name + " struct{}"
	for method := range iface.Methods() {
		head, zeros := p.FuncText(method.Signature()), p.ZeroResults(method.Signature())
		if method.Name() == "Write" && head == "([]byte) (int, error)" {
			head, zeros = "(p []byte) (int, error)", "len(p), nil"
		}
		// As for clockStart, the text is tried before anything is declared.
		if _, err := p.typeOf(fmt.Sprintf("func%s { return %s }", head, zeros)); err != nil {
			return "", err
		}
		declarations += fmt.Sprintf("\nfunc (%s) %s%s { return %s }", name, method.Name(), head, zeros)
	}
	_, err = p.addFile(declarations)
	return value, err
}

// FuncText returns a signature with no names and no keyword, such as (int, string) bool.
func (p *Package) FuncText(signature *types.Signature) string {
	unnamed := func(tuple *types.Tuple) *types.Tuple {
		var vars []*types.Var
		for v := range tuple.Variables() {
			vars = append(vars, types.NewParam(token.NoPos, nil, "", v.Type()))
		}
		return types.NewTuple(vars...)
	}
	params, results := unnamed(signature.Params()), unnamed(signature.Results())
	bare := types.NewSignatureType(nil, nil, nil, params, results, signature.Variadic())
	return strings.TrimPrefix(p.TypeText(bare), "func")
}

// ZeroResults returns the zero values of a signature's results, as a return statement lists them.
func (p *Package) ZeroResults(signature *types.Signature) string {
	var zeros []string
	for v := range signature.Results().Variables() {
		zeros = append(zeros, p.ZeroText(v.Type()))
	}
	return strings.Join(zeros, ", ")
}

// ZeroText returns an expression for the zero value, to be assigned to a variable of the type.
func (p *Package) ZeroText(t types.Type) string {
	switch u := t.Underlying().(type) {
	case *types.Struct, *types.Array:
		return p.TypeText(t) + "{}"
	case *types.Basic:
		switch info := u.Info(); {
		case info&types.IsBoolean != 0:
			return "false"
		case info&types.IsString != 0:
			return `""`
		case info&types.IsNumeric != 0:
			return "0"
		}
	}
	return "nil"
}
