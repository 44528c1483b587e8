package code

// This file relates the words of a type to its bytes in compiled Go, for package unsafe.

import "slices"

// A Cell is a part of a value that has no parts: a boolean, a real number, a pointer,
// a string, a slice, a map, a channel, a function or an interface value.
type Cell struct {
	Byte int64 // where it starts in compiled Go
	Word int32 // where it starts here
	Type *Type // nil for the word that stands for a struct's leading padding
}

func (c Cell) inside(outer Cell) Cell { return Cell{outer.Byte + c.Byte, outer.Word + c.Word, c.Type} }

// CellOfWord returns the cell that holds a word of an array of t, which must have words.
func (t *Type) CellOfWord(word int32) Cell {
	index := word / t.Size()
	element := Cell{int64(index) * t.Bytes, index * t.Size(), t}
	word -= element.Word
	if t.elem != nil {
		return t.elem.CellOfWord(word).inside(element)
	}
	for _, part := range slices.Backward(t.parts) {
		switch {
		case part.Word > word:
		case part.Type == nil:
			return part.inside(element)
		default:
			return part.Type.CellOfWord(word - part.Word).inside(part).inside(element)
		}
	}
	return element
}

// CellOfByte returns the cell that holds a byte of an array of t, which must have
// words. There is none in padding, except at the start of leading padding.
func (t *Type) CellOfByte(offset int64) (cell Cell, ok bool) {
	index := offset / t.Bytes
	element := Cell{index * t.Bytes, int32(index) * t.Size(), t}
	offset -= element.Byte
	if t.elem != nil {
		cell, ok = t.elem.CellOfByte(offset)
		return cell.inside(element), ok
	}
	for _, part := range t.parts {
		switch {
		case part.Type == nil && offset == 0:
			return part.inside(element), true
		case part.Type != nil && part.Byte <= offset && offset < part.Byte+part.Type.Bytes:
			cell, ok = part.Type.CellOfByte(offset - part.Byte)
			return cell.inside(part).inside(element), ok
		}
	}
	return element, len(t.parts) == 0
}

// Cells returns the cells of a value, in order.
func (t *Type) Cells() []Cell {
	var cells []Cell
	for word := range t.Size() {
		if cell := t.CellOfWord(word); cell.Word == word {
			cells = append(cells, cell)
		}
	}
	return cells
}
