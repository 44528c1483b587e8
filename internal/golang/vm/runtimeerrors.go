package vm

// This file starts run-time panics, with the messages of the Go runtime, which programs can recover and read.

import (
	"fmt"
	"go/types"

	"github.com/linrefine/linrefine/internal/golang/code"
)

func (m *machine) nilPanic() stop {
	return m.runtimePanic("runtime error: invalid memory address or nil pointer dereference")
}

func (m *machine) runtimePanic(message string) stop {
	return m.raise(m.Program.RuntimeError.Tag, m.Program.Intern(message))
}

// A boundsError is how the runtime reports that a number x is not within a bound y.
type boundsError struct{ format, ifNegative string }

const slicing = "slice bounds out of range "

var (
	badIndex         = boundsError{"index out of range [%d] with length %d", "index out of range [%d]"}
	highOverLength   = boundsError{slicing + "[:%d] with length %d", slicing + "[:%d]"}
	highOverCapacity = boundsError{slicing + "[:%d] with capacity %d", slicing + "[:%d]"}
	lowOverHigh      = boundsError{slicing + "[%d:%d]", slicing + "[%d:]"}
	maxOverLength    = boundsError{slicing + "[::%d] with length %d", slicing + "[::%d]"}
	maxOverCapacity  = boundsError{slicing + "[::%d] with capacity %d", slicing + "[::%d]"}
	highOverMax      = boundsError{slicing + "[:%d:%d]", slicing + "[:%d:]"}
	lowOverHighOf3   = boundsError{slicing + "[%d:%d:]", slicing + "[%d::]"}
	shorterThanArray = boundsError{
		format: "cannot convert slice with length %[2]d to array or pointer to array with length %[1]d",
	}
)

func (m *machine) boundsPanic(in *code.Instr, e boundsError, x, y uint64) stop {
	if in.Signed && int64(x) < 0 {
		return m.runtimePanic("runtime error: " + fmt.Sprintf(e.ifNegative, int64(x)))
	}
	return m.runtimePanic("runtime error: " + fmt.Sprintf(e.format, x, y))
}

// slicePanic reports the first bound of a Slice that is out of range, from the right.
func (m *machine) slicePanic(in *code.Instr, low, high, limit, capacity uint64) stop {
	form := code.SliceForm(in.K)
	overAll := map[code.SliceForm]boundsError{
		0: highOverCapacity, code.OfArray: highOverLength, code.ToArray: shorterThanArray,
		code.WithMax: maxOverCapacity, code.WithMax | code.OfArray: maxOverLength,
	}[form]
	switch {
	case form&code.WithMax == 0 && high > limit:
		return m.boundsPanic(in, overAll, high, limit)
	case form&code.WithMax == 0:
		return m.boundsPanic(in, lowOverHigh, low, high)
	case limit > capacity:
		return m.boundsPanic(in, overAll, limit, capacity)
	case high > limit:
		return m.boundsPanic(in, highOverMax, high, limit)
	}
	return m.boundsPanic(in, lowOverHighOf3, low, high)
}

// assertionPanic reports that an interface value with the given Tag fails an Assert.
func (m *machine) assertionPanic(in *code.Instr, tag uint64) stop {
	from, want := code.ReflectString(in.More.From.Go), code.ReflectString(in.Type.Go)
	methods, toInterface := in.Type.Go.Underlying().(*types.Interface)
	if toInterface {
		from = "interface"
	}
	if tag == 0 {
		return m.runtimePanic(fmt.Sprintf("interface conversion: %s is nil, not %s", from, want))
	}
	dynamic := m.Program.TypeAt(tag).Go
	is := code.ReflectString(dynamic)
	if toInterface {
		missing, _ := types.MissingMethod(dynamic, methods, true)
		return m.runtimePanic("interface conversion: " + is + " is not " + want + ": missing method " + missing.Name())
	}
	if is == want {
		_, dynamicPath := code.ReflectName(dynamic)
		if _, wantedPath := code.ReflectName(in.Type.Go); wantedPath != dynamicPath {
			want += " (types from different packages)"
		} else {
			want += " (types from different scopes)"
		}
	}
	return m.runtimePanic(fmt.Sprintf("interface conversion: %s is %s, not %s", from, is, want))
}
