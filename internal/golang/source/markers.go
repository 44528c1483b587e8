package source

// This file marks the branch statements, which the SSA form would otherwise not show to
// coverage. A marker is a call of recover, at a position where the source has none.

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ast/astutil"
)

// addMarkers puts a marker before each break, continue and goto, if branches is set.
func (prog *Program) addMarkers(u *unit, branches bool) (err error) {
	if !branches || u.types.Scope().Lookup("recover") != nil {
		return nil
	}
	for _, file := range u.files {
		astutil.Apply(file, nil, func(c *astutil.Cursor) bool {
			if branch, ok := c.Node().(*ast.BranchStmt); ok && c.Index() >= 0 {
				at := branch.Pos()
				call := &ast.CallExpr{Fun: &ast.Ident{Name: "recover", NamePos: at}, Lparen: at, Rparen: at}
				err = types.CheckExpr(prog.SSA.Fset, u.types, token.NoPos, call, u.info)
				prog.Markers[at] = true
				c.InsertBefore(&ast.ExprStmt{X: call})
			}
			return err == nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
