package code

// This file finds where the capacity of a new slice depends on the compiler's escape analysis.
//
// A slice that does not escape its function can start in a buffer of 32 bytes on the stack,
// and then its capacity is not the one that the heap would give. Whether two appends share
// an array depends on that. Inlining decides what escapes, so this file only rules out the
// stack where no inlining could allow it, and the machine allows both in all other places.
// The standard library promises no capacities and relies on none, so it is spared the choice.

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/source"
)

// A Backing says where the array of a new slice can be.
type Backing int32

// The backings.
const (
	Exact  Backing = iota // anywhere, with no spare capacity
	OnHeap                // with the spare capacity of its size class
	MaybeOnStack
)

// appendBacking returns the backing of the array to which a call of append moves its slice.
func (c *compiler) appendBacking(call *ssa.Call) Backing {
	// Only elements that are written out, without "...", can go on the stack.
	elements, ok := call.Call.Args[len(call.Call.Args)-1].(*ssa.Slice)
	if !ok || !c.body.User {
		return OnHeap
	}
	if array, ok := elements.X.(*ssa.Alloc); !ok || array.Comment != "varargs" {
		return OnHeap
	}
	// A slice that a local variable alone holds can stay on the stack until the moment it escapes.
	if !comesFromMemory(call.Call.Args[0]) {
		return MaybeOnStack
	}
	return backingByUse(call)
}

// comesFromMemory reports whether a slice is like t.items, t.items[:i] or t.lists[key].
func comesFromMemory(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.Slice:
		return comesFromMemory(v.X)
	case *ssa.UnOp, *ssa.Lookup:
		return true
	}
	return false
}

// conversionBacking returns the backing of a string's bytes or runes.
func (c *compiler) conversionBacking(in *ssa.Convert) Backing {
	if _, constant := in.X.(*ssa.Const); constant && !isVariable(in) {
		return Exact
	}
	if !c.body.User {
		return OnHeap
	}
	return backingByUse(in)
}

// isVariable reports whether the constant that is converted is the value of a variable, which
// go/ssa has seen through. Only a variable leaves a DebugRef, and that comes just before.
func isVariable(in *ssa.Convert) bool {
	instrs := in.Block().Instrs
	i := slices.Index(instrs, ssa.Instruction(in))
	if i == 0 {
		return false
	}
	ref, ok := instrs[i-1].(*ssa.DebugRef)
	if !ok || ref.X != in.X {
		return false
	}
	_, variable := ref.Object().(*types.Var)
	return variable
}

// backingByUse puts a slice on the heap if it is stored through a pointer, in a map or in a channel.
func backingByUse(slice ssa.Value) Backing {
	for _, use := range source.Uses(slice) {
		switch use := use.(type) {
		case *ssa.MapUpdate, *ssa.Send:
			return OnHeap
		case *ssa.Store:
			switch source.RootOf(use.Addr).(type) {
			case *ssa.Alloc, *ssa.FreeVar: // a local variable
			default:
				return OnHeap
			}
		}
	}
	return MaybeOnStack
}

// isKept reports whether the address of an element is used other than to read or write there at once.
func isKept(address ssa.Value) bool {
	return slices.ContainsFunc(source.Uses(address), func(use ssa.Instruction) bool {
		switch use := use.(type) {
		case *ssa.UnOp:
			return false
		case *ssa.Store:
			return use.Val == address
		case *ssa.FieldAddr:
			return isKept(use)
		case *ssa.IndexAddr:
			return isKept(use)
		}
		return true
	})
}
