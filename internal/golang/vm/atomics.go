package vm

// This file holds the atomic operations that read and write.

import "github.com/linrefine/linrefine/internal/golang/code"

// update runs an atomic read-modify-write.
func (m *machine) update(in *code.Instr, r []uint64) stop {
	p := r[in.B]
	if p == 0 {
		return m.nilPanic()
	}
	old := m.at(p, 1)[0]
	result, next := old, r[in.C]
	switch {
	case in.Op == code.CompareAndSwap && old != r[in.C]:
		// A failed compare-and-swap is a read.
		if s := m.read(in, p, 1); s != going {
			return s
		}
		r[in.A] = 0
		return going
	case in.Op == code.CompareAndSwap:
		result, next = 1, r[in.D]
	case code.Op(in.K) == code.Add:
		next = wrap(in, old+next)
		result = next
	case code.Op(in.K) == code.And:
		next &= old
	case code.Op(in.K) == code.Or:
		next |= old
	}
	if s := m.modify(in, p, 1); s != going {
		return s
	}
	m.write(p, next)
	r[in.A] = result
	return going
}
