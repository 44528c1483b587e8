package code

// This file compiles calls, built-in functions, and go and defer statements.

import (
	"fmt"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/source"
)

func (c *compiler) callInstruction(in *ssa.Call) {
	if c.Source.Markers[in.Pos()] && in.Call.Value.Name() == "recover" {
		return
	}
	switch builtinOf(in) {
	case "append":
		c.append(c.value(in), c.operands(in.Call.Args), c.appendBacking(in))
	case "ssa:wrapnilchk":
		c.checkReceiver(in)
	case "Sizeof": // of a type parameter; any other is a constant
		c.op(Instr{Op: Const, K: sizeOf(in.Call.Args[0].Type())}, c.value(in))
	case "Alignof":
		c.op(Instr{Op: Const, K: source.Sizes.Alignof(in.Call.Args[0].Type())}, c.value(in))
	default:
		c.call(c.value(in), &in.Call)
	}
}

// builtinOf returns the name of the built-in function that an instruction calls, if it calls one.
func builtinOf(instr ssa.Instruction) string {
	if call, ok := instr.(*ssa.Call); ok {
		if builtin, ok := call.Call.Value.(*ssa.Builtin); ok {
			return builtin.Name()
		}
	}
	return ""
}

// checkReceiver compiles the test with which a method of T starts when it is called on a *T.
func (c *compiler) checkReceiver(in *ssa.Call) {
	pointer, t := c.value(in.Call.Args[0]), pointee(in.Type())
	name, _ := ReflectName(t)
	message := fmt.Sprintf("value method %s.%s called using nil *%s pointer",
		ReflectString(t), in.Parent().Object().Name(), name)
	test := c.emit(Instr{Op: JumpIf, A: pointer.reg, N: c.here() + 1}, none, pointer)
	text := c.op(Instr{Op: Const, K: int64(c.intern(message))}, c.words(String))
	c.op(Instr{Op: Panic}, none, c.op(Instr{Op: MakeInterface, Type: c.RuntimeError}, c.words(Tag, Payload), text))
	c.body.Code[test].K = int64(c.here())
	c.move(c.value(in), pointer)
}

func (c *compiler) call(result value, call *ssa.CallCommon) {
	args := c.operands(call.Args)
	in := Instr{A: result.reg, Args: words(args...)}
	switch callee := call.Value.(type) {
	case *ssa.Builtin:
		c.builtin(callee.Name(), result, args)
		return
	case *ssa.Function:
		if lower := c.intrinsic(callee); lower != nil {
			lower(result, args)
			return
		}
		in.Op, in.Func = Call, c.funcOf(callee)
	default:
		target := c.value(callee)
		in.Op, in.B, args = CallValue, target.reg, append(args, target)
		if call.IsInvoke() {
			in.Op, in.More = Invoke, &More{Method: call.Method}
		}
	}
	c.emit(in, result, args...)
}

// thunk compiles the call of a go or defer statement as a function of its own,
// whose parameters are args: the operands that the statement evaluates.
func (c *compiler) thunk(call *ssa.CallCommon, goroutine bool) (thunk *compiler, args []value) {
	thunk = newCompiler(c.newFunc(nil), c.body.Name)
	thunk.pos, thunk.body.User, thunk.body.Wrapper = c.pos, c.body.User, true
	for _, operand := range append([]ssa.Value{call.Value}, call.Args...) {
		switch operand.(type) {
		case *ssa.Builtin, *ssa.Function, *ssa.Const, *ssa.Global:
		default:
			args = append(args, c.value(operand))
			thunk.values[operand] = thunk.registers(args[len(args)-1].t)
		}
	}
	if call.IsInvoke() { // the statement selects the method, which panics if the interface value is nil
		c.checkNil(c.value(call.Value).part(0, wordType))
	}
	thunk.body.Params = int32(len(thunk.kinds))
	if goroutine {
		thunk.emit(Instr{Op: Resume}, none)
	}
	if why := attempt(func() { thunk.call(thunk.temp(call.Signature().Results()), call) }); why != "" {
		thunk.refuse(why)
	}
	thunk.emit(Instr{Op: Return}, none)
	thunk.finish()
	thunk.body.Func.body.Store(thunk.body)
	return thunk, args
}

// deferHeader starts the record of a deferred call: the next record, and the function's ID.
var deferHeader = []Kind{Pointer, Int}

// deferCall compiles a defer statement. If a function has one in the body of a range over
// a function, all of its defer statements add to the list after the record from deferStack.
func (c *compiler) deferCall(in *ssa.Defer) {
	thunk, args := c.thunk(&in.Call, false)
	list := c.defers
	if in.DeferStack != nil {
		list = c.temp(types.Typ[types.UnsafePointer])
		c.load(list, c.value(in.DeferStack))
	}
	record := c.newShape(Record, slices.Concat(deferHeader, thunk.kinds[:thunk.body.Params]))
	push := Instr{Op: Defer, A: list.reg, Func: thunk.body.Func, Args: words(args...), Shape: record}
	c.emit(push, none, append(args, list)...)
	if in.DeferStack != nil {
		c.store(c.value(in.DeferStack), list)
	}
}

// deferStack starts the frame's list of deferred calls with a record that other frames can reach.
func (c *compiler) deferStack(result value) {
	c.op(Instr{Op: New, Shape: c.newShape(Record, deferHeader), K: 1}, result)
	if c.body.Defers >= 0 {
		c.move(c.defers.part(0, wordType), result)
	}
}

func (c *compiler) runDefers() (pc int32) {
	return c.emit(Instr{Op: RunDefer, A: c.defers.reg}, none, c.defers)
}

func (c *compiler) ret(in *ssa.Return) {
	fn := in.Parent()
	if !in.Pos().IsValid() && fn.Syntax() != nil {
		c.pos = fn.Syntax().End() - 1 // the closing brace
	}
	// go/ssa leaves out RunDefers if all defer statements are in the bodies of ranges over functions.
	// The block for a recovered panic then serves to read the results after the deferred calls.
	isRunDefers := func(instr ssa.Instruction) bool {
		_, ok := instr.(*ssa.RunDefers)
		return ok
	}
	if fn.Recover != nil && in.Block() != fn.Recover && !slices.ContainsFunc(in.Block().Instrs, isRunDefers) {
		c.runDefers()
		c.jump(Jump, fn.Recover)
		return
	}
	results := c.operands(in.Results)
	c.emit(Instr{Op: Return, Args: words(results...)}, none, results...)
}

func (c *compiler) builtin(name string, result value, args []value) {
	switch name {
	case "len", "cap":
		c.length(name == "cap", result, args[0])
	case "copy":
		from := c.elements(args[1])
		c.extreme(Lt, result, []value{lengthOf(args[0]), lengthOf(from)}, types.Typ[types.Int])
		c.copy(args[0].part(0, wordType), from.part(0, wordType), result, c.elemOf(args[0]))
	case "complex":
		c.move(result.part(0, wordType), args[0])
		c.move(result.part(1, wordType), args[1])
	case "real":
		c.move(result, args[0].part(0, wordType))
	case "imag":
		c.move(result, args[0].part(1, wordType))
	case "min":
		c.extreme(Lt, result, args, args[0].t.Go)
	case "max":
		c.extreme(Le, result, args, args[0].t.Go)
	case "clear":
		if args[0].t.Words[0] == SlicePtr {
			c.op(Instr{Op: ClearAll, Type: c.elemOf(args[0]), N: c.elemOf(args[0]).Size()}, none, args[0])
		} else {
			c.op(Instr{Op: MapClear}, none, args[0])
		}
	case "delete":
		c.op(Instr{Op: MapDelete, Shape: c.mapShape(Map, args[0].t.Go)}, none, args...)
	case "close":
		c.op(Instr{Op: CloseChan}, none, args[0])
	case "panic":
		c.op(Instr{Op: Panic}, none, args[0])
	case "recover":
		c.op(Instr{Op: Recover}, result)
	case "ssa:deferstack":
		c.deferStack(result)
	case "print", "println":
		// Printing changes nothing that a model can see.
	default:
		panic(refusal("the built-in function " + name + " on a type parameter"))
	}
}

func (c *compiler) append(result value, args []value, backing Backing) {
	if len(args) == 1 {
		c.move(result, args[0])
		return
	}
	more, elem := c.elements(args[1]), c.elemOf(args[0])
	grow := Instr{Op: Grow, Type: elem, Shape: c.shapeOf(Variable, nil, elem), N: int32(backing)}
	c.op(grow, result, args[0], lengthOf(more))
	end := c.op(Instr{Op: Offset, N: elem.Size()}, c.words(Pointer), result.part(0, wordType), lengthOf(args[0]))
	c.copy(end, more.part(0, wordType), lengthOf(more), elem)
}

func (c *compiler) length(capacity bool, result, x value) {
	switch t := x.t.Go.Underlying().(type) {
	case *types.Slice:
		if capacity {
			c.op(Instr{Op: SliceCap}, result, x)
		} else {
			c.move(result, lengthOf(x))
		}
	case *types.Basic:
		c.op(Instr{Op: StringLen}, result, x)
	case *types.Map:
		c.op(Instr{Op: MapLen, Shape: c.mapShape(Map, t)}, result, x)
	case *types.Chan:
		if capacity {
			c.op(Instr{Op: ChanCap}, result, x)
		} else {
			c.op(Instr{Op: ChanLen}, result, x)
		}
	case *types.Array:
		c.op(Instr{Op: Const, K: t.Len()}, result)
	case *types.Pointer:
		c.op(Instr{Op: Const, K: t.Elem().Underlying().(*types.Array).Len()}, result)
	}
}

// elements returns a slice, or a string's bytes as one.
func (c *compiler) elements(x value) value {
	if x.t.Words[0] == SlicePtr {
		return x
	}
	bytes := c.temp(types.NewSlice(types.Typ[types.Byte]))
	shape := c.shapeOf(Variable, nil, c.elemOf(bytes))
	return c.op(Instr{Op: Convert, Type: bytes.t, Shape: shape, N: int32(Exact), More: &More{From: x.t}}, bytes, x)
}

// extreme leaves in result the least (Lt) or the greatest (Le) of the values.
func (c *compiler) extreme(which Op, result value, values []value, t types.Type) {
	c.move(result, values[0])
	for _, v := range values[1:] {
		x, y := v, result
		if which == Le {
			x, y = y, x
		}
		if Is(t, types.IsFloat) {
			c.op(Instr{Op: FloatOp, K: map[Op]int64{Lt: FloatMin, Le: FloatMax}[which], N: floatBits(t)}, result, result, v)
			continue
		}
		less := integer(Lt, t)
		if Is(t, types.IsString) {
			less = Instr{Op: StringOp, K: lessToken}
		} else if IsUintptr(t) {
			less = Instr{Op: AddressOrder, K: int64(Lt)}
		}
		better := c.op(less, c.words(Int), x, y)
		c.emit(Instr{Op: JumpIf, A: better.reg, K: int64(c.here() + 1), N: c.here() + 2}, none, better)
		c.move(result, v)
	}
}

// copy moves count elements. Where other threads can see either side, each
// element is read and written in steps of its own.
func (c *compiler) copy(to, from, count value, elem *Type) {
	whole := c.here()
	c.op(Instr{Op: CopyAll, Type: elem, N: elem.Size()}, none, to, from, count)
	backward := c.op(Instr{Op: Backward}, c.words(Int), to, from)
	done := c.number(0)

	loop := c.here()
	more := c.op(Instr{Op: Lt, Signed: true}, c.words(Int), done, count)
	test := c.emit(Instr{Op: JumpIf, A: more.reg, K: int64(c.here() + 1)}, none, more)
	index := c.words(Int)
	c.move(index, done)
	c.op(Instr{Op: Add}, done, done, c.number(1))
	c.emit(Instr{Op: JumpIf, A: backward.reg, K: int64(c.here() + 1), N: c.here() + 2}, none, backward)
	c.op(Instr{Op: Sub}, index, count, done)
	element := c.registers(elem)
	c.load(element, c.op(Instr{Op: Offset, N: elem.Size()}, c.words(Pointer), from, index))
	c.store(c.op(Instr{Op: Offset, N: elem.Size()}, c.words(Pointer), to, index), element)
	c.emit(Instr{Op: Loop, K: int64(loop)}, none)

	c.body.Code[whole].K, c.body.Code[test].N = int64(c.here()), c.here()
}
