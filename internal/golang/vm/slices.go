package vm

// This file holds arrays and slices.

import (
	"github.com/linrefine/linrefine/internal/golang/code"
)

func (m *machine) sliceOp(in *code.Instr, r []uint64) stop {
	size := uint64(in.N)
	switch in.Op {
	case code.Index:
		if r[in.C] >= r[in.D] {
			return m.boundsPanic(in, badIndex, r[in.C], r[in.D])
		}
		if flags := m.object(r[in.B]).flags; flags&moved != 0 || flags&open != 0 && in.K == 1 {
			return m.reviseSlices()
		}
		r[in.A] = r[in.B] + r[in.C]*size
	case code.Pick:
		if r[in.C] >= uint64(in.K) {
			return m.boundsPanic(in, badIndex, r[in.C], uint64(in.K))
		}
		copy(r[in.A:][:in.N], r[in.B+int32(r[in.C])*in.N:])
	case code.MakeSlice:
		if tooLarge(r[in.B], in.Shape.Elem) {
			return m.runtimePanic("runtime error: makeslice: len out of range")
		}
		if r[in.C] < r[in.B] || tooLarge(r[in.C], in.Shape.Elem) {
			return m.runtimePanic("runtime error: makeslice: cap out of range")
		}
		r[in.A+1], r[in.A+2] = r[in.B], r[in.C]
		return m.allocate(&r[in.A], in.Shape, r[in.C])
	case code.Slice:
		return m.reslice(in, r)
	case code.SliceCap:
		if m.object(r[in.B]).flags&open != 0 {
			return m.reviseSlices()
		}
		r[in.A] = r[in.B+2]
	case code.Grow:
		return m.grow(in, r)
	case code.CopyAll:
		return m.copyAll(in, r)
	case code.Backward:
		r[in.A] = boolWord(r[in.B]>>32 == r[in.C]>>32 && r[in.B] > r[in.C])
	case code.ClearAll:
		if n := int32(r[in.B+1]) * in.N; n > 0 {
			if s := m.modify(in, r[in.B], n); s != going {
				return s
			}
			m.write(r[in.B], make([]uint64, n)...)
		}
	case code.Overlaps:
		a, b := r[in.B:], r[in.C:]
		if (m.object(a[0]).flags|m.object(b[0]).flags)&moved != 0 {
			return m.reviseSlices()
		}
		r[in.A] = boolWord(a[1] > 0 && b[1] > 0 && a[0] < b[0]+b[1]*size && b[0] < a[0]+a[1]*size)
	}
	return going
}

func (m *machine) reslice(in *code.Instr, r []uint64) stop {
	p, capacity := r[in.B], r[in.B+2]
	low, high, limit := r[in.Args[0]], r[in.Args[1]], r[in.Args[2]]
	switch {
	case max(high, limit) > capacity && m.object(p).flags&open != 0:
		return m.reviseSlices()
	case limit > capacity || high > limit || low > high:
		return m.slicePanic(in, low, high, limit, capacity)
	}
	r[in.A], r[in.A+1], r[in.A+2] = p+low*uint64(in.N), high-low, limit-low
	return going
}

// tooLarge reports whether the Go runtime panics rather than allocate so many elements.
func tooLarge(count uint64, elem *code.Type) bool {
	const maxAlloc = 1 << 48
	return int64(count) < 0 || elem.Bytes > 0 && count > maxAlloc/uint64(elem.Bytes)
}

// copyAll copies elements in one go, unless other threads could see it half done.
func (m *machine) copyAll(in *code.Instr, r []uint64) stop {
	to, from, n := r[in.B], r[in.C], int32(r[in.D])*in.N
	if n > 0 {
		oneStep := m.t.atomicFrom > 0 || m.ghostly(in) || m.alone && !m.hasGoroutines()
		if (m.object(to).flags|m.object(from).flags)&published != 0 && !oneStep {
			return going
		}
		if s := m.read(in, from, n); s != going {
			return s
		}
		if s := m.modify(in, to, n); s != going {
			return s
		}
		m.write(to, m.at(from, n)...)
	}
	m.t.top().pc = int32(in.K)
	return unwound
}
