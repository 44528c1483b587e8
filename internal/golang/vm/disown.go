package vm

// This file finds what an initializer that cannot be run might have changed, so
// that no verdict rests on its absence.

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/system"
)

// disown marks as unknown the variables that an initializer sets or mentions,
// itself or through any function that it can get hold of, and every variable
// that leads to memory which those lead to.
func (m *machine) disown(pkg *ssa.Package, initializer []code.Instr, why *system.ModelError) {
	src := m.Program.Source
	var funcs []*ssa.Function
	var globals []*ssa.Global
	for _, in := range initializer {
		switch {
		case in.Op == code.Global:
			globals = append(globals, in.More.Global)
		case in.Op == code.MakeInterface:
			funcs = append(funcs, src.Methods(in.Type.Go)...)
		case in.Func != nil && in.Func.SSA != nil:
			funcs = append(funcs, in.Func.SSA)
		}
	}
	unknown := func(g *ssa.Global) {
		if g.Object() != nil && m.image.unknown[g.Object()] == nil {
			m.image.unknown[g.Object()] = why
		}
	}
	exposed := map[uint64]bool{}
	for len(funcs)+len(globals) > 0 {
		_, reached := src.Reach(funcs...)
		mentioned := slices.Concat(globals, reached)
		funcs, globals = nil, nil
		for _, g := range mentioned {
			if g.Pkg == pkg || src.IsUser(g.Pkg.Pkg) {
				unknown(g)
				funcs = append(funcs, m.walk(m.image.globals[g], exposed)...)
			}
		}
	}
	for g, p := range m.image.globals {
		reachable := map[uint64]bool{}
		m.walk(p, reachable)
		for id := range reachable {
			if exposed[id] {
				unknown(g)
			}
		}
	}
	for _, v := range initializer[0].More.Vars {
		m.image.unknown[v] = why
	}
}

// walk adds to seen the objects that p leads to, and returns the functions and
// methods that the new ones hold.
func (m *machine) walk(p uint64, seen map[uint64]bool) (funcs []*ssa.Function) {
	for work := []uint64{p}; len(work) > 0; work = work[1:] {
		if p = work[0]; p == 0 || p == code.ZeroBase || seen[p>>32] {
			continue
		}
		seen[p>>32] = true
		kinds, words := m.object(p).shape.Words, m.contents(p)
		for i, word := range words {
			switch kind := kinds[i%len(kinds)]; {
			case word == 0:
			case kind == code.FuncID:
				funcs = append(funcs, m.Program.FuncAt(word).SSA)
			case kind == code.Tag:
				funcs = append(funcs, m.Program.Source.Methods(m.Program.TypeAt(word).Go)...)
			case isPointer(kind, words, int32(i)):
				work = append(work, word)
			}
		}
	}
	return funcs
}
