package source

// This file makes each initializer of a package a function of its own, so that
// the machine can run one, put it off or leave it out.

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
)

// initializerFiles turns each initializer of package variables into a file with
// one function, func init() { variables = value }, and records its types. They
// must come before the package's own files, whose init functions run later.
func (u *unit) initializerFiles() []*ast.File {
	var files []*ast.File
	// The linker fills in embedded files, so they are ready before any other variable.
	for _, init := range slices.Concat(u.embeds, u.info.InitOrder) {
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

// sortForInitialization sorts the imported packages as the language specifies: each
// time, the first by import path among those whose imports are all initialised.
// It goes by the real packages' imports, not by the stand-ins'.
func (l *loader) sortForInitialization(imported []*ssa.Package) {
	if len(imported) < 2 {
		return
	}
	rank := map[string]int{} // from 1
	isWaiting := func(p *packages.Package) bool { return rank[p.ID] == 0 }
	all := slices.SortedFunc(maps.Values(l.listed), func(p, q *packages.Package) int { return cmp.Compare(p.ID, q.ID) })
	for {
		next := slices.IndexFunc(all, func(p *packages.Package) bool {
			return isWaiting(p) && !slices.ContainsFunc(slices.Collect(maps.Values(p.Imports)), isWaiting)
		})
		if next < 0 {
			break
		}
		rank[all[next].ID] = len(rank) + 1
	}
	slices.SortStableFunc(imported, func(p, q *ssa.Package) int {
		return rank[l.listed[p.Pkg.Path()].ID] - rank[l.listed[q.Pkg.Path()].ID]
	})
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
