package vm

// This file answers what the stand-ins ask of the machine through package prim,
// which says what each question means. reflection.go, random.go and hashing.go
// answer those on their subjects.

import (
	"fmt"
	"go/types"
	"math"
	"math/bits"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// inspect runs an Inspect instruction. The operands are the words of the
// function's arguments, and the result has room for those of its results.
//
// A question that is a step must change nothing until m.read or m.modify has let
// it go on, because it is asked again in the next move.
func (m *machine) inspect(in *code.Instr, r []uint64) stop {
	var room [6]uint64
	args, result := gather(room[:0], in.Args, r), r[in.A:]
	text := func(i int) string { return m.Program.StringAt(args[i]) }
	switch code.Question(in.K) {
	case code.AskSameType:
		result[0] = boolWord(args[0] == args[2])
	case code.AskComparable:
		result[0] = boolWord(m.Program.TypeAt(args[0]).Comparable)
	case code.AskAssign:
		return m.assign(in, args[:2], args[2:], &result[0])
	case code.AskRefuse:
		return m.refuse(text(0))
	case code.AskNote:
		m.notes.add(text(0))
	case code.AskPinned:
		result[0] = uint64(m.t.processor)
	case code.AskPin:
		m.t.processor = uint8(args[0])
	case code.AskFormat:
		return m.makeString(&result[0], m.formatBasic(text(0), m.Program.TypeAt(args[1]).Go, args[2]))
	case code.AskIndex:
		result[0] = uint64(strings.Index(text(0), text(1)))
	case code.AskClockRole:
		result[0] = m.clockRole()
	case code.AskMath:
		result[0] = callMath(text(0), args[1], args[2])

	case code.AskDraw:
		return m.draw(in, args[0], args[1], &result[0])
	case code.AskSeed:
		return m.drawSeed(in, args[0], &result[0])
	case code.AskHash:
		return m.hash(in, args[0], args[1], args[2:], &result[0])
	case code.AskSeeded:
		result[0] = m.draws.seeded(int64(args[0]), int(args[1]))
	case code.AskPCG:
		result[0], result[1], result[2] = stepPCG(args[0], args[1])
	case code.AskHighProduct:
		result[0], _ = bits.Mul64(args[0], args[1])

	default:
		return m.reflect(in, args, result)
	}
	return going
}

// assign stores an interface value in what target points to, if its dynamic type allows that.
func (m *machine) assign(in *code.Instr, target, value []uint64, ok *uint64) stop {
	var pointer *types.Pointer
	if target[0] != 0 {
		pointer, _ = m.Program.TypeAt(target[0]).Go.Underlying().(*types.Pointer)
	}
	if pointer == nil || target[1] == 0 {
		return m.runtimePanic("errors: target must be a non-nil pointer")
	}
	t := m.layout(pointer.Elem())
	words := make([]uint64, t.Size())
	if !m.assert(words, t, value) {
		*ok = 0
		return going
	}
	if s := m.writeVariable(in, t, target[1], words); s != going {
		return s
	}
	*ok = 1
	return going
}

// formatBasic applies a directive of package fmt to a value of a basic type.
func (m *machine) formatBasic(directive string, t types.Type, word uint64) string {
	switch _, signed := code.Integer(t); {
	case code.Is(t, types.IsBoolean):
		return fmt.Sprintf(directive, word != 0)
	case code.Is(t, types.IsString):
		return fmt.Sprintf(directive, m.Program.StringAt(word))
	case t.Underlying() == types.Typ[types.Float32]:
		return fmt.Sprintf(directive, float32(math.Float64frombits(word)))
	case code.Is(t, types.IsFloat):
		return fmt.Sprintf(directive, math.Float64frombits(word))
	case signed:
		return fmt.Sprintf(directive, int64(word))
	}
	return fmt.Sprintf(directive, word)
}

// risingMath holds the functions of package math whose result never falls as their operand rises.
var risingMath = map[string]func(float64) float64{
	"Floor": math.Floor, "Ceil": math.Ceil, "Trunc": math.Trunc, "Round": math.Round, "Sqrt": math.Sqrt,
	"Exp": math.Exp, "Exp2": math.Exp2, "Log": math.Log, "Log2": math.Log2,
}

var otherMath = map[string]func(x, y float64) float64{
	"Max": math.Max, "Min": math.Min, "Hypot": math.Hypot,
	"Float32bits":     func(x, _ float64) float64 { return float64(math.Float32bits(float32(x))) },
	"Float32frombits": func(x, _ float64) float64 { return float64(math.Float32frombits(uint32(x))) },
}

func callMath(name string, x, y uint64) uint64 {
	if f := risingMath[name]; f != nil {
		return math.Float64bits(f(math.Float64frombits(x)))
	}
	return math.Float64bits(otherMath[name](math.Float64frombits(x), math.Float64frombits(y)))
}
