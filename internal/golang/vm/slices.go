package vm

// This file holds arrays and slices.

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
)

func (m *machine) indexPanic(index, length uint64) stop {
	if int64(index) < 0 {
		return m.runtimePanic(fmt.Sprintf("runtime error: index out of range [%d]", int64(index)))
	}
	return m.runtimePanic(fmt.Sprintf("runtime error: index out of range [%d] with length %d", index, length))
}

func (m *machine) boundsPanic(format string, a, b uint64) stop {
	return m.runtimePanic("runtime error: slice bounds out of range " + fmt.Sprintf(format, int64(a), int64(b)))
}

func (m *machine) sliceOp(in *code.Instr, r []uint64) stop {
	size := uint64(in.N)
	switch in.Op {
	case code.Index:
		if r[in.C] >= r[in.D] {
			return m.indexPanic(r[in.C], r[in.D])
		}
		if m.object(r[in.B]).flags&moved != 0 {
			return m.reviseSlices()
		}
		r[in.A] = r[in.B] + r[in.C]*size
	case code.Pick:
		if r[in.C] >= uint64(in.K) {
			return m.indexPanic(r[in.C], uint64(in.K))
		}
		copy(r[in.A:][:in.N], r[in.B+int32(r[in.C])*in.N:])
	case code.MakeSlice:
		if int64(r[in.B]) < 0 {
			return m.runtimePanic("runtime error: makeslice: len out of range")
		}
		if int64(r[in.C]) < int64(r[in.B]) {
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
	case limit > capacity:
		return m.boundsPanic("[::%d] with capacity %d", limit, capacity)
	case high > limit && limit == capacity:
		return m.boundsPanic("[:%d] with capacity %d", high, limit)
	case high > limit:
		return m.boundsPanic("[:%d:%d]", high, limit)
	case low > high:
		return m.boundsPanic("[%d:%d]", low, high)
	}
	r[in.A], r[in.A+1], r[in.A+2] = p+low*uint64(in.N), high-low, limit-low
	return going
}

// grow lengthens a slice as append does. A move to a new array reads the old one in one step.
func (m *machine) grow(in *code.Instr, r []uint64) stop {
	p, length, capacity := r[in.B], r[in.B+1], r[in.B+2]
	needed := length + r[in.C]
	if needed > capacity {
		n, flags := int32(length)*int32(len(in.Shape.Words)), m.object(p).flags
		if flags&moved != 0 {
			return m.reviseSlices()
		}
		if n > 0 {
			if s := m.read(in, p, n); s != going {
				return s
			}
		}
		if flags&open != 0 {
			// The forgotten capacity might have been enough. That shows only if
			// the old array is used again.
			m.change(p).flags |= moved
			capacity = needed
		} else {
			capacity = grownCapacity(capacity, needed, uint64(in.K), slices.ContainsFunc(in.Shape.Words, hasGoPointer))
		}
		old := p
		if s := m.allocate(&p, in.Shape, capacity); s != going {
			return s
		}
		m.object(p).flags = flags & open
		copy(m.contents(p), m.at(old, n))
	}
	r[in.A], r[in.A+1], r[in.A+2] = p, needed, capacity
	return going
}

func hasGoPointer(kind code.Kind) bool { return kind == code.String || kind >= code.Pointer }

// sizeClasses are the sizes in bytes to which the Go allocator rounds up small objects.
var sizeClasses = []uint64{
	8, 16, 24, 32, 48, 64, 80, 96, 112, 128, 144, 160, 176, 192, 208, 224, 240, 256, 288, 320, 352, 384, 416, 448, 480, 512,
	576, 640, 704, 768, 896, 1024, 1152, 1280, 1408, 1536, 1792, 2048, 2304, 2688, 3072, 3200, 3456, 4096, 4864, 5376, 6144,
	6528, 6784, 6912, 8192, 9472, 9728, 10240, 10880, 12288, 13568, 14336, 16384, 18432, 19072, 20480, 21760, 24576, 27264, 28672, 32768,
}

// grownCapacity returns the capacity that the Go runtime gives a slice on the
// heap, since whether two appends share an array depends on it.
func grownCapacity(old, needed, elemBytes uint64, pointers bool) uint64 {
	if elemBytes == 0 {
		return needed
	}
	capacity := max(needed, 2*old)
	if needed <= 2*old && old >= 256 {
		for capacity = old; capacity < needed; {
			capacity += (capacity + 768) / 4
		}
	}
	const page = 8192
	bytes, header := capacity*elemBytes, uint64(0)
	if pointers && bytes > 512 {
		header = 8
	}
	if class, _ := slices.BinarySearch(sizeClasses, bytes+header); class < len(sizeClasses) {
		return (sizeClasses[class] - header) / elemBytes
	}
	return (bytes + page - 1) / page * page / elemBytes
}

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

// forgetCapacity cuts each array that one slice alone refers to down to that
// slice's length, so that a specification's state does not record how long the
// slice once was. Such an array is open: a run that could tell revises this.
// It needs the encoder's order of the reachable objects, and no frames.
func (m *machine) forgetCapacity(reachable []uint64) {
	headers, references := map[uint64]uint64{}, map[uint64]int{m.root >> 32: 1}
	for _, id := range slices.Concat(m.assumed.mutable, reachable) {
		shape, words := m.objects[id].shape, m.contents(id<<32)
		for i := range int32(len(words)) {
			word := i % int32(len(shape.Words))
			target := words[i] >> 32
			if !isPointer(shape.Words[word], words, i) || target < m.statics {
				continue
			}
			references[target]++
			if elem := m.objects[target].shape.Elem; shape.Words[word] == code.SlicePtr && shape.Role != code.Record && shape.Key == nil &&
				elem != nil && types.Identical(shape.Elem.Elems[word], elem.Go) {
				headers[target] = id<<32 + uint64(i)
			}
		}
	}
	// An array's header may lie in the part of another that is cut off, so all
	// headers are written first.
	sizes := map[uint64]int32{}
	for id, header := range headers {
		if slice := m.at(header, 3); references[id] == 1 {
			sizes[id] = offsetOf(slice[0]) + int32(slice[1])*int32(len(m.objects[id].shape.Words))
			m.write(header+2, slice[1])
		}
	}
	for id, size := range sizes {
		o := m.change(id << 32)
		o.size, o.flags = size, o.flags|open
	}
}
