package source

// This file marks places that the SSA form would otherwise not show. A marker
// is a call of recover, at a position where the source has none.

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ast/astutil"
)

// addMarkers puts one before each package-level initializer, so that if one
// cannot be interpreted the machine can go on with the next. With branches, it
// puts one before each break, continue and goto too.
func (prog *Program) addMarkers(u *unit, branches bool) (err error) {
	if u.types.Scope().Lookup("recover") != nil {
		return nil
	}
	marker := func(at token.Pos, vars []*types.Var) ast.Expr {
		call := &ast.CallExpr{Fun: &ast.Ident{Name: "recover", NamePos: at}, Lparen: at, Rparen: at}
		if prog.Markers[at] = vars; err == nil {
			err = types.CheckExpr(prog.SSA.Fset, u.types, token.NoPos, call, u.info)
		}
		return call
	}
	var marked []*types.Initializer
	for _, init := range u.info.InitOrder {
		at := init.Lhs[0].Pos()
		blank := types.NewVar(at, u.types, "_", types.NewInterfaceType(nil, nil).Complete())
		marked = append(marked, &types.Initializer{Lhs: []*types.Var{blank}, Rhs: marker(at, init.Lhs)}, init)
	}
	u.info.InitOrder = marked
	for i := 0; branches && i < len(u.files); i++ {
		astutil.Apply(u.files[i], nil, func(c *astutil.Cursor) bool {
			if branch, ok := c.Node().(*ast.BranchStmt); ok && c.Index() >= 0 {
				c.InsertBefore(&ast.ExprStmt{X: marker(branch.Pos(), nil)})
			}
			return true
		})
	}
	return err
}
