package code

// This file compiles atomic operations through a cast between numbers of 32 bits,
// as in atomic.AddUint32((*uint32)(unsafe.Pointer(&f)), 1). Such numbers fill a
// word in different ways, so each operation is an atomic block around a lens.

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/source"
)

// isAtomicLens reports whether v is such a cast, and is only ever the address of atomic operations.
func isAtomicLens(v ssa.Value) bool {
	cast, ok := v.(*ssa.Convert)
	if !ok || !isUnsafePointer(cast.X.Type()) || originOf(cast) == nil {
		return false
	}
	from, to := numberOf32Bits(originOf(cast)), numberOf32Bits(cast)
	if from == nil || to == nil || from == to {
		return false
	}
	return !slices.ContainsFunc(source.Uses(cast), func(use ssa.Instruction) bool { return atomicName(use) == "" })
}

// numberOf32Bits returns the type that a pointer points to, if it is such a number.
func numberOf32Bits(pointer ssa.Value) *types.Basic {
	t, ok := pointer.Type().Underlying().(*types.Pointer)
	if !ok || !Is(t.Elem(), types.IsInteger|types.IsFloat) || sizeOf(t.Elem()) != 4 {
		return nil
	}
	return types.Typ[t.Elem().Underlying().(*types.Basic).Kind()]
}

// atomicName returns the name of the function of sync/atomic that an instruction calls, if it calls one.
func atomicName(instr ssa.Instruction) string {
	call, ok := instr.(*ssa.Call)
	if !ok || call.Call.StaticCallee() == nil {
		return ""
	}
	if path, receiver, name := source.Name(call.Call.StaticCallee()); path == "sync/atomic" && receiver == "" {
		return name
	}
	return ""
}

// atomicLensInstruction compiles such a cast or an operation through it, and reports whether instr is one.
func (c *compiler) atomicLensInstruction(instr ssa.Instruction) bool {
	switch in := instr.(type) {
	case *ssa.Convert:
		return isAtomicLens(in)
	case *ssa.DebugRef:
		return isAtomicLens(in.X)
	case *ssa.Call:
		name := atomicName(in)
		if name == "" || len(in.Call.Args) == 0 || !isAtomicLens(in.Call.Args[0]) {
			return false
		}
		c.atomicThrough(in.Call.Args[0].(*ssa.Convert), name, in)
		return true
	}
	return false
}

func (c *compiler) atomicThrough(lens *ssa.Convert, name string, call *ssa.Call) {
	t, pointer, args := pointee(lens.Type()), c.value(lens.X), c.operands(call.Call.Args[1:])
	load := func(to value) value { return c.op(Instr{Op: LoadAs, Type: to.t}, to, pointer, c.number(0)) }
	store := func(v value) { c.op(Instr{Op: StoreAs, Type: v.t}, none, pointer, c.number(0), v) }
	result := c.value(call)
	c.emit(Instr{Op: Begin}, none)
	switch operation := strings.TrimSuffix(strings.TrimSuffix(name, "Int32"), "Uint32"); operation {
	case "Load":
		load(result)
	case "Store":
		store(args[0])
	case "Swap":
		load(result)
		store(args[0])
	case "Add":
		store(c.op(integer(Add, t), result, load(c.temp(t)), args[0]))
	case "And":
		store(c.op(integer(And, t), c.temp(t), load(result), args[0]))
	case "Or":
		store(c.op(integer(Or, t), c.temp(t), load(result), args[0]))
	case "CompareAndSwap":
		c.op(Instr{Op: Eq}, result, load(c.temp(t)), args[0])
		test := c.emit(Instr{Op: JumpIf, A: result.reg, K: int64(c.here() + 1)}, none, result)
		store(args[1])
		c.body.Code[test].N = c.here()
	default:
		panic(refusal("atomic." + name + " through a cast"))
	}
	c.emit(Instr{Op: End}, none)
}
