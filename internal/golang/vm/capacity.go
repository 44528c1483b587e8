package vm

// This file gives new arrays their capacity, on which it depends whether two appends share one.
//
// Most code does not depend on it, so the machine first assumes that. It gives no spare
// capacity to a specification's arrays between calls, nor to an array that Go might put on
// the stack, and flags them open. An append to an open array moves it, and flags the old
// one moved, since the real append might have stayed in place. Whatever could tell the
// difference revises the assumption: cap, slicing past the end, keeping the address of an
// element, and any use of a moved array. From then on capacities are exactly those of Go,
// and where Go's depend on its escape analysis, each is tried.

import (
	"go/types"
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// stackBytes is the size of the buffer on the stack in which a slice can start. A conversion
// of a string has that many elements instead.
const stackBytes = 32

// maxOpen is the longest that a private open array may grow, since each append copies it.
const maxOpen = 256

// grow lengthens a slice as append does. A move to a new array reads the old one in one step.
func (m *machine) grow(in *code.Instr, r []uint64) stop {
	p, length, capacity := r[in.B], r[in.B+1], r[in.B+2]
	needed, elem := length+r[in.C], in.Shape.Elem
	if needed <= capacity {
		r[in.A], r[in.A+1], r[in.A+2] = p, needed, capacity
		return going
	}
	if tooLarge(needed, elem) {
		return m.runtimePanic("runtime error: growslice: len out of range")
	}
	flags := m.object(p).flags
	isOpen := flags&open != 0
	// Flagging an array that other threads can see would be a write that the program does not make.
	if flags&moved != 0 || isOpen && (flags&published != 0 && !m.alone || flags&published == 0 && needed > maxOpen) {
		return m.reviseSlices()
	}
	words := int32(length) * elem.Size()
	if words > 0 {
		if s := m.read(in, p, words); s != going {
			return s
		}
	}
	var possible []uint64
	if isOpen {
		m.change(p).flags |= moved
	} else {
		possible = appendCapacities(code.Backing(in.N), length, capacity, needed, elem)
	}
	if s := m.newArray(r[in.A:], in.Shape, needed, possible); s != going {
		return s
	}
	copy(m.contents(r[in.A]), m.at(p, words))
	return going
}

// newArray sets slice to a new array of the given length, and one of the possible
// capacities, of which the first is the heap's. If there are none, any is possible.
func (m *machine) newArray(slice []uint64, shape *code.Shape, length uint64, possible []uint64) stop {
	capacity, flags := length, objectFlags(0)
	switch {
	case len(possible) == 1 || m.booting:
		capacity = possible[0]
	case m.assumed.exactSlices:
		capacity = possible[m.choose(len(possible))]
	default:
		flags = open
	}
	if s := m.allocate(&slice[0], shape, capacity); s != going {
		return s
	}
	m.object(slice[0]).flags = flags
	slice[1], slice[2] = length, capacity
	return going
}

// appendCapacities returns the capacities that Go can give a slice when it outgrows its array.
// See growslice and growsliceBuf in the runtime, and state.append in cmd/compile/internal/ssagen.
func appendCapacities(backing code.Backing, length, old, needed uint64, elem *code.Type) []uint64 {
	if elem.Bytes == 0 {
		return []uint64{needed}
	}
	wanted := max(needed, 2*old)
	if needed <= 2*old && old >= 256 {
		wanted = old
		for wanted < needed {
			wanted += (wanted + 768) / 4
		}
	}
	possible := []uint64{roundedUp(wanted, elem)}
	if buffer := stackBytes / uint64(elem.Bytes); backing == code.MaybeOnStack && needed <= buffer {
		// A slice that will be moved to the heap takes only the next size class of the buffer.
		possible = appendNew(possible, roundedUp(needed, elem))
		if length == 0 {
			possible = appendNew(possible, buffer)
		}
	}
	return possible
}

// conversionCapacities returns the capacities that Go can give the bytes or runes of a string.
// See stringtoslicebyte and stringtoslicerune in the runtime.
func conversionCapacities(backing code.Backing, length uint64, elem *code.Type) []uint64 {
	if backing == code.Exact {
		return []uint64{length}
	}
	possible := []uint64{roundedUp(length, elem)}
	if backing == code.MaybeOnStack && length <= stackBytes {
		possible = appendNew(possible, stackBytes)
	}
	return possible
}

func appendNew(list []uint64, n uint64) []uint64 {
	if slices.Contains(list, n) {
		return list
	}
	return append(list, n)
}

// sizeClasses are the sizes in bytes to which the Go allocator rounds up small objects.
var sizeClasses = []uint64{
	0, 8, 16, 24, 32, 48, 64, 80, 96, 112, 128, 144, 160, 176, 192, 208, 224, 240, 256, 288, 320, 352, 384, 416, 448,
	480, 512, 576, 640, 704, 768, 896, 1024, 1152, 1280, 1408, 1536, 1792, 2048, 2304, 2688, 3072, 3200, 3456, 4096,
	4864, 5376, 6144, 6528, 6784, 6912, 8192, 9472, 9728, 10240, 10880, 12288, 13568, 14336, 16384, 18432, 19072,
	20480, 21760, 24576, 27264, 28672, 32768,
}

// roundedUp returns how many elements fit in what the Go allocator gives for count of them.
func roundedUp(count uint64, elem *code.Type) uint64 {
	const page, headerBytes, largestWithoutHeader = 8192, 8, 512
	size := uint64(elem.Bytes)
	bytes, header := count*size, uint64(0)
	if bytes > largestWithoutHeader && slices.ContainsFunc(elem.Words, hasGoPointer) {
		header = headerBytes
	}
	class, _ := slices.BinarySearch(sizeClasses, bytes+header)
	if class < len(sizeClasses) && bytes <= sizeClasses[len(sizeClasses)-1]-headerBytes {
		return (sizeClasses[class] - header) / size
	}
	return (bytes + page - 1) / page * page / size
}

func hasGoPointer(kind code.Kind) bool { return kind == code.String || kind >= code.Pointer }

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
			isHeader := shape.Words[word] == code.SlicePtr && shape.Role != code.Record && shape.Key == nil
			elem := m.objects[target].shape.Elem
			if isHeader && elem != nil && types.Identical(shape.Elem.Elems[word], elem.Go) {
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
