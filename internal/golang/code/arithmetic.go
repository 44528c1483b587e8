package code

// This file compiles operators and conversions.

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/source"
)

var integerOps = map[token.Token]Op{
	token.ADD: Add, token.SUB: Sub, token.MUL: Mul, token.QUO: Div, token.REM: Rem,
	token.AND: And, token.OR: Or, token.XOR: Xor, token.AND_NOT: AndNot, token.SHL: Shl, token.SHR: Shr,
	token.EQL: Eq, token.NEQ: Ne, token.LSS: Lt, token.LEQ: Le,
}

func integer(op Op, t types.Type) Instr {
	shift, signed := Integer(t)
	return Instr{Op: op, Shift: shift, Signed: signed}
}

func floatBits(t types.Type) int32 { return int32(8 * source.Sizes.Sizeof(types.Default(t))) }

func (c *compiler) binary(in *ssa.BinOp) {
	result, t := c.value(in), in.X.Type()
	if reducedRandom(in.X) == in {
		c.random(in, result)
		return
	}
	x, y, op := c.value(in.X), c.value(in.Y), in.Op
	switch op {
	case token.GTR:
		x, y, op = y, x, token.LSS
	case token.GEQ:
		x, y, op = y, x, token.LEQ
	}
	equality := op == token.EQL || op == token.NEQ
	_, isSlice := t.Underlying().(*types.Slice)
	_, isFunc := t.Underlying().(*types.Signature)
	switch {
	case equality && (isSlice || isFunc): // one side is nil
		c.op(Instr{Op: integerOps[op]}, result, x, y)
	case equality && (x.t.Size() != 1 || x.t.Words[0] == Float):
		if c.op(Instr{Op: Equal, Type: x.t}, result, x, y); op == token.NEQ {
			c.op(Instr{Op: Not}, result, result)
		}
	case Is(t, types.IsComplex):
		c.op(Instr{Op: ComplexOp, K: int64(op), N: floatBits(t) / 2}, result, x, y)
	case Is(t, types.IsFloat):
		c.op(Instr{Op: FloatOp, K: int64(op), N: floatBits(t)}, result, x, y)
	case Is(t, types.IsString) && !equality:
		c.op(Instr{Op: StringOp, K: int64(op)}, result, x, y)
	default:
		instr := integer(integerOps[op], t)
		if _, signedCount := Integer(in.Y.Type()); signedCount {
			instr.K = 1
		}
		c.op(instr, result, x, y)
	}
}

func (c *compiler) unary(in *ssa.UnOp) {
	if c.evaluation.Unread[in] {
		c.checkNil(c.value(in.X))
		return
	}
	result, x := c.value(in), c.value(in.X)
	switch t := in.Type(); {
	case in.Op == token.MUL:
		c.load(result, x)
	case in.Op == token.ARROW:
		c.receive(result, x)
	case in.Op == token.NOT:
		c.op(Instr{Op: Not}, result, x)
	case in.Op == token.XOR:
		c.op(integer(Xor, t), result, x, c.number(-1))
	case Is(t, types.IsFloat|types.IsComplex):
		for i := range x.t.Size() { // flip the sign of each part
			c.op(Instr{Op: Xor}, result.part(i, wordType), x.part(i, wordType), c.number(-1<<63))
		}
	default:
		c.op(integer(Sub, t), result, c.number(0), x)
	}
}

func isUnsafePointer(t types.Type) bool { return t.Underlying() == types.Typ[types.UnsafePointer] }

func (c *compiler) convert(in *ssa.Convert) {
	if reducedRandom(in) != nil {
		return
	}
	result, x, from, to := c.value(in), c.value(in.X), in.X.Type(), in.Type()
	switch {
	case Is(from, types.IsInteger) && Is(to, types.IsInteger):
		c.op(integer(Wrap, to), result, x)
	case isUnsafePointer(from) && Is(to, types.IsInteger), Is(from, types.IsInteger) && isUnsafePointer(to):
		panic(refusal("a conversion between a pointer and a uintptr (objects have no addresses here)"))
	case isUnsafePointer(to):
		c.move(result, x)
	case isUnsafePointer(from):
		c.op(Instr{Op: Cast, Type: c.typeOf(pointee(to))}, result, x)
	case Is(to, types.IsComplex):
		double := c.typeOf(types.Typ[types.Float64])
		for i := range int32(2) {
			round := Instr{Op: Convert, Type: double, More: &More{From: double}, N: floatBits(to) / 2}
			c.op(round, result.part(i, double), x.part(i, double))
		}
	default:
		conversion := integer(Convert, to)
		conversion.Type, conversion.More = result.t, &More{From: x.t}
		if Is(to, types.IsFloat) {
			conversion.N = floatBits(to)
		}
		if result.t.Words[0] == SlicePtr {
			conversion.Shape = c.shapeOf(Variable, nil, c.elemOf(result))
			conversion.N = int32(conversionBacking(in))
		}
		c.op(conversion, result, x)
	}
}

// reducedRandom returns the operation that cuts v down to a few values, if v is
// a wide random number, perhaps converted, whose only use that is.
func reducedRandom(v ssa.Value) *ssa.BinOp {
	origin := v
	for {
		conversion, ok := origin.(*ssa.Convert)
		if !ok {
			break
		}
		origin = conversion.X
	}
	call, ok := origin.(*ssa.Call)
	if !ok || call.Call.StaticCallee() == nil {
		return nil
	}
	path, _, name := source.Name(call.Call.StaticCallee())
	wide := []string{"Int", "Int31", "Int32", "Int63", "Int64", "Uint", "Uint32", "Uint64", "Float32", "Float64", "fastrand", "cheaprand"}
	linked := path != "" && strings.HasPrefix(name, "runtime_") && len(call.Call.StaticCallee().Blocks) == 0
	if !(strings.HasPrefix(path, "math/rand") || linked) || !slices.Contains(wide, strings.TrimPrefix(name, "runtime_")) {
		return nil
	}
	for current := ssa.Value(call); ; {
		uses := slices.DeleteFunc(slices.Clone(*current.Referrers()), func(i ssa.Instruction) bool { _, debug := i.(*ssa.DebugRef); return debug })
		if len(uses) != 1 || uses[0].Block() != call.Block() {
			return nil
		}
		switch use := uses[0].(type) {
		case *ssa.Convert:
			if !keepsSign(current.Type(), use.Type()) {
				return nil
			}
			current = use
		case *ssa.BinOp:
			_, constant := use.Y.(*ssa.Const)
			ordering := use.Op == token.LSS || use.Op == token.LEQ || use.Op == token.GTR || use.Op == token.GEQ
			if use.X == current && (use.Op == token.REM || use.Op == token.AND || ordering && constant) {
				return use
			}
			return nil
		default:
			return nil
		}
	}
}

// keepsSign reports whether converting a non-negative integer cannot make it negative.
func keepsSign(from, to types.Type) bool {
	fromShift, fromSigned := Integer(from)
	toShift, toSigned := Integer(to)
	return Is(from, types.IsInteger) && Is(to, types.IsInteger) && (!toSigned || toShift < fromShift || toShift == fromShift && fromSigned)
}

// random compiles an operation on a wide random number as a choice of its result.
func (c *compiler) random(in *ssa.BinOp, result value) {
	switch y := c.value(in.Y); in.Op {
	case token.REM:
		c.op(Instr{Op: Choose}, result, y)
	case token.AND:
		c.op(Instr{Op: Choose}, result, c.op(Instr{Op: Add}, c.words(Int), y, c.number(1)))
		c.op(Instr{Op: And}, result, result, y)
	default:
		c.op(Instr{Op: Choose}, result, c.number(2))
	}
}
