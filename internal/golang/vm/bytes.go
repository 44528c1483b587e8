package vm

// This file reads memory as compiled Go lays it out, on a little-endian machine with
// 64-bit words, and converts it to other types. Numbers have bytes, and so do the lengths
// in strings and slices. A pointer can be read only whole, and padding not at all.

import (
	"encoding/binary"
	"fmt"
	"go/types"
	"math"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// A span is a run of bytes in one object.
type span struct {
	pointer     uint64     // to its first word
	words       int32      // how many it touches
	elem        *code.Type // of the object
	start, size int64      // in bytes
}

// span returns the size bytes from an offset past p. The size is positive, and the offset is not negative.
func (m *machine) span(p uint64, offset, size int64) (span, stop) {
	o := m.object(p)
	if o.flags&(open|moved) != 0 {
		return span{}, m.reviseSlices()
	}
	if !hasCells(o) {
		return span{}, m.outOfBounds()
	}
	s := span{elem: o.shape.Elem, start: o.shape.Elem.CellOfWord(offsetOf(p)).Byte + offset, size: size}
	if s.start+size > bytesOf(o) {
		return span{}, m.outOfBounds()
	}
	first := offsetOf(p)
	if cell, ok := s.elem.CellOfByte(s.start); ok {
		first = cell.Word
	}
	s.pointer = p>>32<<32 + uint64(first)
	for end := first; end < o.size && s.elem.CellOfWord(end).Byte < s.start+size; end++ {
		s.words++
	}
	return s, going
}

// cellAt returns the type and the words of the cell that holds a byte of a span,
// and how many bytes into the cell that is. The type is nil in padding.
func (m *machine) cellAt(s span, offset int64) (t *code.Type, words []uint64, into int64) {
	cell, ok := s.elem.CellOfByte(s.start + offset)
	if !ok || cell.Type == nil {
		return nil, nil, 0
	}
	return cell.Type, m.contents(s.pointer)[cell.Word:][:cell.Type.Size()], s.start + offset - cell.Byte
}

// readBytes returns the n bytes at p, in one step.
func (m *machine) readBytes(in *code.Instr, p uint64, n int64) ([]byte, stop) {
	if n <= 0 {
		return nil, going
	}
	if p == 0 {
		return nil, m.nilPanic()
	}
	from, s := m.span(p, 0, n)
	if s == going {
		s = m.read(in, from.pointer, from.words)
	}
	if s != going {
		return nil, s
	}
	return m.bytesAt(from, 0, n)
}

// bytesAt returns n bytes from an offset of a span.
func (m *machine) bytesAt(from span, offset, n int64) ([]byte, stop) {
	bytes := make([]byte, n)
	for i := range n {
		t, words, into := m.cellAt(from, offset+i)
		var bits uint64
		switch {
		case t == nil:
			return nil, m.refuse("reading padding through an unsafe pointer (its bytes are not known)")
		case code.IsUintptr(t.Go) && code.IsAddress(words[0]):
			return nil, m.addressAsNumber()
		case t.Words[0] == code.Float && t.Bytes == 4:
			bits = uint64(math.Float32bits(float32(math.Float64frombits(words[0]))))
		case t.Words[0] == code.Int || t.Words[0] == code.Float:
			bits = words[0]
		case t.Words[0] == code.String && into >= 8:
			bits = uint64(len(m.Program.StringAt(words[0])))
		case t.Words[0] == code.SlicePtr && into >= 16 && m.object(words[0]).flags&open != 0:
			return nil, m.reviseSlices()
		case t.Words[0] == code.SlicePtr && into >= 8:
			bits = words[into/8]
		case t.Words[0] == code.Mutex || words[0] != 0: // nil is all zeros
			return nil, m.mismatch(t, "a number")
		}
		bytes[i] = byte(bits >> (into % 8 * 8))
	}
	return bytes, going
}

func (m *machine) mismatch(is *code.Type, as string) stop {
	what := "padding"
	if is != nil {
		what = "a " + is.String()
	}
	return m.refuse(fmt.Sprintf("reading %s as %s through an unsafe pointer (their layouts differ)", what, as))
}

// convertedCopy sets result to a new object that holds a span as elements of t.
func (m *machine) convertedCopy(from span, t *code.Type, result *uint64) stop {
	count := from.size / t.Bytes
	if s := m.allocate(result, m.Program.BoxShape(t), uint64(count)); s != going {
		return s
	}
	element := make([]uint64, t.Size())
	for i := range count {
		if s := m.convertValue(from, i*t.Bytes, t, element); s != going {
			return s
		}
		copy(m.contents(*result)[int32(i)*t.Size():], element)
	}
	return going
}

// convertValue reads a value of type t from an offset of a span.
func (m *machine) convertValue(from span, offset int64, t *code.Type, result []uint64) stop {
	clear(result)
	for _, cell := range t.Cells() {
		if cell.Type == nil {
			continue
		}
		if s := m.convertCell(from, offset+cell.Byte, cell.Type, result[cell.Word:]); s != going {
			return s
		}
	}
	return going
}

// convertCell reads a cell of type to from an offset of a span.
func (m *machine) convertCell(from span, offset int64, to *code.Type, result []uint64) stop {
	t, words, into := m.cellAt(from, offset)
	switch kind := to.Words[0]; {
	case t != nil && into == 0 && m.likeness().cells(to, t) && (to == t || !code.IsPointer(to.Go)):
		copy(result, words)
		return going
	case kind == code.Mutex:
	case t != nil && into == 0 && t.Words[0] == code.Tag && words[0] != 0 && code.IsUintptr(to.Go):
		result[0] = code.AddressMark | words[0]
		return going
	case kind == code.Int || kind == code.Float:
		bytes, s := m.bytesAt(from, offset, to.Bytes)
		if s != going {
			return s
		}
		return m.numberOf(bytes, to, &result[0])
	case code.IsPointer(to.Go):
		if s := m.pointerAt(from, offset, &result[0]); s != going {
			return s
		}
		pointer, typed := to.Go.Underlying().(*types.Pointer)
		if !typed || result[0] == 0 || m.laidOutAs(result[0], m.layout(pointer.Elem())) {
			return going
		}
	case kind == code.FuncID && t != nil && t.Words[0] == code.FuncID && into == 0:
		if m.likeness().signatures(to.Go.Underlying().(*types.Signature), t.Go.Underlying().(*types.Signature), true) {
			copy(result, words)
			if words[0] != 0 {
				result[0] = uint64(m.Program.Punned(m.Program.FuncAt(words[0])).ID)
			}
			return going
		}
	case kind == code.String || kind == code.SlicePtr:
		return m.convertHeader(from, offset, to, result)
	}
	return m.mismatch(t, "a "+to.String())
}

// convertHeader reads a string or a slice, which is a pointer, a length and perhaps a capacity.
func (m *machine) convertHeader(from span, offset int64, to *code.Type, result []uint64) stop {
	var p uint64
	if s := m.pointerAt(from, offset, &p); s != going {
		return s
	}
	sizes, s := m.bytesAt(from, offset+8, to.Bytes-8)
	if s != going {
		return s
	}
	length := binary.LittleEndian.Uint64(sizes)
	if to.Words[0] == code.String {
		return m.stringOver(p, length, &result[0])
	}
	result[1], result[2] = length, binary.LittleEndian.Uint64(sizes[8:])
	if length > result[2] {
		return m.outOfBounds()
	}
	return m.sliceOver(p, result[2], m.layout(to.Elems[0]), &result[0])
}

// numberOf sets result to the number, or boolean, of type to that has the bytes.
func (m *machine) numberOf(bytes []byte, to *code.Type, result *uint64) stop {
	bits := binary.LittleEndian.Uint64(append(bytes, make([]byte, 8)...))
	shift, signed := code.Integer(to.Go)
	switch {
	case code.Is(to.Go, types.IsBoolean) && bits > 1:
		return m.refuse(fmt.Sprintf("reading the byte %d as a bool (Go does not say what that means)", bits))
	case to.Words[0] == code.Float && to.Bytes == 4:
		bits = math.Float64bits(float64(math.Float32frombits(uint32(bits))))
	case signed:
		bits = uint64(int64(bits<<shift) >> shift)
	}
	*result = bits
	return going
}

// pointerAt reads a word that is a pointer in compiled Go.
func (m *machine) pointerAt(from span, offset int64, result *uint64) stop {
	t, words, into := m.cellAt(from, offset)
	switch {
	case t == nil:
		return m.mismatch(t, "a pointer")
	case into == 0 && t.Words[0] == code.SlicePtr && m.object(words[0]).flags&(open|moved) != 0:
		return m.reviseSlices()
	case into == 0 && (t.Words[0] == code.Pointer || t.Words[0] == code.SlicePtr):
		*result = words[0]
	case into == 0 && t.Words[0] == code.String:
		*result = m.stringData(words[0])
	case words[0] == 0 && (into == 0 && t.Bytes == 8 || t.Words[0] == code.Tag):
		*result = 0
	case into == 0 && t.Words[0] == code.Tag:
		*result = code.ZeroBase + words[0] // one address for each type, with nothing behind it
	case into == 8 && t.Words[0] == code.Tag:
		return m.dataWord(words[0], words[1], result)
	default:
		return m.mismatch(t, "a pointer")
	}
	return going
}

// dataWord sets result to the second word of an interface value in compiled Go: the
// dynamic value if that is one pointer, and otherwise a pointer to it.
func (m *machine) dataWord(tag, payload uint64, result *uint64) stop {
	switch t := m.Program.TypeAt(tag); {
	case t.Size() == 0:
		*result = code.ZeroBase
	case t.Words[0] == code.FuncID && t.Size() == 2:
		return m.mismatch(t, "a pointer")
	case t.Box != nil || t.Words[0] == code.Pointer && t.Bytes == 8:
		*result = payload
	default:
		*result = m.allocWith(m.Program.BoxShape(t), []uint64{payload})
	}
	return going
}
