package vm

// This file reads a state's bytes, which encode.go describes, into a machine.

import (
	"encoding/binary"
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/system"
)

// A layout is where the parts of the decoded state were in its bytes.
type layout struct {
	shared    []byte
	sharedEnd uint64   // objects below this number are static or in the shared part
	threads   [][]byte // empty if two threads reach one object outside the shared part
	stage     int
}

// A decoder reads one state into its machine.
type decoder struct {
	*machine
	rest    []byte // still to be read
	first   uint64 // the first object of the thread being read
	overlap bool   // a thread has pointed into an earlier thread's objects
}

// decode makes state the machine's, to which undo returns.
func (m *machine) decode(state []byte) {
	m.undo()
	m.objects, m.mem = m.objects[:m.statics], m.mem[:len(m.image.mem)]
	d := decoder{machine: m, rest: state}
	if m.Stages > 0 {
		m.stage = int(d.number())
	}
	m.root = d.word(code.Payload, m.image.rootTag)
	for _, id := range m.assumed.mutable {
		o := &m.objects[id]
		o.size = int32(d.number())
		o.base = m.extend(o.size)
		d.words(o.shape, o.base, o.size)
	}
	m.source = layout{state[:len(state)-len(d.rest)], uint64(len(m.objects)), m.source.threads[:0], m.stage}
	count := 0
	for ; len(d.rest) > 0; count++ {
		if count == len(m.threads) {
			m.threads = append(m.threads, m.spareThread())
		}
		from := d.rest
		d.first = uint64(len(m.objects))
		d.thread(m.threads[count])
		m.source.threads = append(m.source.threads, from[:len(from)-len(d.rest)])
	}
	if d.overlap {
		m.source.threads = m.source.threads[:0]
	}
	m.spare, m.threads = append(m.spare, m.threads[count:]...), m.threads[:count]
	m.mark()
}

func (d *decoder) thread(t *thread) {
	head := d.rest[0]
	d.rest = d.rest[1:]
	t.reset()
	if head == 0 {
		return
	}
	t.status, t.parked, t.observed = status(head&3), head&isParked != 0, head&isObserved != 0
	t.call = system.CallID(d.number())
	if t.observed || t.status == returning {
		t.output = system.OutputID(d.number())
	}
	if t.status == panicking {
		t.message = d.number()
	}
	if head&hasSite != 0 {
		t.site = system.Site(d.number())
	}
	if head&isQuiet != 0 {
		t.atomicFrom, t.ghostFrom = int32(d.number()), int32(d.number())
		t.tosses, t.processor = uint8(d.number()), uint8(d.number())
	}
	for more := t.status == running; more; {
		n := d.number()
		point, base := d.Program.PointAt(uint32(n>>1)), len(t.regs)
		more = n&1 != 0
		t.frames = append(t.frames, frame{point.Body, point.PC, int32(base)})
		t.regs = slices.Grow(t.regs, int(point.Body.Regs))[:base+int(point.Body.Regs)]
		previous := uint64(0)
		for j, reg := range point.Live {
			previous = d.word(point.Kinds[j], previous)
			t.regs[base+int(reg)] = previous
		}
	}
	if head&hasHeld != 0 {
		for range d.number() {
			t.held = append(t.held, d.pointer())
		}
	}
}

func (d *decoder) number() uint64 {
	n, size := uint64(d.rest[0]), 1
	if n >= 0x80 {
		n, size = binary.Uvarint(d.rest)
	}
	d.rest = d.rest[size:]
	return n
}

func (d *decoder) word(kind code.Kind, previous uint64) uint64 {
	if kind < code.Pointer || kind == code.Payload && previous&1 == 0 {
		n := d.number()
		return n>>1 ^ -(n & 1)
	}
	return d.pointer()
}

func (d *decoder) words(shape *code.Shape, base, size int32) {
	k, previous := 0, uint64(0)
	for address := base; address < base+size; address++ {
		if d.rest[0] == 0 { // the commonest word, and the same for every kind
			previous, d.rest = 0, d.rest[1:]
		} else {
			previous = d.word(shape.Words[k], previous)
		}
		d.mem[address] = previous
		k++
		if k == len(shape.Words) {
			k = 0
		}
	}
}

func (d *decoder) pointer() uint64 {
	head, offset := d.number(), uint64(0)
	if head&4 != 0 {
		offset = d.number()
	}
	id := head >> 3
	switch head & 3 {
	case toShared:
		id += d.statics
	case toNearby:
		id = uint64(len(d.objects)) - id
		d.overlap = d.overlap || id < d.first
	case toNew:
		id = uint64(len(d.objects))
		o := object{shape: d.Program.ShapeAt(uint32(head >> 4)), origin: int32(id), flags: objectFlags(head >> 3 & 1)}
		o.size = int32(len(o.shape.Words))
		if head&4 != 0 {
			n := d.number()
			o.size, o.flags = int32(n>>flagBits), objectFlags(n%(1<<flagBits))
		}
		o.base = d.extend(o.size)
		d.objects = append(d.objects, o)
		d.words(o.shape, o.base, o.size)
	}
	return id<<32 | offset
}
