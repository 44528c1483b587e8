package vm

// This file holds interface values, and the other things that go by dynamic type.

import (
	"math"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// unbox returns the words of the dynamic value of a non-nil interface value.
func (m *machine) unbox(value []uint64) []uint64 {
	t := m.Program.TypeAt(value[0])
	if t.Box != nil {
		return m.contents(value[1])
	}
	return value[1:][:t.Size()]
}

// box returns the payload of an interface value that holds words, of type t.
func (m *machine) box(t *code.Type, words []uint64) uint64 {
	switch t.Size() {
	case 0:
		return 0
	case 1:
		return words[0]
	}
	return m.allocWith(t.Box, words[:t.Size()])
}

func (m *machine) dynamicOp(in *code.Instr, r []uint64) stop {
	switch in.Op {
	case code.MakeInterface:
		r[in.A], r[in.A+1] = in.Type.Tag, m.box(in.Type, r[in.B:])
	case code.Equal:
		equal, bad := m.equal(in.Type, r[in.B:], r[in.C:])
		if bad != nil {
			return m.runtimePanic("runtime error: comparing uncomparable type " + code.ReflectString(bad.Go))
		}
		if !equal && (m.pointsIntoCopy(in.Type, r[in.B:]) || m.pointsIntoCopy(in.Type, r[in.C:])) {
			return m.hiddenIdentity()
		}
		r[in.A] = boolWord(equal)
	case code.Assert:
		result := r[in.A:][:in.Type.Size()]
		clear(result)
		ok := m.assert(result, in.Type, r[in.B:][:2])
		if in.K == 1 {
			r[in.A+in.Type.Size()] = boolWord(ok)
		} else if !ok {
			return m.assertionPanic(in, r[in.B])
		}
	case code.Inspect:
		return m.inspect(in, r)
	}
	return going
}

// assert copies the interface value to result as a t, if it is one.
func (m *machine) assert(result []uint64, t *code.Type, value []uint64) bool {
	switch {
	case value[0] == 0:
		return false
	case t.Tag != 0:
		if value[0] != t.Tag {
			return false
		}
		copy(result, m.unbox(value))
	case m.implements(value[0], t):
		copy(result, value)
	default:
		return false
	}
	return true
}

// equal compares two values. If it meets dynamic values that cannot be
// compared, it returns their type.
func (m *machine) equal(t *code.Type, a, b []uint64) (equal bool, uncomparable *code.Type) {
	for i, kind := range t.Words {
		switch {
		case kind == code.Float:
			if math.Float64frombits(a[i]) != math.Float64frombits(b[i]) {
				return false, nil
			}
		case kind != code.Payload:
			if a[i] != b[i] {
				return false, nil
			}
		case a[i-1] != 0:
			dynamic := m.Program.TypeAt(a[i-1])
			if !dynamic.Comparable {
				return false, dynamic
			}
			if equal, bad := m.equal(dynamic, m.unbox(a[i-1:]), m.unbox(b[i-1:])); !equal {
				return false, bad
			}
		}
	}
	return true, nil
}
