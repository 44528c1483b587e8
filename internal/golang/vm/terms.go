package vm

// This file computes with the registers of a lookahead.

import (
	"go/token"
	"go/types"
	"math"
	"math/bits"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// A term is what a register holds for the values of a cell.
//
// Invariant: as the random number goes through the cell, the word goes from first
// to last without turning back, and its top bit stays the same. So it is monotonic
// as a signed number, an unsigned one and a float, and is constant if the ends agree.
type term struct {
	first, last uint64
	dense       bool // it takes every word in between, at an even pace
}

func fixed(word uint64) term { return term{first: word, last: word} }

func (t term) varies() bool      { return t.first != t.last }
func (t term) changesSign() bool { return int64(t.first^t.last) < 0 }
func (t term) low() uint64       { return min(t.first, t.last) }
func (t term) high() uint64      { return max(t.first, t.last) }
func (t term) span() uint64      { return t.high() - t.low() }

// compute runs an instruction on numbers: at each end of the cell, and then it
// checks that the result keeps the invariant in between.
func (a *lookahead) compute(in *code.Instr, r []term) progress {
	x, y, known := a.operands(in, r)
	if !known {
		return arrived
	}
	first, firstOK := a.apply(in, r, x.first, y.first)
	last, lastOK := a.apply(in, r, x.last, y.last)
	result := term{first: first, last: last}
	switch {
	case firstOK != lastOK:
		return undecided
	case !firstOK:
		return arrived
	case x.varies() && y.varies():
		return tangled
	case x.varies() || y.varies():
		if p := a.check(in, x, y, &result); p != advanced {
			return p
		}
		if result.changesSign() {
			return undecided
		}
	}
	r[in.A] = result
	return advanced
}

// onUintptrs runs an instruction that is only special for addresses.
func (a *lookahead) onUintptrs(in *code.Instr, r []term) progress {
	switch {
	case code.IsAddress(r[in.B].first) || code.IsAddress(r[in.C].first):
		return arrived
	case in.Op == code.Opaque:
		return advanced
	}
	return a.compute(&code.Instr{Op: code.Op(in.K), A: in.A, B: in.B, C: in.C}, r)
}

// operands returns those of an instruction that a lookahead can compute. One that it lacks is 0.
func (a *lookahead) operands(in *code.Instr, r []term) (x, y term, known bool) {
	switch in.Op {
	case code.Add, code.Sub, code.Mul, code.Div, code.Rem, code.And, code.Or, code.Xor, code.AndNot, code.Shl, code.Shr,
		code.Eq, code.Ne, code.Lt, code.Le, code.FloatOp, code.StringAt:
		return r[in.B], r[in.C], true
	case code.Wrap, code.Not, code.StringLen:
		return r[in.B], term{}, true
	case code.Convert:
		const real = types.IsInteger | types.IsFloat
		return r[in.B], term{}, code.Is(in.More.From.Go, real) && code.Is(in.Type.Go, real)
	case code.Equal:
		return r[in.B], r[in.C], code.Is(in.Type.Go, types.IsFloat)
	case code.Inspect:
		switch code.Question(in.K) {
		case code.AskHighProduct:
			return r[in.Args[0]], r[in.Args[1]], true
		case code.AskMath:
			return r[in.Args[1]], term{}, risingMath[a.m.Program.StringAt(r[in.Args[0]].first)] != nil
		}
	}
	return term{}, term{}, false
}

// apply returns the result of an instruction for two words, unless it would panic.
func (a *lookahead) apply(in *code.Instr, r []term, x, y uint64) (result uint64, ok bool) {
	switch in.Op {
	case code.Add:
		return wrap(in, x+y), true
	case code.Sub:
		return wrap(in, x-y), true
	case code.Mul:
		return wrap(in, x*y), true
	case code.And:
		return x & y, true
	case code.Or:
		return x | y, true
	case code.Xor:
		return wrap(in, x^y), true
	case code.AndNot:
		return x &^ y, true
	case code.Wrap:
		return wrap(in, x), true
	case code.Not:
		return x ^ 1, true
	case code.Eq, code.Ne:
		return boolWord(x == y == (in.Op == code.Eq)), true
	case code.Equal:
		return boolWord(math.Float64frombits(x) == math.Float64frombits(y)), true
	case code.Lt:
		return boolWord(less(in.Signed, x, y)), true
	case code.Le:
		return boolWord(!less(in.Signed, y, x)), true
	case code.Inspect:
		if code.Question(in.K) == code.AskMath {
			return callMath(a.m.Program.StringAt(r[in.Args[0]].first), x, 0), true
		}
		result, _ = bits.Mul64(x, y)
		return result, true
	}
	divides, shifts := in.Op == code.Div || in.Op == code.Rem, in.Op == code.Shl || in.Op == code.Shr
	if divides && y == 0 || shifts && in.K == 1 && int64(y) < 0 ||
		in.Op == code.StringAt && y >= uint64(len(a.m.Program.StringAt(x))) {
		return 0, false
	}
	moved, words := *in, []uint64{0, x, y}
	moved.A, moved.B, moved.C = 0, 1, 2
	a.m.execute(&moved, words) // which can now neither panic nor stop
	return words[0], true
}

// check decides whether result keeps the invariant, where just one of x and y varies.
func (a *lookahead) check(in *code.Instr, x, y term, result *term) progress {
	v, k := x, y.first // the varying operand, and the other
	if y.varies() {
		v, k = y, x.first
	}
	switch in.Op {
	case code.Eq, code.Ne, code.Equal, code.Lt, code.Le:
		return compare(in, v, k, *result)
	case code.FloatOp, code.Convert, code.Inspect:
		return checkRising(in, v, *result)
	case code.Add, code.Sub, code.Wrap:
		return a.checkScaled(in, v, 1, in.Op == code.Sub && y.varies(), result)
	case code.Mul:
		if int64(k) < 0 {
			return a.checkScaled(in, v, -k, true, result)
		}
		return a.checkScaled(in, v, k, false, result)
	case code.And:
		return a.checkMasked(v, k, result)
	case code.Or, code.Xor:
		if k<<(64-bits.Len64(v.first^v.last)) != 0 { // it changes bits that vary
			return tangled
		}
		result.dense = v.dense
		return advanced
	}
	if y.varies() { // a divisor, a count or an index
		return tangled
	}
	switch in.Op {
	case code.Shl:
		if k >= 64 {
			return advanced
		}
		return a.checkScaled(in, v, 1<<k, false, result)
	case code.Shr, code.Div:
		result.dense = v.dense
		return advanced
	case code.AndNot:
		return a.checkMasked(v, ^k, result)
	case code.Rem:
		period := k
		if in.Signed && int64(k) < 0 {
			period = -k
		}
		if result.span() != v.span() || result.first < result.last != (v.first < v.last) {
			return a.periodic(v, period)
		}
		result.dense = v.dense
		return advanced
	}
	return tangled
}

// compare lets a comparison go on only if it comes out the same for the whole cell.
func compare(in *code.Instr, v term, k uint64, result term) progress {
	equality := in.Op != code.Lt && in.Op != code.Le
	if result.varies() || equality && v.low() <= k && k <= v.high() {
		return undecided
	}
	return advanced
}

// checkRising is check for the operations that are monotonic wherever they give a number.
func checkRising(in *code.Instr, v, result term) progress {
	switch {
	case in.Op == code.Inspect && code.Question(in.K) == code.AskHighProduct:
	case in.Op == code.FloatOp && (in.K == int64(token.LSS) || in.K == int64(token.LEQ)):
		if result.varies() {
			return undecided
		}
	case in.Op == code.Convert && code.Is(in.Type.Go, types.IsInteger):
		for _, end := range [][2]uint64{{v.first, result.first}, {v.last, result.last}} {
			if float64(int64(end[1])) != math.Trunc(math.Float64frombits(end[0])) { // it does not fit
				return undecided
			}
		}
	case isNaN(result.first) || isNaN(result.last):
		return undecided
	}
	return advanced
}

// checkScaled is check for an operation that multiplies v by a factor, or by its
// negative, and adds a constant. That is monotonic unless it wraps round.
func (a *lookahead) checkScaled(in *code.Instr, v term, factor uint64, negative bool, result *term) progress {
	carry, distance := bits.Mul64(v.span(), factor)
	rises := v.first < v.last != negative
	if carry == 0 && distance == result.span() && (distance == 0 || result.first < result.last == rises) {
		result.dense = v.dense && factor == 1
		return advanced
	}
	size := 64 - in.Shift // of the result's type
	if factor == 1 && size < 64 {
		return a.periodic(v, 1<<size)
	}
	if carry>>size != 0 || carry<<in.Shift|distance>>size >= maxChoice { // the number of times that it wraps
		return tangled
	}
	return undecided
}

func (a *lookahead) checkMasked(v term, mask uint64, result *term) progress {
	varying := uint64(1)<<bits.Len64(v.first^v.last) - 1
	kept, dropped := mask&varying, varying&^mask
	switch {
	case kept == 0:
	case dropped < kept&-kept: // it drops only bits below all that it keeps
		result.dense = v.dense && dropped == 0
	default:
		return a.periodic(v, 1<<bits.Len64(kept))
	}
	return advanced
}

// maxPeriods is the most that a cell is divided into, one by one.
const maxPeriods = 64

// periodic deals with an operation whose result repeats as v grows by the period.
func (a *lookahead) periodic(v term, period uint64) progress {
	if period > v.span() {
		return undecided
	}
	a.periods = v.span() / (period + 2) // each part then spans a period, however it is rounded
	switch {
	case a.periods >= 2 && v.dense && a.onlyResultVaries():
		return repeats
	case a.periods > maxPeriods:
		return tangled
	}
	return undecided
}

func isNaN(word uint64) bool { return math.IsNaN(math.Float64frombits(word)) }
