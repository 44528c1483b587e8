package vm

// This file holds the heap and its undo log.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
)

type objectFlags uint8

const (
	// published: a pointer to it has been where another thread could read it.
	// It stays so, even when no other thread can reach it any more.
	published objectFlags = 1 << iota
	// open: an array whose spare capacity is left unsaid. See capacity.go.
	open
	// moved: an open array that append may or may not have replaced.
	moved
	// constant: made by a package's initialisation, and assumed never to change.
	constant
)

// An object is the words base to base+size of memory. A pointer is an object's number,
// shifted left by 32, plus an offset; object 0 is nil's.
//
// An empty object has base 0. Any other base could come to lie past the end of
// memory, when splice shrinks the object before it.
type object struct {
	shape      *code.Shape
	base, size int32
	// origin is its number in the state that the move started from, or 0.
	origin int32
	flags  objectFlags
}

// A heap holds the objects of one state, and can undo a move's changes to them.
// It starts with the static objects: those that package initialisation made.
type heap struct {
	objects []object
	mem     []uint64
	statics uint64 // the number of static objects, with nil's

	// What undo needs. Objects and words from the marks on are new, and are simply
	// dropped. The logs hold what the older ones were before each change.
	objectMark, memMark int32
	wordLog             []wordEdit
	objectLog           []objectEdit
}

type wordEdit struct {
	address int32
	was     uint64
}

type objectEdit struct {
	id  uint64
	was object
}

// mark makes the present heap the one that undo goes back to.
func (h *heap) mark() {
	h.objectMark, h.memMark = int32(len(h.objects)), int32(len(h.mem))
	h.wordLog, h.objectLog = h.wordLog[:0], h.objectLog[:0]
}

func (h *heap) undo() {
	for i := len(h.wordLog) - 1; i >= 0; i-- {
		h.mem[h.wordLog[i].address] = h.wordLog[i].was
	}
	for i := len(h.objectLog) - 1; i >= 0; i-- {
		h.objects[h.objectLog[i].id] = h.objectLog[i].was
	}
	h.objects, h.mem = h.objects[:h.objectMark], h.mem[:h.memMark]
	h.wordLog, h.objectLog = h.wordLog[:0], h.objectLog[:0]
}

func offsetOf(p uint64) int32 { return int32(uint32(p)) }

func (h *heap) object(p uint64) *object { return &h.objects[p>>32] }

// at returns n words of memory, to read. It is valid until the next allocation.
func (h *heap) at(p uint64, n int32) []uint64 {
	return h.mem[h.object(p).base+offsetOf(p):][:n]
}

// contents returns all of the object that p points into.
func (h *heap) contents(p uint64) []uint64 {
	o := h.object(p)
	return h.mem[o.base:][:o.size]
}

// extend appends n words, of any value, to memory and returns where they start.
func (h *heap) extend(n int32) int32 {
	base := len(h.mem)
	h.mem = slices.Grow(h.mem, int(n))[:base+int(n)]
	return int32(base)
}

// alloc returns a pointer to a new object of zeros.
func (h *heap) alloc(shape *code.Shape, size int32) uint64 {
	base := h.extend(size)
	clear(h.mem[base:])
	if size == 0 {
		base = 0
	}
	h.objects = append(h.objects, object{shape: shape, base: base, size: size})
	return uint64(len(h.objects)-1) << 32
}

// allocWith returns a pointer to a new object that holds a copy of words.
func (h *heap) allocWith(shape *code.Shape, words []uint64) uint64 {
	p := h.alloc(shape, int32(len(words)))
	copy(h.contents(p), words)
	return p
}

// change returns the object that p points into, for its header to be changed.
func (h *heap) change(p uint64) *object {
	if id := p >> 32; id < uint64(h.objectMark) {
		h.objectLog = append(h.objectLog, objectEdit{id, h.objects[id]})
	}
	return h.object(p)
}

// write stores words at p, and publishes what they point to if p's object is published.
func (h *heap) write(p uint64, words ...uint64) {
	o := h.object(p)
	address := o.base + offsetOf(p)
	if address < h.memMark {
		for i := range int32(len(words)) {
			h.wordLog = append(h.wordLog, wordEdit{address + i, h.mem[address+i]})
		}
	}
	copy(h.mem[address:o.base+o.size], words)
	if o.flags&published != 0 {
		h.publishRange(o, offsetOf(p), int32(len(words)))
	}
}

// splice replaces n words at an offset of p's object, which changes size.
func (h *heap) splice(p uint64, offset, n int32, words []uint64) {
	o := h.change(p)
	old := h.mem[o.base:][:o.size]
	// Only a new object at the end of memory can change in place; any other moves there first.
	if o.base < h.memMark || int(o.base+o.size) != len(h.mem) {
		o.base = h.extend(o.size)
		copy(h.mem[o.base:], old)
	}
	h.mem = slices.Replace(h.mem, int(o.base+offset), int(o.base+offset+n), words...)
	o.size += int32(len(words)) - n
	if o.size == 0 {
		o.base = 0
	}
	if o.flags&published != 0 {
		h.publishRange(o, offset, int32(len(words)))
	}
}

// isPointer reports whether words[i], of the given kind, can refer to an object.
func isPointer(kind code.Kind, words []uint64, i int32) bool {
	return kind >= code.Pointer && (kind != code.Payload || words[i-1]&1 != 0)
}

// publishRange publishes what n words from an offset of an object point to.
func (h *heap) publishRange(o *object, offset, n int32) {
	kinds, words := o.shape.Words, h.mem[o.base:][:o.size]
	k := offset // the place in kinds, kept apart to spare a division for each word
	for i := offset; i < offset+n; i++ {
		if k >= int32(len(kinds)) {
			k %= int32(len(kinds))
		}
		if isPointer(kinds[k], words, i) {
			h.publish(words[i])
		}
		k++
	}
}

// publish marks all that p leads to. What a published object leads to is published.
func (h *heap) publish(p uint64) {
	if p == 0 || h.object(p).flags&published != 0 {
		return
	}
	o := h.change(p)
	o.flags |= published
	h.publishRange(o, 0, o.size)
}

// publishValue publishes what a value points to.
func (h *heap) publishValue(kinds []code.Kind, words []uint64) {
	for i, kind := range kinds {
		if isPointer(kind, words, int32(i)) {
			h.publish(words[i])
		}
	}
}
