package vm

// This file answers what the stand-ins ask of the machine through package prim.

import (
	"fmt"
	"go/types"
	"math"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// inspect runs an Inspect instruction.
func (m *machine) inspect(in *code.Instr, r []uint64) stop {
	return m.answer(code.Question(in.K), gather(nil, in.Args, r), &r[in.A])
}

// answer answers a question of package prim.
func (m *machine) answer(q code.Question, args []uint64, result *uint64) stop {
	switch q {
	case code.SameType:
		*result = boolWord(args[0] == args[2])
	case code.Comparable:
		*result = boolWord(m.Program.TypeAt(args[0]).Comparable)
	case code.Assign:
		var pointer *types.Pointer
		if args[0] != 0 {
			pointer, _ = m.Program.TypeAt(args[0]).Go.Underlying().(*types.Pointer)
		}
		if pointer == nil || args[1] == 0 {
			return m.runtimePanic("errors: target must be a non-nil pointer")
		}
		if args[1] != code.ZeroBase && m.object(args[1]).flags&published != 0 {
			return m.refuse("errors.As with a target that other threads can reach")
		}
		target := m.layout(pointer.Elem())
		value := make([]uint64, target.Size())
		if *result = boolWord(m.assert(value, target, args[2:])); *result == 1 {
			m.write(args[1], value...)
		}
	case code.Math:
		*result = math.Float64bits(mathFunctions[m.Program.StringAt(args[0])](math.Float64frombits(args[1])))
	case code.Format:
		return m.sprintf(m.Program.StringAt(args[0]), m.at(args[1], 2*int32(args[2])), result)
	}
	return going
}

func (m *machine) sprintf(format string, values []uint64, result *uint64) stop {
	var operands []any // for fmt
	for ; len(values) > 0; values = values[2:] {
		if values[0] == 0 {
			operands = append(operands, nil)
			continue
		}
		t, word := m.Program.TypeAt(values[0]).Go, values[1]
		switch _, signed := code.Integer(t); {
		case code.Is(t, types.IsBoolean):
			operands = append(operands, word != 0)
		case code.Is(t, types.IsString):
			operands = append(operands, m.Program.StringAt(word))
		case t.Underlying() == types.Typ[types.Float32]:
			operands = append(operands, float32(math.Float64frombits(word)))
		case code.Is(t, types.IsFloat):
			operands = append(operands, math.Float64frombits(word))
		case code.Is(t, types.IsInteger) && signed:
			operands = append(operands, int64(word))
		case code.Is(t, types.IsInteger):
			operands = append(operands, word)
		default:
			return m.refuse("formatting a " + code.TypeName(t) + " (that takes reflection; numbers, strings, errors and Stringers do not)")
		}
	}
	if strings.Contains(format, "%T") {
		return m.refuse("the verb %T (that takes reflection)")
	}
	return m.makeString(result, fmt.Sprintf(strings.ReplaceAll(format, "%w", "%v"), operands...))
}
