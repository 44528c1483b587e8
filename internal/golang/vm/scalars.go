package vm

// This file holds division, shifts, floats and strings.

import (
	"fmt"
	"go/token"
	"go/types"
	"math"
	"unicode/utf8"

	"github.com/linrefine/linrefine/internal/golang/code"
)

func (m *machine) scalarOp(in *code.Instr, r []uint64) stop {
	switch x := r[in.B]; in.Op {
	case code.Div, code.Rem:
		if r[in.C] == 0 {
			return m.runtimePanic("runtime error: integer divide by zero")
		}
		r[in.A] = wrap(in, divide(in, x, r[in.C]))
	case code.Shl, code.Shr:
		count := r[in.C]
		switch {
		case in.K == 1 && int64(count) < 0:
			return m.runtimePanic("runtime error: negative shift amount")
		case in.Op == code.Shl:
			r[in.A] = wrap(in, x<<count)
		case in.Signed:
			r[in.A] = uint64(int64(x) >> count)
		default:
			r[in.A] = x >> count
		}
	case code.FloatOp:
		r[in.A] = floatOp(in, math.Float64frombits(x), math.Float64frombits(r[in.C]))
	case code.ComplexOp:
		z := complexOp(token.Token(in.K), complexAt(r[in.B:]), complexAt(r[in.C:]))
		r[in.A], r[in.A+1] = floatWord(in.N, real(z)), floatWord(in.N, imag(z))
	case code.Convert:
		return m.convert(in, r)
	default:
		return m.stringOp(in, m.Program.StringAt(x), r)
	}
	return going
}

func divide(in *code.Instr, x, y uint64) uint64 {
	switch {
	case in.Signed && in.Op == code.Div:
		return uint64(int64(x) / int64(y))
	case in.Signed:
		return uint64(int64(x) % int64(y))
	case in.Op == code.Div:
		return x / y
	}
	return x % y
}

// floatWord rounds f to a float of so many bits. A word holds either kind as a float64.
func floatWord(bits int32, f float64) uint64 {
	if bits == 32 {
		f = float64(float32(f))
	}
	return math.Float64bits(f)
}

func floatOp(in *code.Instr, x, y float64) uint64 {
	switch in.K {
	case int64(token.LSS):
		return boolWord(x < y)
	case int64(token.LEQ):
		return boolWord(x <= y)
	case int64(token.ADD):
		x += y
	case int64(token.SUB):
		x -= y
	case int64(token.MUL):
		x *= y
	case int64(token.QUO):
		x /= y
	case code.FloatMin:
		x = min(x, y)
	case code.FloatMax:
		x = max(x, y)
	}
	return floatWord(in.N, x)
}

func complexAt(words []uint64) complex128 {
	return complex(math.Float64frombits(words[0]), math.Float64frombits(words[1]))
}

// complexOp serves complex64 too, which compiled Go also multiplies and divides in double precision.
func complexOp(op token.Token, x, y complex128) complex128 {
	switch op {
	case token.ADD:
		return x + y
	case token.SUB:
		return x - y
	case token.MUL:
		return x * y
	}
	return x / y
}

func (m *machine) stringOp(in *code.Instr, s string, r []uint64) stop {
	switch in.Op {
	case code.StringLen:
		r[in.A] = uint64(len(s))
	case code.StringAt:
		if r[in.C] >= uint64(len(s)) {
			return m.boundsPanic(in, badIndex, r[in.C], uint64(len(s)))
		}
		r[in.A] = uint64(s[r[in.C]])
	case code.Substring:
		low, high := r[in.C], r[in.D]
		if high > uint64(len(s)) {
			return m.boundsPanic(in, highOverLength, high, uint64(len(s)))
		}
		if low > high {
			return m.boundsPanic(in, lowOverHigh, low, high)
		}
		return m.makeString(&r[in.A], s[low:high])
	case code.NextRune:
		at := r[in.B+1]
		c, size := utf8.DecodeRuneInString(s[at:])
		r[in.A], r[in.A+1], r[in.A+2] = boolWord(size > 0), at, uint64(c)
		r[in.B+1] += uint64(size)
	case code.StringOp:
		switch other := m.Program.StringAt(r[in.C]); token.Token(in.K) {
		case token.LSS:
			r[in.A] = boolWord(s < other)
		case token.LEQ:
			r[in.A] = boolWord(s <= other)
		default:
			return m.makeString(&r[in.A], s+other)
		}
	}
	return going
}

// makeString interns s. Strings are never freed, so their bytes count as fuel.
func (m *machine) makeString(result *uint64, s string) stop {
	m.fuel -= len(s) / 16
	if len(s) > maxString || m.fuel < 0 {
		return m.exhausted(fmt.Sprintf("a string has grown to %d bytes; "+
			"the likely cause is a loop that adds to it for ever", len(s)))
	}
	*result = m.Program.Intern(s)
	return going
}

func (m *machine) convert(in *code.Instr, r []uint64) stop {
	from, to, x := in.More.From.Go, in.Type.Go, r[in.B]
	_, signed := code.Integer(from)
	switch {
	case code.Is(from, types.IsFloat) && code.Is(to, types.IsFloat):
		r[in.A] = floatWord(in.N, math.Float64frombits(x))
	case code.Is(from, types.IsFloat):
		if f := math.Float64frombits(x); f >= 1<<63 && !in.Signed {
			r[in.A] = wrap(in, uint64(f))
		} else {
			r[in.A] = wrap(in, uint64(int64(f)))
		}
	case code.Is(to, types.IsFloat) && in.N == 32 && signed: // going through float64 would round twice
		r[in.A] = floatWord(in.N, float64(float32(int64(x))))
	case code.Is(to, types.IsFloat) && in.N == 32:
		r[in.A] = floatWord(in.N, float64(float32(x)))
	case code.Is(to, types.IsFloat) && signed:
		r[in.A] = floatWord(in.N, float64(int64(x)))
	case code.Is(to, types.IsFloat):
		r[in.A] = floatWord(in.N, float64(x))
	case code.Is(from, types.IsInteger):
		if x > utf8.MaxRune {
			x = utf8.RuneError
		}
		return m.makeString(&r[in.A], string(rune(x)))
	case code.Is(from, types.IsString):
		return m.explode(in, m.Program.StringAt(x), r[in.A:])
	default:
		return m.implode(in, r)
	}
	return going
}

func holdsBytes(slice *code.Type) bool {
	shift, _ := code.Integer(slice.Elems[0])
	return shift == 56
}

// explode converts a string to a slice of bytes or runes.
func (m *machine) explode(in *code.Instr, s string, result []uint64) stop {
	m.scratch = m.scratch[:0]
	if holdsBytes(in.Type) {
		for i := range len(s) {
			m.scratch = append(m.scratch, uint64(s[i]))
		}
	} else {
		for _, c := range s {
			m.scratch = append(m.scratch, uint64(c))
		}
	}
	n := uint64(len(m.scratch))
	if s := m.newArray(result, in.Shape, n, conversionCapacities(code.Backing(in.N), n, in.Shape.Elem)); s != going {
		return s
	}
	copy(m.contents(result[0]), m.scratch)
	return going
}

// implode converts a slice of bytes or runes to a string.
func (m *machine) implode(in *code.Instr, r []uint64) stop {
	p, n := r[in.B], int32(r[in.B+1])
	if n > 0 {
		if s := m.read(in, p, n); s != going {
			return s
		}
	}
	var text []byte
	for _, c := range m.at(p, n) {
		if holdsBytes(in.More.From) {
			text = append(text, byte(c))
		} else {
			text = utf8.AppendRune(text, rune(c))
		}
	}
	return m.makeString(&r[in.A], string(text))
}
