package code

// This file compiles the uses of package unsafe.
//
// Objects have no addresses here. A uintptr that visibly comes from a pointer is held as
// that pointer and a number of bytes, which serves the patterns that package unsafe
// allows. Put to any other use it becomes an opaque number, which the machine lets a
// program store, compare and offset, but not look into: see vm/addresses.go.

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/source"
)

// AddressMark is the top of every uintptr that is an opaque address. Should another
// number happen to have these 24 bits, arithmetic on it is refused.
const AddressMark uint64 = 0xadd2e5 << 40

// IsAddress reports whether a uintptr is an opaque address.
func IsAddress(word uint64) bool { return word>>40 == AddressMark>>40 }

func isUnsafePointer(t types.Type) bool { return t.Underlying() == types.Typ[types.UnsafePointer] }

// IsPointer reports whether t is a pointer, of package unsafe or not.
func IsPointer(t types.Type) bool {
	_, pointer := t.Underlying().(*types.Pointer)
	return pointer || isUnsafePointer(t)
}

// IsUintptr reports whether values of t can be addresses.
func IsUintptr(t types.Type) bool { return t.Underlying() == types.Typ[types.Uintptr] }

// isHeaderData reports whether a field is the Data of a reflect.StringHeader or a
// reflect.SliceHeader. It is a uintptr in Go, and is laid out as a pointer.
func isHeaderData(field *types.Var) bool {
	return field.Name() == "Data" && field.Pkg().Path() == "reflect" && IsUintptr(field.Type())
}

func isHeaderDataAddr(v ssa.Value) bool {
	field, ok := v.(*ssa.FieldAddr)
	return ok && isHeaderData(pointee(field.X.Type()).Underlying().(*types.Struct).Field(field.Field))
}

// isAddress reports whether v is a uintptr that visibly comes from a pointer.
func (c *compiler) isAddress(v ssa.Value) bool {
	if _, computed := v.(ssa.Instruction); !computed || !IsUintptr(v.Type()) {
		return false
	}
	if _, known := c.addresses[v]; known {
		return c.addresses[v].t != nil
	}
	is := false
	switch v := v.(type) {
	case *ssa.Convert:
		is = isUnsafePointer(v.X.Type())
	case *ssa.UnOp:
		is = v.Op == token.MUL && isHeaderDataAddr(v.X)
	case *ssa.Field:
		is = isHeaderData(v.X.Type().Underlying().(*types.Struct).Field(v.Field))
	case *ssa.BinOp:
		x, y := c.isAddress(v.X), c.isAddress(v.Y)
		// x ^ 0 is how a pointer is hidden from escape analysis.
		is = v.Op == token.ADD && x != y || v.Op == token.SUB && x && !y || v.Op == token.XOR && x && isZero(v.Y)
	}
	c.addresses[v] = value{}
	if is {
		c.addresses[v] = c.words(Pointer, Int)
	}
	return is
}

func isZero(v ssa.Value) bool {
	k, ok := v.(*ssa.Const)
	return ok && (k.Value == nil || k.Value.String() == "0")
}

// address returns a uintptr as a pointer, which may be nil, and a number of bytes.
func (c *compiler) address(v ssa.Value) (base, bytes value) {
	if c.isAddress(v) {
		return c.addresses[v].part(0, wordType), c.addresses[v].part(1, wordType)
	}
	return c.op(Instr{Op: Zero, N: 1}, c.words(Pointer)), c.value(v)
}

// pointerAt returns the pointer that a uintptr stands for.
func (c *compiler) pointerAt(v ssa.Value) value {
	base, bytes := c.address(v)
	return c.op(Instr{Op: Displace}, c.temp(types.Typ[types.UnsafePointer]), base, bytes)
}

// stored returns the value that a store writes, as memory holds it.
func (c *compiler) stored(store *ssa.Store) value {
	if isHeaderDataAddr(store.Addr) {
		return c.pointerAt(store.Val)
	}
	return c.value(store.Val)
}

// pin returns an address as an opaque number.
func (c *compiler) pin(v ssa.Value) value {
	base, bytes := c.address(v)
	return c.op(Instr{Op: Pin}, c.temp(v.Type()), base, bytes, c.value(c.Pinned()))
}

// unsafeInstruction compiles an instruction that makes an address or uses one as such,
// and reports whether it is one.
func (c *compiler) unsafeInstruction(instr ssa.Instruction) bool {
	if c.atomicLensInstruction(instr) || c.lensInstruction(instr) {
		return true
	}
	if v, ok := instr.(ssa.Value); ok && c.isAddress(v) {
		c.makeAddress(v)
		return true
	}
	switch in := instr.(type) {
	case *ssa.DebugRef:
		return c.isAddress(in.X)
	case *ssa.FieldAddr:
		if isHeaderDataAddr(in) && isKept(in) {
			panic(refusal("the address of a header's Data"))
		}
	case *ssa.BinOp:
		asPointer := func(v ssa.Value) bool { return c.isAddress(v) || isZero(v) }
		isEquality := in.Op == token.EQL || in.Op == token.NEQ
		if isEquality && (c.isAddress(in.X) || c.isAddress(in.Y)) && asPointer(in.X) && asPointer(in.Y) {
			c.compare(in, Instr{Op: SamePointer}, c.pointerAt(in.X), c.pointerAt(in.Y))
			return true
		}
	case *ssa.Convert:
		return c.unsafeConversion(in)
	case *ssa.Call:
		return c.unsafeBuiltin(in)
	}
	return false
}

func (c *compiler) makeAddress(v ssa.Value) {
	base, bytes := c.address(v)
	switch v := v.(type) {
	case *ssa.Convert:
		c.move(base, c.value(v.X))
	case *ssa.UnOp:
		c.loadFrom(base.part(0, c.typeOf(types.Typ[types.UnsafePointer])), v.X)
	case *ssa.Field:
		c.move(base, c.value(v.X).part(0, wordType))
	case *ssa.BinOp:
		start, offset := v.X, v.Y
		if !c.isAddress(start) {
			start, offset = offset, start
		}
		startBase, startBytes := c.address(start)
		c.move(base, startBase)
		c.op(Instr{Op: integerOps[v.Op]}, bytes, startBytes, c.value(offset))
		return
	}
	c.op(Instr{Op: Zero, N: 1}, bytes)
}

func (c *compiler) unsafeConversion(in *ssa.Convert) bool {
	from, to := in.X.Type(), in.Type()
	switch {
	case isUnsafePointer(to) && IsUintptr(from):
		c.move(c.value(in), c.pointerAt(in.X))
	case isUnsafePointer(to):
		c.move(c.value(in), c.value(in.X))
	case !isUnsafePointer(from):
		return false
	case !onlyStartsRuns(in):
		c.op(Instr{Op: Cast, Type: c.typeOf(pointee(to))}, c.value(in), c.value(in.X))
	}
	return true
}

// onlyStartsRuns reports whether a cast serves only unsafe.Slice and unsafe.String, which look through it.
func onlyStartsRuns(cast *ssa.Convert) bool {
	uses := source.Uses(cast)
	return len(uses) > 0 && !slices.ContainsFunc(uses, func(use ssa.Instruction) bool {
		return builtinOf(use) != "Slice" && builtinOf(use) != "String"
	})
}

func (c *compiler) unsafeBuiltin(call *ssa.Call) bool {
	args := call.Call.Args
	start := func() value {
		if cast, ok := args[0].(*ssa.Convert); ok && isUnsafePointer(cast.X.Type()) {
			return c.value(cast.X)
		}
		return c.value(args[0])
	}
	switch builtinOf(call) {
	case "Add":
		c.op(Instr{Op: Displace}, c.value(call), c.value(args[0]), c.value(args[1]))
	case "Slice":
		c.op(Instr{Op: SliceOver, Type: c.elemOf(c.value(call))}, c.value(call), start(), c.value(args[1]))
	case "String":
		c.op(Instr{Op: StringOver}, c.value(call), start(), c.value(args[1]))
	case "SliceData":
		c.move(c.value(call), c.keptArray(c.value(args[0])))
	case "StringData":
		c.op(Instr{Op: StringData}, c.value(call), c.value(args[0]))
	default:
		return false
	}
	return true
}

// keptArray returns the address of a slice's first element, for the program to keep.
// That can show whether an append moves the array, which depends on the capacity.
func (c *compiler) keptArray(slice value) value {
	c.op(Instr{Op: SliceCap}, c.words(Int), slice)
	return slice.part(0, wordType)
}

// opaque emits the check that an operation on two uintptrs does not look into an address.
func (c *compiler) opaque(op Op, x, y value) { c.op(Instr{Op: Opaque, K: int64(op)}, none, x, y) }

// Punned returns a function like f, whose integer parameters may be passed as other types of their size.
func (p *Program) Punned(f *Func) *Func {
	p.mu.Lock()
	defer p.mu.Unlock()
	if f.pun == nil {
		f.pun = p.newFunc(f.SSA)
		f.pun.punned, f.pun.pun = true, f.pun
	}
	return f.pun
}

// reinterpret gives the bits of each integer parameter the meaning of its own type.
func (c *compiler) reinterpret(params []value) {
	for _, param := range params {
		if Is(param.t.Go, types.IsInteger) && !IsUintptr(param.t.Go) {
			c.opaque(Wrap, param, param)
			c.op(integer(Wrap, param.t.Go), param, param)
		}
	}
}
