package source

// This file orders initialisation as the section "Package initialization" of Go's specification does.

import (
	"cmp"
	"go/ast"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
)

// variableOrder returns the initializers of a package's variables in order: each
// time, that of the earliest declared variable which depends on no uninitialised
// one. A variable with no initializer takes its turn too, which is where
// types.Info.InitOrder differs from the specification and from the compiler.
func (u *unit) variableOrder() []*types.Initializer {
	initializers := map[*types.Var]*types.Initializer{}
	needs := map[*types.Var][]*types.Var{}
	bodies := u.functionBodies()
	for _, init := range u.info.InitOrder {
		needed := u.variablesUsed(init.Rhs, bodies)
		for _, v := range init.Lhs {
			initializers[v], needs[v] = init, needed
		}
	}
	waiting := map[*types.Var]bool{}
	for v, needed := range needs {
		waiting[v] = true
		for _, w := range needed {
			waiting[w] = true
		}
	}
	isWaiting := func(v *types.Var) bool { return waiting[v] }
	declared := slices.SortedFunc(maps.Keys(waiting), func(v, w *types.Var) int { return cmp.Compare(v.Pos(), w.Pos()) })

	var order []*types.Initializer
	for len(waiting) > 0 {
		// One is ready, since the type checker has rejected cycles.
		next := declared[slices.IndexFunc(declared, func(v *types.Var) bool {
			return waiting[v] && !slices.ContainsFunc(needs[v], isWaiting)
		})]
		delete(waiting, next)
		if init := initializers[next]; init != nil {
			order = append(order, init)
			for _, v := range init.Lhs {
				delete(waiting, v)
			}
		}
	}
	return order
}

func (u *unit) functionBodies() map[types.Object]*ast.BlockStmt {
	bodies := map[types.Object]*ast.BlockStmt{}
	for _, file := range u.files {
		for _, decl := range file.Decls {
			if f, ok := decl.(*ast.FuncDecl); ok && f.Body != nil {
				bodies[u.info.Defs[f.Name]] = f.Body
			}
		}
	}
	return bodies
}

// variablesUsed returns the variables of the package that an expression names,
// itself or in the functions and methods that it names.
func (u *unit) variablesUsed(expr ast.Expr, bodies map[types.Object]*ast.BlockStmt) []*types.Var {
	var used []*types.Var
	seen := map[types.Object]bool{}
	for work := []ast.Node{expr}; len(work) > 0; work = work[1:] {
		for node := range ast.Preorder(work[0]) {
			name, _ := node.(*ast.Ident)
			switch object := u.info.Uses[name].(type) {
			case *types.Var:
				if object.Parent() == u.types.Scope() && !seen[object] {
					seen[object] = true
					used = append(used, object)
				}
			case *types.Func:
				if f := object.Origin(); bodies[f] != nil && !seen[f] {
					seen[f] = true
					work = append(work, bodies[f])
				}
			}
		}
	}
	return used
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
