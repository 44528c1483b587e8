package code

// This file compiles operators and conversions.

import (
	"go/token"
	"go/types"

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
		c.compare(in, Instr{Op: Equal, Type: x.t}, x, y)
	case equality && IsPointer(t) && !isZero(in.X) && !isZero(in.Y):
		c.compare(in, Instr{Op: SamePointer}, x, y)
	case IsUintptr(t) && (op == token.LSS || op == token.LEQ):
		c.op(Instr{Op: AddressOrder, K: int64(integerOps[op])}, result, x, y)
	case Is(t, types.IsComplex):
		c.op(Instr{Op: ComplexOp, K: int64(op), N: floatBits(t) / 2}, result, x, y)
	case Is(t, types.IsFloat):
		c.op(Instr{Op: FloatOp, K: int64(op), N: floatBits(t)}, result, x, y)
	case Is(t, types.IsString) && !equality:
		c.op(Instr{Op: StringOp, K: int64(op)}, result, x, y)
	default:
		instr := integer(integerOps[op], t)
		if IsUintptr(t) && !equality {
			c.opaque(instr.Op, x, y)
		}
		if _, signedCount := Integer(in.Y.Type()); signedCount {
			instr.K = 1
		}
		c.op(instr, result, x, y)
	}
}

// compare compiles == or != with an instruction that tests for equality.
func (c *compiler) compare(in *ssa.BinOp, test Instr, x, y value) {
	result := c.op(test, c.value(in), x, y)
	if in.Op == token.NEQ {
		c.op(Instr{Op: Not}, result, result)
	}
}

func (c *compiler) unary(in *ssa.UnOp) {
	if c.evaluation.Unread[in] {
		if lensOf(in.X) == nil {
			c.checkNil(c.value(in.X))
		}
		return
	}
	if in.Op == token.MUL {
		c.loadFrom(c.value(in), in.X)
		return
	}
	result, x := c.value(in), c.value(in.X)
	if IsUintptr(in.X.Type()) {
		c.opaque(Xor, x, x)
	}
	switch t := in.Type(); {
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

func (c *compiler) convert(in *ssa.Convert) {
	result, x, from, to := c.value(in), c.value(in.X), in.X.Type(), in.Type()
	if IsUintptr(from) && !IsUintptr(to) {
		c.opaque(Wrap, x, x)
	}
	switch {
	case Is(from, types.IsInteger) && Is(to, types.IsInteger):
		c.op(integer(Wrap, to), result, x)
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
			conversion.N = int32(c.conversionBacking(in))
		}
		c.op(conversion, result, x)
	}
}
