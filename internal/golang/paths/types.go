package paths

// This file answers questions about types.

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// holds reports whether a value of type t has a part of which match is true.
func holds(t types.Type, match func(types.Type) bool) bool {
	if match(t) {
		return true
	}
	var parts []*types.Var
	switch u := t.Underlying().(type) {
	case *types.Array:
		return holds(u.Elem(), match)
	case *types.Struct:
		parts = slices.Collect(u.Fields())
	case *types.Tuple:
		parts = slices.Collect(u.Variables())
	}
	return slices.ContainsFunc(parts, func(v *types.Var) bool { return holds(v.Type(), match) })
}

func isAggregate(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Struct, *types.Array, *types.Tuple:
		return true
	}
	return false
}

func isReference(t types.Type) bool {
	_, basic := t.Underlying().(*types.Basic)
	return !basic && !isAggregate(t)
}

// isSync goes by the fields, since a type may be defined as a mutex.
func isSync(t types.Type) bool {
	s, ok := t.Underlying().(*types.Struct)
	return ok && s.NumFields() > 0 && s.Field(0).Pkg() != nil && s.Field(0).Pkg().Path() == "sync"
}

// retypesPointer reports whether a conversion makes a typed pointer of an unsafe one.
func retypesPointer(in *ssa.Convert) bool {
	_, toPointer := in.Type().Underlying().(*types.Pointer)
	return toPointer && in.X.Type().Underlying() == types.Typ[types.UnsafePointer]
}

func fieldName(in *ssa.FieldAddr) string {
	return pointee(in.X.Type()).Underlying().(*types.Struct).Field(in.Field).Name()
}

func pointee(t types.Type) types.Type { return t.Underlying().(*types.Pointer).Elem() }

func typeName(pointer types.Type) string {
	if named, ok := types.Unalias(pointee(pointer)).(*types.Named); ok {
		return named.Obj().Name()
	}
	return "struct"
}
