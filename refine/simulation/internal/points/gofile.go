package points

// This file quotes a model's source, to word conditions as its author did.

import (
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
)

type goFile struct {
	name, text string
	positions  *token.FileSet
	nodes      []ast.Node // none if the text is not Go
}

func parseGo(name, text string) *goFile {
	f := &goFile{name: name, text: text, positions: token.NewFileSet()}
	if syntax, err := parser.ParseFile(f.positions, name, text, parser.SkipObjectResolution); err == nil {
		f.nodes = slices.Collect(ast.Preorder(syntax))
	}
	return f
}

func (f *goFile) position(pos token.Pos) system.Position {
	p := f.positions.Position(pos)
	return system.Position{File: f.name, Line: p.Line, Column: p.Column}
}

func (f *goFile) holds(n ast.Node, p system.Position) bool {
	return n != nil && ComparePositions(f.position(n.Pos()), p) <= 0 && ComparePositions(p, f.position(n.End())) < 0
}

func (f *goFile) quote(n ast.Node) string {
	start, end := f.positions.Position(n.Pos()).Offset, f.positions.Position(n.End()).Offset
	return strings.Join(strings.Fields(f.text[start:end]), " ")
}

// entered returns the conditions of the branches that hold the position to and none of from.
func (f *goFile) entered(from []system.Position, to system.Position) (conditions []string) {
	enters := func(branch ast.Node) bool {
		return f.holds(branch, to) && !slices.ContainsFunc(from, func(p system.Position) bool { return f.holds(branch, p) })
	}
	for _, n := range f.nodes {
		if statement, ok := n.(*ast.IfStmt); ok && enters(statement.Body) {
			conditions = append(conditions, f.quote(statement.Cond))
		} else if ok && enters(statement.Else) {
			conditions = append(conditions, "!("+f.quote(statement.Cond)+")")
		}
	}
	return conditions
}

// callAt returns the call whose opening parenthesis is at a position, or "".
func (f *goFile) callAt(p system.Position) string {
	for _, n := range f.nodes {
		if call, ok := n.(*ast.CallExpr); ok && f.position(call.Lparen) == p {
			return f.quote(call)
		}
	}
	return ""
}
