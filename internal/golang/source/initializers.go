package source

// This file makes each initializer of a package a function of its own, so that
// the machine can run one, put it off or leave it out.

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// initializerFiles turns each initializer of package variables into a file with
// one function, func init() { variables = value }, and records its types. They
// must come before the package's own files, whose init functions run later.
func (u *unit) initializerFiles() []*ast.File {
	order := u.info.InitOrder
	if u.user { // the standard library does not depend on the difference
		order = u.variableOrder()
	}
	var files []*ast.File
	// The linker fills in embedded files, so they are ready before any other variable.
	for _, init := range slices.Concat(u.embeds, order) {
		pos := init.Lhs[0].Pos()
		assignment := &ast.AssignStmt{TokPos: pos, Tok: token.ASSIGN, Rhs: []ast.Expr{init.Rhs}}
		for _, v := range init.Lhs {
			name := &ast.Ident{NamePos: v.Pos(), Name: v.Name()}
			u.info.Uses[name] = v
			assignment.Lhs = append(assignment.Lhs, name)
		}
		decl := &ast.FuncDecl{
			Name: &ast.Ident{NamePos: pos, Name: "init"},
			Type: &ast.FuncType{Func: pos, Params: &ast.FieldList{}},
			Body: &ast.BlockStmt{Lbrace: pos, List: []ast.Stmt{assignment}, Rbrace: init.Rhs.End()},
		}
		u.info.Defs[decl.Name] = types.NewFunc(pos, u.types, "init", types.NewSignatureType(nil, nil, nil, nil, nil, false))

		file := &ast.File{Name: ast.NewIdent(u.types.Name()), Decls: []ast.Decl{decl}}
		for _, original := range u.files {
			if original.FileStart <= pos && pos <= original.FileEnd {
				u.info.FileVersions[file] = u.info.FileVersions[original]
			}
		}
		files = append(files, file)
	}
	u.info.InitOrder = nil
	return files
}

// Initializers returns the functions that initialise a package, in the order in
// which Go runs them: one for each initializer of variables, then its init functions.
func Initializers(pkg *ssa.Package) []*ssa.Function {
	var funcs []*ssa.Function
	for {
		f := pkg.Func(fmt.Sprintf("init#%d", len(funcs)+1))
		if f == nil {
			return funcs
		}
		funcs = append(funcs, f)
	}
}
