package code

// This file compiles lenses. A lens is a cast of an unsafe.Pointer that is used only to read
// and write through it, as in *(*uint32)(unsafe.Pointer(&f)). No pointer is made for one.
// Each access converts the bytes that it touches, so the memory can have any layout.

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/source"
)

// lensOf returns the lens that v is, or of which it is a field or an element; or else nil.
func lensOf(v ssa.Value) *ssa.Convert {
	cast, ok := source.RootOf(v).(*ssa.Convert)
	if !ok || !isUnsafePointer(cast.X.Type()) {
		return nil
	}
	to, ok := cast.Type().Underlying().(*types.Pointer)
	if !ok || isKept(cast) {
		return nil
	}
	// A pointer to a struct mostly comes back from sync/atomic unchanged, and a Cast is cheaper.
	if _, isStruct := to.Elem().Underlying().(*types.Struct); isStruct && originOf(cast) == nil {
		return nil
	}
	return cast
}

// originOf returns the typed pointer that a cast converts by way of unsafe.Pointer, if that can be seen.
func originOf(cast *ssa.Convert) ssa.Value {
	if inner, ok := cast.X.(*ssa.Convert); ok && !IsUintptr(inner.X.Type()) {
		return inner.X
	}
	return nil
}

// offsetIn returns the register that holds the distance in bytes from a lens to an address in it.
func (c *compiler) offsetIn(address ssa.Value) value {
	if _, ok := c.lensOffsets[address]; !ok {
		c.lensOffsets[address] = c.words(Int)
	}
	return c.lensOffsets[address]
}

// lensInstruction compiles an instruction that makes an address in a lens or writes
// to one, and reports whether it is such. loadFrom reads.
func (c *compiler) lensInstruction(instr ssa.Instruction) bool {
	address, _ := instr.(ssa.Value)
	switch in := instr.(type) {
	case *ssa.Store:
		address = in.Addr
	case *ssa.DebugRef:
		address = in.X
	}
	lens := lensOf(address)
	if lens == nil {
		return false
	}
	switch in := instr.(type) {
	case *ssa.Convert:
		c.op(Instr{Op: Zero, N: 1}, c.offsetIn(in))
	case *ssa.FieldAddr:
		fields := slices.Collect(pointee(in.X.Type()).Underlying().(*types.Struct).Fields())
		c.op(Instr{Op: Add}, c.offsetIn(in), c.offsetIn(in.X), c.number(source.Sizes.Offsetsof(fields)[in.Field]))
	case *ssa.IndexAddr:
		array, index := pointee(in.X.Type()).Underlying().(*types.Array), c.value(in.Index)
		check := Instr{Op: Index, Signed: isSigned(in.Index)}
		c.op(check, c.words(Pointer), c.value(lens.X), index, c.number(array.Len()))
		bytes := c.op(Instr{Op: Mul}, c.words(Int), index, c.number(sizeOf(array.Elem())))
		c.op(Instr{Op: Add}, c.offsetIn(in), c.offsetIn(in.X), bytes)
	case *ssa.Store:
		c.storeThrough(lens, in)
	}
	return true
}

// loadFrom reads what an address points to, in a lens or not.
func (c *compiler) loadFrom(result value, address ssa.Value) {
	if lens := lensOf(address); lens != nil {
		c.op(Instr{Op: LoadAs, Type: result.t}, result, c.value(lens.X), c.offsetIn(address))
	} else {
		c.load(result, c.value(address))
	}
}

// storeThrough writes through a lens. A string or a slice is valid only as a whole, so
// stores to the fields of its header are gathered, and are made together with the last.
func (c *compiler) storeThrough(lens *ssa.Convert, store *ssa.Store) {
	v, address := c.stored(store), store.Addr
	if field, ok := address.(*ssa.FieldAddr); ok && field.X == lens && isOverHeader(lens) {
		header, gathering := c.headers[lens]
		if !gathering {
			header = c.temp(pointee(lens.Type()))
			c.loadFrom(header, lens)
		}
		c.move(header.part(header.t.Offsets[field.Field], v.t), v)
		if c.storesAgain(lens, store) {
			c.headers[lens] = header
			return
		}
		delete(c.headers, lens)
		v, address = header, lens
	}
	c.op(Instr{Op: StoreAs, Type: v.t}, none, c.value(lens.X), c.offsetIn(address), v)
}

// isOverHeader reports whether a lens looks at a string or a slice.
func isOverHeader(lens *ssa.Convert) bool {
	origin := originOf(lens)
	if origin == nil || isUnsafePointer(origin.Type()) {
		return false
	}
	_, isSlice := pointee(origin.Type()).Underlying().(*types.Slice)
	return isSlice || Is(pointee(origin.Type()), types.IsString)
}

// storesAgain reports whether another field of a lens is stored to before the header can be read.
func (c *compiler) storesAgain(lens *ssa.Convert, after *ssa.Store) bool {
	instrs := c.evaluation.Blocks[after.Block().Index]
	for _, instr := range instrs[slices.Index(instrs, ssa.Instruction(after))+1:] {
		switch in := instr.(type) {
		case *ssa.DebugRef, *ssa.BinOp, *ssa.Convert, *ssa.FieldAddr, *ssa.IndexAddr:
		case *ssa.UnOp:
			if in.X == originOf(lens) || lensOf(in.X) == lens {
				return false
			}
		case *ssa.Call:
			if name := builtinOf(in); name != "len" && name != "cap" {
				return false
			}
		case *ssa.Store:
			field, ok := in.Addr.(*ssa.FieldAddr)
			return ok && field.X == lens
		default:
			return false
		}
	}
	return false
}
