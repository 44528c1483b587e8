package vm

// This file reads and writes memory as a type of another layout. See code/lenses.go.

import "github.com/linrefine/linrefine/internal/golang/code"

// lensSpan returns the bytes that a LoadAs or a StoreAs touches.
func (m *machine) lensSpan(in *code.Instr, r []uint64) (span, stop) {
	switch {
	case r[in.B] == 0:
		return span{}, m.nilPanic()
	case in.Type.Size() == 0:
		return span{}, going
	}
	return m.span(r[in.B], int64(r[in.C]), in.Type.Bytes)
}

func (m *machine) loadAs(in *code.Instr, r []uint64) stop {
	from, s := m.lensSpan(in, r)
	if s != going || in.Type.Size() == 0 {
		return s
	}
	if s := m.read(in, from.pointer, from.words); s != going {
		return s
	}
	return m.convertValue(from, 0, in.Type, r[in.A:][:in.Type.Size()])
}

// storeAs gives each cell that the span touches its part of the value.
func (m *machine) storeAs(in *code.Instr, r []uint64) stop {
	to, s := m.lensSpan(in, r)
	if s != going || in.Type.Size() == 0 {
		return s
	}
	if s := m.modify(in, to.pointer, to.words); s != going {
		return s
	}
	copied := m.allocWith(m.Program.BoxShape(in.Type), r[in.D:][:in.Type.Size()])
	value := span{pointer: copied, words: in.Type.Size(), elem: in.Type, size: in.Type.Bytes}
	for p := to.pointer; p < to.pointer+uint64(to.words); p++ {
		cell := to.elem.CellOfWord(offsetOf(p))
		if cell.Type == nil || cell.Word != offsetOf(p) {
			continue
		}
		words, start := make([]uint64, cell.Type.Size()), cell.Byte-to.start
		if 0 <= start && start+cell.Type.Bytes <= to.size {
			s = m.convertCell(value, start, cell.Type, words)
		} else {
			s = m.overwritePart(to, value, start, cell.Type, &words[0])
		}
		if s != going {
			return s
		}
		m.write(p, words...)
	}
	return going
}

// overwritePart sets result to a number of type t, which starts at an offset from the
// span to and lies partly outside it, once the bytes inside have become those of value.
func (m *machine) overwritePart(to, value span, offset int64, t *code.Type, result *uint64) stop {
	if t.Words[0] != code.Int && t.Words[0] != code.Float {
		return m.refuse("writing a part of a " + t.String() + " through an unsafe pointer (their layouts differ)")
	}
	bytes, s := m.bytesAt(to, offset, t.Bytes)
	if s != going {
		return s
	}
	first, end := max(offset, 0), min(offset+t.Bytes, to.size)
	if first < end {
		part, s := m.bytesAt(value, first, end-first)
		if s != going {
			return s
		}
		copy(bytes[first-offset:], part)
	}
	return m.numberOf(bytes, t, result)
}
