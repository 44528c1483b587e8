package vm

// This file narrows a footprint by types. The analysis does not tell the fields
// of an object apart, but a field of type *T can only point to memory that holds a T.

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// narrow returns those of the referents that a value of type t can refer to.
func (f *flow) narrow(all *referents, t types.Type) *referents {
	if f.untyped {
		return all
	}
	fitting := new(referents)
	for _, n := range all.AppendTo(nil) {
		if n == outside || f.fits(n, t) {
			fitting.Insert(n)
		}
	}
	return fitting
}

func importsUnsafe(pkg *ssa.Package) bool { return slices.Contains(pkg.Pkg.Imports(), types.Unsafe) }

func (f *flow) fits(n int, t types.Type) bool {
	variable := f.variableType(n)
	switch t := t.Underlying().(type) {
	case *types.Pointer:
		return f.isMemory(n) && (variable == nil || holds(variable, t.Elem()))
	case *types.Slice:
		return f.isMemory(n) && (variable == nil || holds(variable, t.Elem()))
	case *types.Map, *types.Chan:
		return f.isMemory(n) && variable == nil
	case *types.Signature:
		return f.referents[n].fn != nil
	}
	return true
}

// variableType returns the type of a referent that is known to be a variable, or of its elements; or else nil.
func (f *flow) variableType(n int) types.Type {
	r := f.referents[n]
	if alloc, ok := r.site.(*ssa.Alloc); ok {
		return alloc.Type().Underlying().(*types.Pointer).Elem()
	}
	if r.global != nil {
		return r.global.Type().Underlying().(*types.Pointer).Elem()
	}
	if r.object != 0 {
		if shape := f.m.objects[r.object].shape; shape.Role == code.Variable && shape.Elem != nil {
			return shape.Elem.Go
		}
	}
	return nil
}

// holds reports whether a variable of type whole may be or contain one of type part.
func holds(whole, part types.Type) bool {
	if array, ok := part.Underlying().(*types.Array); ok {
		return holds(whole, array.Elem())
	}
	if types.IdenticalIgnoreTags(whole.Underlying(), part.Underlying()) {
		return true
	}
	// A partial stand-in has types of its own in place of the real package's.
	if types.TypeString(whole, (*types.Package).Name) == types.TypeString(part, (*types.Package).Name) {
		return true
	}
	switch whole := whole.Underlying().(type) {
	case *types.Array:
		return holds(whole.Elem(), part)
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(whole.Fields()), func(v *types.Var) bool { return holds(v.Type(), part) })
	}
	return false
}
