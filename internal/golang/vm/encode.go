package vm

// This file writes a machine's state as canonical bytes.
//
// The bytes hold the stage, the root, the mutable static objects and then the
// threads, with only their live registers. An object is written where the first
// pointer to it is, so unreachable objects and their numbering leave no trace.
// A later pointer refers back to it: by number if the root or a static object
// reaches it, and otherwise by distance, so that a thread's bytes do not depend
// on its place among the threads. Array elements below the lowest that any
// pointer reaches are left out.

import (
	"bytes"
	"encoding/binary"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/system"
)

// A pointer starts with a number whose low two bits are one of these. The next
// bit says that an offset follows, and for a new object also its size and flags.
const (
	toStatic = iota // or nil, which is 0
	toNew           // then a bit for published, and the shape
	toShared
	toNearby
)

// The bits of a thread's first byte, above its status.
const (
	isParked = 4 << iota
	isObserved
	hasSite
	hasHeld
	isQuiet // atomicFrom, ghostFrom, tosses and processor follow
)

// lent flags an object that the caller of an operation holds.
const lent = constant << 1

// flagBits is the number of bits of an object's flags.
const flagBits = 5

// A visit is what the encoder knows of an object that it has written.
type visit struct {
	stamp  uint64 // says in which part it was written; an older one than the state's means not yet
	number int32  // its index in encoder.order
	lowest int32  // the lowest offset of a pointer to it
}

// An encoder writes the state of its machine. It keeps its memory from state to state.
type encoder struct {
	*machine
	buf []byte

	// The objects written so far. Each part of a state takes a new stamp, so that
	// visits never needs clearing.
	visits      []visit // by object
	order       []uint64
	sharedStamp uint64 // of the shared part
	stamp       uint64 // of the part being written: one thread, or all together
	sharedEnd   uint64 // objects below this need no visit: they are static, or reencode has copied them
	overlap     bool   // two threads, written one by one, have met the same object

	// For leaving out the elements of arrays that no pointer reaches.
	sliced    []uint64         // arrays first met above their first element
	trims     map[uint64]int32 // by array: the words to leave out
	untrimmed bool             // leave none out

	// For sorting threads.
	keys   [][]byte // each client's bytes
	sorted []byte
}

// A threadOrder lists the clients in the order in which they are written.
type threadOrder []int

// encode appends the state to buf, with its clients in the given order. If
// rank is not nil it first sorts that order's first len(rank) threads by their
// bytes and then by rank.
func (m *machine) encode(buf []byte, order threadOrder, rank []uint32) []byte {
	e := m.startEncoding()
	for {
		e.buf, e.order, e.sliced = buf, e.order[:0], e.sliced[:0]
		e.shared()
		e.clientsAndGoroutines(order, rank)
		if len(e.sliced) == 0 || e.untrimmed || !e.trim() {
			return e.buf
		}
	}
}

func (m *machine) startEncoding() *encoder {
	e := &m.encoder
	e.machine, e.trims, e.sharedEnd = m, nil, m.statics
	if len(e.visits) < len(m.objects) {
		e.visits = make([]visit, 2*len(m.objects))
	}
	return e
}

// reencode is encode after a move. Most moves write nothing shared, and then
// only the moving thread's bytes differ from those of the decoded state. In
// that case arrays are not trimmed any further.
func (m *machine) reencode(buf []byte, order threadOrder, rank []uint32) []byte {
	if m.events.Has(system.Wrote) || m.reshaped || len(m.journal) != 1 || m.stage != m.source.stage {
		return m.encode(buf, order, rank)
	}
	e := m.startEncoding()
	e.buf, e.order, e.sliced, e.sharedEnd = append(buf, m.source.shared...), e.order[:0], e.sliced[:0], m.source.sharedEnd
	e.stamp++
	e.sharedStamp = e.stamp
	if len(m.source.threads) != len(order) {
		e.clientsAndGoroutines(order, rank)
		return e.buf
	}
	buf, e.buf = e.buf, e.sorted[:0]
	e.stamp++
	e.thread(m.t)
	e.sorted, e.keys = e.buf, append(e.keys[:0], m.source.threads...)
	e.keys[m.index] = e.sorted
	e.sort(order, rank)
	for _, t := range order {
		buf = append(buf, e.keys[t]...)
	}
	return buf
}

// clientsAndGoroutines writes all threads, sorted if there is a rank.
func (e *encoder) clientsAndGoroutines(order threadOrder, rank []uint32) {
	if rank == nil || !e.sortedThreads(order, rank) {
		e.stamp++
		for _, t := range order {
			e.thread(e.threads[t])
		}
		e.goroutines()
	}
}

// sort orders the first len(rank) threads by their keys, by insertion, and reports whether any moved.
func (e *encoder) sort(order threadOrder, rank []uint32) (moved bool) {
	for i := range order {
		j := i
		order[i] = i
		for ; j > 0 && i < len(rank); j-- {
			c := bytes.Compare(e.keys[order[j-1]], e.keys[i])
			if c < 0 || c == 0 && rank[order[j-1]] <= rank[i] {
				break
			}
			order[j-1], order[j], moved = i, order[j-1], true
		}
	}
	return moved
}

// shared writes what every thread can reach.
func (e *encoder) shared() {
	e.stamp++
	e.sharedStamp = e.stamp
	if e.Stages > 0 {
		e.number(uint64(e.stage))
	}
	e.word(code.Payload, e.root, e.image.rootTag)
	for _, id := range e.assumed.mutable {
		e.number(uint64(e.objects[id].size))
		e.words(&e.objects[id], 0)
	}
}

// sortedThreads writes each thread alone and sorts the results. If threads
// share an object that the root does not reach, it only sorts the order.
func (e *encoder) sortedThreads(order threadOrder, rank []uint32) (written bool) {
	start, count := len(e.buf), len(e.order)
	e.overlap, e.keys = false, e.keys[:0]
	for t := range order {
		e.stamp++
		from := len(e.buf)
		e.thread(e.threads[t])
		e.keys = append(e.keys, e.buf[from:])
	}
	e.stamp++
	rest := len(e.buf)
	e.goroutines()
	moved := e.sort(order, rank)
	if e.overlap {
		e.buf, e.order = e.buf[:start], e.order[:count]
		return false
	}
	if moved {
		e.sorted = e.sorted[:0]
		for _, t := range order {
			e.sorted = append(e.sorted, e.keys[t]...)
		}
		copy(e.buf[start:rest], e.sorted)
	}
	return true
}

// trim reports whether there are more leading elements of arrays to leave out.
func (e *encoder) trim() (more bool) {
	for _, id := range e.sliced {
		lowest := e.visits[id].lowest
		if words := lowest - lowest%int32(len(e.objects[id].shape.Words)); words > e.trims[id] {
			if e.trims == nil {
				e.trims = map[uint64]int32{}
			}
			e.trims[id], more = words, true
		}
	}
	return more
}

func (e *encoder) goroutines() {
	rest := e.threads[e.clients:]
	for len(rest) > 0 && rest[len(rest)-1].status == idle {
		rest = rest[:len(rest)-1]
	}
	for _, t := range rest {
		e.thread(t)
	}
}

func (e *encoder) thread(t *thread) {
	if t.status == idle {
		e.buf = append(e.buf, 0)
		return
	}
	bit := func(set bool, bit byte) byte { return byte(boolWord(set)) * bit }
	head := byte(t.status) | bit(t.parked, isParked) | bit(t.observed, isObserved) | bit(t.site != 0, hasSite) |
		bit(len(t.held) > 0, hasHeld) | bit(t.atomicFrom|t.ghostFrom|int32(t.tosses|t.processor) != 0, isQuiet)
	e.buf = append(e.buf, head)
	e.number(uint64(t.call))
	if head != byte(running) {
		e.details(t, head)
	}
	for i := range t.frames {
		f := &t.frames[i]
		point, r := f.body.Code[f.pc].Point, t.regs[f.base:]
		e.number(uint64(point.ID)<<1 | boolWord(i+1 < len(t.frames)))
		previous := uint64(0)
		for j, reg := range point.Live {
			e.word(point.Kinds[j], r[reg], previous)
			previous = r[reg]
		}
	}
	if head&hasHeld != 0 {
		e.number(uint64(len(t.held)))
		for _, p := range t.held {
			e.pointer(p)
		}
	}
}

func (e *encoder) details(t *thread, head byte) {
	if t.observed || t.status == returning {
		e.number(uint64(t.output))
	}
	if t.status == panicking {
		e.number(t.message)
	}
	if head&hasSite != 0 {
		e.number(uint64(t.site))
	}
	if head&isQuiet != 0 {
		e.number(uint64(t.atomicFrom))
		e.number(uint64(t.ghostFrom))
		e.number(uint64(t.tosses))
		e.number(uint64(t.processor))
	}
}

func (e *encoder) number(n uint64) {
	if n < 0x80 {
		e.buf = append(e.buf, byte(n))
	} else {
		e.buf = binary.AppendUvarint(e.buf, n)
	}
}

// word writes one word; previous is the one before, since a payload's tag says whether it is a pointer.
func (e *encoder) word(kind code.Kind, word, previous uint64) {
	if kind < code.Pointer || kind == code.Payload && previous&1 == 0 {
		e.number(word<<1 ^ uint64(int64(word)>>63))
	} else {
		e.pointer(word)
	}
}

func (e *encoder) words(o *object, from int32) {
	kinds, k, previous := o.shape.Words, 0, uint64(0)
	buf := e.buf // in a register, since most words are not pointers
	for _, word := range e.mem[o.base+from : o.base+o.size] {
		switch kind := kinds[k]; {
		case word == 0:
			buf = append(buf, 0)
		case kind < code.Pointer || kind == code.Payload && previous&1 == 0:
			buf = binary.AppendUvarint(buf, word<<1^uint64(int64(word)>>63))
		default:
			e.buf = buf
			e.pointer(word)
			buf = e.buf
		}
		previous, k = word, k+1
		if k == len(kinds) {
			k = 0
		}
	}
	e.buf = buf
}

// pointer writes a reference to p's object if that has been written, and else the object.
func (e *encoder) pointer(p uint64) {
	id, offset := p>>32, offsetOf(p)
	head := id << 3 // toStatic
	if id < e.sharedEnd {
		if id >= e.statics {
			head = (id-e.statics)<<3 | toShared
		}
	} else {
		v := &e.visits[id]
		switch v.stamp {
		case e.sharedStamp:
			head = uint64(v.number)<<3 | toShared
		case e.stamp:
			head = uint64(int32(len(e.order))-v.number)<<3 | toNearby
		default:
			e.object(id, offset, v)
			return
		}
		v.lowest = min(v.lowest, offset)
		if e.trims != nil {
			offset -= e.trims[id]
		}
	}
	if offset == 0 {
		e.number(head)
	} else {
		e.number(head | 4)
		e.number(uint64(offset))
	}
}

// object writes the first pointer to an object, and its words. One whole element, the
// common case, needs no offset, size or flags.
func (e *encoder) object(id uint64, offset int32, v *visit) {
	e.overlap = e.overlap || v.stamp > e.sharedStamp
	*v = visit{e.stamp, int32(len(e.order)), offset}
	e.order = append(e.order, id)
	o := &e.objects[id]
	head := uint64(o.shape.ID)<<4 | uint64(o.flags&published)<<3 | toNew
	element, trim := int32(len(o.shape.Words)), int32(0)
	if offset >= element && offset > 0 {
		e.sliced, trim = append(e.sliced, id), e.trims[id]
	}
	if offset == trim && o.size-trim == element && o.flags <= published {
		e.number(head)
	} else {
		e.number(head | 4)
		e.number(uint64(offset - trim))
		e.number(uint64(o.size-trim)<<flagBits | uint64(o.flags))
	}
	e.words(o, trim)
}

// origins returns, for each object of the state just encoded without sorting,
// its origin, at its number in that state.
func (m *machine) origins() []int32 {
	origins := make([]int32, m.statics, int(m.statics)+len(m.encoder.order))
	for i := range origins {
		origins[i] = int32(i)
	}
	for _, id := range m.encoder.order {
		origins = append(origins, m.objects[id].origin)
	}
	return origins
}
