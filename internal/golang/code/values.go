package code

// This file compiles SSA instructions other than calls and arithmetic.

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"math"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// value returns the registers of v. A constant is loaded anew for each use, so
// that it is not live in between. A part of a value shares that value's registers.
func (c *compiler) value(v ssa.Value) value {
	if known, ok := c.values[v]; ok {
		return known
	}
	if c.isAddress(v) {
		return c.pin(v)
	}
	switch v := v.(type) {
	case *ssa.Const:
		return c.constant(v)
	case *ssa.Function:
		fn := c.temp(v.Signature)
		c.op(Instr{Op: Zero, N: 2}, fn)
		c.emit(Instr{Op: Const, A: fn.reg, K: int64(c.funcOf(v).ID), Func: c.funcOf(v)}, none)
		return fn
	case *ssa.Global:
		v = c.Source.Variable(v)
		if sizeOf(pointee(v.Type())) == 0 {
			return c.op(Instr{Op: Const, K: ZeroBase}, c.temp(v.Type()))
		}
		shape, count := c.variableShape(pointee(v.Type()))
		return c.op(Instr{Op: Global, Shape: shape, K: count, More: &More{Global: v}}, c.temp(v.Type()))
	case *ssa.Extract:
		tuple := c.value(v.Tuple)
		return tuple.part(tuple.t.Offsets[v.Index], c.typeOf(v.Type()))
	case *ssa.Field:
		whole := c.value(v.X)
		return whole.part(whole.t.Offsets[v.Field], c.typeOf(v.Type()))
	case *ssa.ChangeType:
		return c.value(v.X).part(0, c.typeOf(v.Type()))
	case *ssa.ChangeInterface:
		return c.value(v.X).part(0, c.typeOf(v.Type()))
	case *ssa.Range:
		if Is(v.X.Type(), types.IsString) {
			c.values[v] = c.words(String, Int)
		} else {
			c.values[v] = c.words(Pointer, Pointer)
		}
	case *ssa.Next:
		c.values[v] = c.temp(nextType(v))
	default:
		c.values[v] = c.temp(v.Type())
	}
	return c.values[v]
}

// nextType is the result of a Next, with the components that the loop ignores too.
func nextType(next *ssa.Next) *types.Tuple {
	key, elem := types.Type(types.Typ[types.Int]), types.Type(types.Typ[types.Rune])
	if m, ok := next.Iter.(*ssa.Range).X.Type().Underlying().(*types.Map); ok {
		key, elem = m.Key(), m.Elem()
	}
	field := func(t types.Type) *types.Var { return types.NewParam(token.NoPos, nil, "", t) }
	return types.NewTuple(field(types.Typ[types.Bool]), field(key), field(elem))
}

func pointee(t types.Type) types.Type { return t.Underlying().(*types.Pointer).Elem() }

func (c *compiler) constant(k *ssa.Const) value {
	v := c.temp(k.Type())
	if k.Value == nil {
		return c.op(Instr{Op: Zero, N: v.t.Size()}, v)
	}
	if Is(k.Type(), types.IsComplex) {
		part := types.Typ[types.Float64]
		if floatBits(k.Type()) == 64 {
			part = types.Typ[types.Float32]
		}
		for i, number := range []constant.Value{constant.Real(k.Value), constant.Imag(k.Value)} {
			word, _ := Word(number, part, c.intern)
			c.op(Instr{Op: Const, K: int64(word)}, v.part(int32(i), wordType))
		}
		return v
	}
	word, _ := Word(k.Value, k.Type(), c.intern)
	return c.op(Instr{Op: Const, K: int64(word)}, v)
}

// Word returns the word for a constant as a value of the basic type t, and
// whether t can hold it.
func Word(k constant.Value, t types.Type, intern func(string) uint64) (word uint64, ok bool) {
	switch {
	case Is(t, types.IsBoolean) && k.Kind() == constant.Bool:
		if constant.BoolVal(k) {
			word = 1
		}
		return word, true
	case Is(t, types.IsString) && k.Kind() == constant.String:
		return intern(constant.StringVal(k)), true
	case Is(t, types.IsFloat) && constant.ToFloat(k).Kind() == constant.Float:
		f, _ := constant.Float64Val(k)
		if floatBits(t) == 32 {
			single, _ := constant.Float32Val(k)
			f = float64(single)
		}
		return math.Float64bits(f), true
	case Is(t, types.IsInteger) && constant.ToInt(k).Kind() == constant.Int:
		shift, signed := Integer(t)
		if signed {
			n, exact := constant.Int64Val(constant.ToInt(k))
			return uint64(n), exact && n<<shift>>shift == n
		}
		n, exact := constant.Uint64Val(constant.ToInt(k))
		return n, exact && n<<shift>>shift == n
	}
	return 0, false
}

func (c *compiler) instruction(instr ssa.Instruction) {
	if c.unsafeInstruction(instr) {
		return
	}
	switch in := instr.(type) {
	case *ssa.Phi:
		c.name(in.Comment, c.value(in), false)
	case *ssa.DebugRef:
		c.debugRef(in)
	case *ssa.Extract, *ssa.Field, *ssa.ChangeType, *ssa.ChangeInterface:
	case *ssa.Jump:
		c.edge(in.Block(), 0)
	case *ssa.If:
		c.branch(in)
	case *ssa.Return:
		c.ret(in)
	case *ssa.Panic:
		c.op(Instr{Op: Panic}, none, c.value(in.X))
	case *ssa.RunDefers:
		if c.body.Defers >= 0 {
			c.runDefers()
		}
	case *ssa.Call:
		c.callInstruction(in)
	case *ssa.Go:
		thunk, args := c.thunk(&in.Call, true)
		c.emit(Instr{Op: Go, Func: thunk.body.Func, Args: words(args...)}, none, args...)
	case *ssa.Defer:
		c.deferCall(in)
	case *ssa.BinOp:
		c.binary(in)
	case *ssa.UnOp:
		c.unary(in)
	case *ssa.Convert:
		c.convert(in)
	case *ssa.Store:
		c.store(c.value(in.Addr), c.stored(in))
	case *ssa.Send:
		c.communicate(c.words(Int, Int), false, []value{c.value(in.Chan)}, []value{c.value(in.X)}, []bool{true})
	case *ssa.MapUpdate:
		update := Instr{Op: MapUpdate, Shape: c.mapShape(Map, in.Map.Type())}
		c.op(update, none, c.value(in.Map), c.value(in.Key), c.value(in.Value))
	case ssa.Value:
		c.expression(in, c.value(in))
	default:
		panic(refusal(fmt.Sprintf("the construct %q", instr)))
	}
}

func (c *compiler) operands(list []ssa.Value) []value {
	values := make([]value, len(list))
	for i, v := range list {
		values[i] = c.value(v)
	}
	return values
}

// debugRef names the registers of a local variable.
func (c *compiler) debugRef(ref *ssa.DebugRef) {
	variable, ok := ref.Object().(*types.Var)
	_, computed := ref.X.(ssa.Instruction)
	if ok && computed && !variable.IsField() && variable.Parent() != variable.Pkg().Scope() {
		attempt(func() {
			mark := c.here()
			v := c.value(ref.X)
			if c.here() == mark { // else it is a constant under another type
				c.name(variable.Name(), v, ref.IsAddr)
			}
		})
	}
}

func (c *compiler) expression(expr ssa.Value, result value) {
	switch in := expr.(type) {
	case *ssa.Alloc:
		if in.Comment == "makeslice" {
			return // see slice
		}
		if sizeOf(pointee(in.Type())) == 0 {
			c.op(Instr{Op: Const, K: ZeroBase}, result)
			return
		}
		shape, count := c.variableShape(pointee(in.Type()))
		c.op(Instr{Op: New, Shape: shape, K: count}, result)
	case *ssa.FieldAddr:
		// Only an initializer of a blank field takes the address of padding.
		offset := c.typeOf(pointee(in.X.Type())).Offsets[in.Field]
		if offset < 0 {
			shape, count := c.variableShape(pointee(in.Type()))
			c.op(Instr{Op: New, Shape: shape, K: count}, result)
			return
		}
		c.op(Instr{Op: Field, K: int64(offset)}, result, c.value(in.X))
	case *ssa.IndexAddr:
		s := c.asSlice(in.X)
		index := Instr{Op: Index, Signed: isSigned(in.Index), N: c.typeOf(pointee(in.Type())).Size()}
		if isKept(in) {
			index.K = 1
		}
		c.op(index, result, s.part(0, wordType), c.value(in.Index), lengthOf(s))
	case *ssa.Index:
		if array, ok := in.X.Type().Underlying().(*types.Array); ok {
			pick := Instr{Op: Pick, Signed: isSigned(in.Index), N: result.t.Size(), K: array.Len()}
			c.op(pick, result, c.value(in.X), c.value(in.Index))
		} else {
			c.op(Instr{Op: StringAt, Signed: isSigned(in.Index)}, result, c.value(in.X), c.value(in.Index))
		}
	case *ssa.Lookup:
		shape := c.mapShape(Map, in.X.Type())
		found := c.words(append(slices.Clip(shape.Elem.Words), Int)...)
		c.op(Instr{Op: MapLookup, Shape: shape}, found, c.value(in.X), c.value(in.Index))
		c.move(result, found)
	case *ssa.Slice:
		c.slice(in, result)
	case *ssa.SliceToArrayPointer:
		s, n := c.value(in.X), c.number(pointee(in.Type()).Underlying().(*types.Array).Len())
		c.keptArray(s)
		c.move(result, c.reslice(Instr{K: int64(ToArray)}, s, c.number(0), n, lengthOf(s)))
	case *ssa.MakeSlice:
		c.makeSlice(result, c.value(in.Len), c.value(in.Cap))
	case *ssa.MakeMap:
		c.op(Instr{Op: MakeMap, Shape: c.mapShape(Map, in.Type())}, result)
	case *ssa.MakeChan:
		c.makeChan(result, c.value(in.Size), ChanOpen)
	case *ssa.MakeClosure:
		c.closure(in, result)
	case *ssa.MakeInterface:
		c.op(Instr{Op: MakeInterface, Type: c.tagged(in.X.Type())}, result, c.value(in.X))
	case *ssa.TypeAssert:
		c.assert(in, result)
	case *ssa.Range:
		if x := c.value(in.X); Is(in.X.Type(), types.IsString) {
			c.op(Instr{Op: Zero, N: 2}, result)
			c.emit(Instr{Op: Move, A: result.reg, B: x.reg, N: 1}, none, x)
		} else {
			c.op(Instr{Op: MapRange, Shape: c.mapShape(Iterator, in.X.Type())}, result, x)
			c.body.Iterators = append(c.body.Iterators, result.reg)
		}
	case *ssa.Next:
		if in.IsString {
			c.op(Instr{Op: NextRune}, result, c.value(in.Iter))
		} else {
			c.op(Instr{Op: MapNext, Shape: c.mapShape(Map, in.Iter.(*ssa.Range).X.Type())}, result, c.value(in.Iter))
		}
	case *ssa.Select:
		c.selection(in, result)
	default:
		panic(refusal(fmt.Sprintf("the construct %q", expr)))
	}
}

func (c *compiler) assert(in *ssa.TypeAssert, result value) {
	name := types.TypeString(in.AssertedType, nil)
	if name == "*runtime.TypeAssertionError" || name == "*runtime.PanicNilError" {
		panic(refusal("a test for " + name + " (every run-time panic has one type here; test for runtime.Error)"))
	}
	assertion := Instr{Op: Assert, Type: c.typeOf(in.AssertedType), More: &More{From: c.typeOf(in.X.Type())}}
	if !types.IsInterface(in.AssertedType) {
		c.tagged(in.AssertedType)
	}
	if in.CommaOk {
		assertion.K = 1
	}
	c.op(assertion, result, c.value(in.X))
}

// isSigned reports whether an index is there, and has a type that can be negative.
func isSigned(index ssa.Value) bool { return index != nil && !Is(index.Type(), types.IsUnsigned) }

// move copies as many words as dst has.
func (c *compiler) move(dst, src value) { c.op(Instr{Op: Move, N: dst.t.Size()}, dst, src) }

var wordType = &Type{Words: []Kind{Int}}

func lengthOf(slice value) value   { return slice.part(1, wordType) }
func capacityOf(slice value) value { return slice.part(2, wordType) }

func (c *compiler) elemOf(slice value) *Type { return c.typeOf(slice.t.Elems[0]) }

func (c *compiler) mapShape(role Role, t types.Type) *Shape {
	m := t.Underlying().(*types.Map)
	return c.shapeOf(role, c.typeOf(m.Key()), c.typeOf(m.Elem()))
}

// asSlice returns a slice, or the whole of the array that x points to as one.
func (c *compiler) asSlice(x ssa.Value) value {
	pointer, ok := x.Type().Underlying().(*types.Pointer)
	if !ok {
		return c.value(x)
	}
	array := pointer.Elem().Underlying().(*types.Array)
	s := c.op(Instr{Op: Field}, c.temp(types.NewSlice(array.Elem())), c.value(x))
	c.emit(Instr{Op: Const, A: s.reg + 1, K: array.Len()}, none)
	c.emit(Instr{Op: Const, A: s.reg + 2, K: array.Len()}, none)
	return s
}

func (c *compiler) makeSlice(result, length, capacity value) {
	c.op(Instr{Op: MakeSlice, Shape: c.shapeOf(Variable, nil, c.elemOf(result))}, result, length, capacity)
}

func (c *compiler) slice(in *ssa.Slice, result value) {
	// go/ssa turns a make with a constant capacity into a slice of a new array, which would panic in other words.
	if array, ok := in.X.(*ssa.Alloc); ok && array.Comment == "makeslice" {
		c.makeSlice(result, c.value(in.High), c.number(pointee(array.Type()).Underlying().(*types.Array).Len()))
		return
	}
	bound := func(v ssa.Value, otherwise func() value) value {
		if v == nil {
			return otherwise()
		}
		return c.value(v)
	}
	signed := isSigned(in.Low) || isSigned(in.High) || isSigned(in.Max)
	low := bound(in.Low, func() value { return c.number(0) })
	if Is(in.X.Type(), types.IsString) {
		s := c.value(in.X)
		high := bound(in.High, func() value { return c.op(Instr{Op: StringLen}, c.words(Int), s) })
		c.op(Instr{Op: Substring, Signed: signed}, result, s, low, high)
		return
	}
	s := c.asSlice(in.X)
	high := bound(in.High, func() value { return lengthOf(s) })
	limit := bound(in.Max, func() value { return capacityOf(s) })
	var form SliceForm
	if in.Max != nil {
		form |= WithMax
	}
	if _, array := in.X.Type().Underlying().(*types.Pointer); array {
		form |= OfArray
	}
	c.move(result, c.reslice(Instr{K: int64(form), Signed: signed}, s, low, high, limit))
}

// reslice completes and emits a Slice, of which in has K and Signed.
func (c *compiler) reslice(in Instr, s, low, high, limit value) value {
	result := c.registers(s.t)
	in.Op, in.A, in.B = Slice, result.reg, s.reg
	in.Args, in.N = words(low, high, limit), c.elemOf(s).Size()
	c.emit(in, result, s, low, high, limit)
	return result
}

func (c *compiler) checkNil(pointer value) { c.op(Instr{Op: Field}, c.words(Pointer), pointer) }

// load reads a value, in one access for each of its leaves.
func (c *compiler) load(result, address value) {
	if result.t.Size() == 0 {
		c.checkNil(address)
	}
	offset := int32(0)
	for _, size := range result.t.Leaves {
		leaf := result.part(offset, &Type{Words: result.t.Words[offset:][:size]})
		c.op(Instr{Op: Load, N: size, K: int64(offset), Type: result.t}, leaf, address)
		offset += size
	}
}

func (c *compiler) store(address, v value) {
	if v.t.Size() == 0 {
		c.checkNil(address)
	}
	offset := int32(0)
	for _, size := range v.t.Leaves {
		leaf := v.part(offset, &Type{Words: v.t.Words[offset:][:size]})
		c.emit(Instr{Op: Store, A: address.reg, B: leaf.reg, N: size, K: int64(offset), Type: v.t}, none, address, leaf)
		offset += size
	}
}

// closure makes a function value, whose captured variables are copied to a record.
func (c *compiler) closure(in *ssa.MakeClosure, result value) {
	bindings := c.operands(in.Bindings)
	captured := &Type{}
	for _, b := range bindings {
		captured.extend(b.t)
	}
	record := c.op(Instr{Op: New, Shape: c.newShape(Record, captured.Words), K: 1}, c.words(Pointer))
	offset := int32(0)
	for _, b := range bindings {
		c.emit(Instr{Op: Store, A: record.reg, B: b.reg, N: b.t.Size(), K: int64(offset), Type: b.t}, none, record, b)
		offset += b.t.Size()
	}
	fn := c.funcOf(in.Fn.(*ssa.Function))
	c.op(Instr{Op: Const, K: int64(fn.ID), Func: fn}, result)
	c.emit(Instr{Op: Move, A: result.reg + 1, B: record.reg, N: 1}, none, record)
}
