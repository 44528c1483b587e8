package vm

// This file holds maps. A map is its entries, sorted by key as far as keys hold
// no pointers, and is read or written as a whole.

import (
	"cmp"
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
)

func (m *machine) mapOp(in *code.Instr, r []uint64) stop {
	p := r[in.B]
	var s stop
	switch {
	case in.Op == code.MakeMap:
		return m.allocate(&r[in.A], in.Shape, 0)
	case p == 0 && in.Op == code.MapUpdate:
		return m.runtimePanic("assignment to entry in nil map")
	case p == 0:
	case in.Op == code.MapUpdate || in.Op == code.MapDelete || in.Op == code.MapClear:
		s = m.modify(in, p, 1)
	default:
		s = m.read(in, p, 1)
	}
	if s != going {
		return s
	}
	switch in.Op {
	case code.MapClear:
		if p != 0 {
			m.splice(p, 0, m.object(p).size, nil)
			m.pruneIterators(p)
		}
	case code.MapLen:
		r[in.A] = uint64(m.entries(p))
	case code.MapRange:
		m.scratch = m.scratch[:0]
		for i := range m.entries(p) {
			if itself, _ := m.equal(in.Shape.Key, m.entry(p, i), m.entry(p, i)); !itself {
				return m.refuse("a range over a map that has a NaN in a key")
			}
			m.scratch = append(append(m.scratch, m.entry(p, i)[:in.Shape.Key.Size()]...), 0)
		}
		r[in.A], r[in.A+1] = p, m.allocWith(in.Shape, m.scratch)
	case code.MapNext:
		m.iterate(in, p, r[in.B+1], r[in.A:])
	default:
		return m.keyOp(in, p, r)
	}
	return going
}

// entries returns the number of entries of a map or an iterator.
func (m *machine) entries(p uint64) int32 {
	if p == 0 {
		return 0
	}
	return m.object(p).size / int32(len(m.object(p).shape.Words))
}

func (m *machine) entry(p uint64, i int32) []uint64 {
	size := int32(len(m.object(p).shape.Words))
	return m.at(p+uint64(i*size), size)
}

// find returns the index of the key's entry, or else where to insert it.
func (m *machine) find(p uint64, t *code.Type, key []uint64) (index int32, found bool) {
	for i := range m.entries(p) {
		other := m.entry(p, i)
		if equal, _ := m.equal(t, key, other); equal {
			return i, true
		}
		if m.orderKeys(t, other, key) <= 0 {
			index = i + 1
		}
	}
	return index, false
}

// orderKeys compares keys by their words that are not pointers.
func (m *machine) orderKeys(t *code.Type, a, b []uint64) int {
	for i, kind := range t.Words {
		switch {
		case a[i] == b[i] || isPointer(kind, a, int32(i)):
		case kind == code.String || kind == code.Payload && a[i-1] == m.Program.StringType.Tag:
			return cmp.Compare(m.Program.StringAt(a[i]), m.Program.StringAt(b[i]))
		default:
			return cmp.Compare(int64(a[i]), int64(b[i]))
		}
	}
	return 0
}

// keyOp looks up, updates or deletes a key, once the access has been admitted.
func (m *machine) keyOp(in *code.Instr, p uint64, r []uint64) stop {
	keySize, valueSize := in.Shape.Key.Size(), in.Shape.Elem.Size()
	key, size := r[in.C:][:keySize], int32(len(in.Shape.Words))
	if _, bad := m.equal(in.Shape.Key, key, key); bad != nil {
		if m.entries(p) == 0 && in.Op != code.MapUpdate { // the runtime words it otherwise where it need not hash
			return m.runtimePanic("hash of unhashable type: " + code.ReflectString(bad.Go))
		}
		return m.runtimePanic("runtime error: hash of unhashable type " + code.ReflectString(bad.Go))
	}
	if m.pointsIntoCopy(in.Shape.Key, key) {
		return m.hiddenIdentity()
	}
	i, found := m.find(p, in.Shape.Key, key)
	switch {
	case in.Op == code.MapLookup:
		clear(r[in.A:][:valueSize])
		r[in.A+valueSize] = boolWord(found)
		if found {
			copy(r[in.A:][:valueSize], m.entry(p, i)[keySize:])
		}
	case in.Op == code.MapDelete && found:
		m.splice(p, i*size, size, nil)
		m.pruneIterators(p)
	case in.Op == code.MapUpdate && found:
		if slices.Contains(in.Shape.Key.Words, code.Float) { // 0 and -0 are one key, and the later is kept
			m.write(p+uint64(i*size), key...)
		}
		m.write(p+uint64(i*size+keySize), r[in.D:][:valueSize]...)
	case in.Op == code.MapUpdate:
		entry := make([]uint64, size)
		copy(entry[copy(entry, key):], r[in.D:][:valueSize])
		m.splice(p, i*size, 0, entry)
	}
	return going
}

// pruneIterators makes the loops that are ranging over a map forget its deleted
// keys, so that one which is put back counts as a new entry.
func (m *machine) pruneIterators(p uint64) {
	for _, t := range m.threads {
		for _, f := range t.frames {
			for _, reg := range f.body.Iterators {
				point, r := f.body.Code[f.pc].Point, t.regs[f.base+reg:]
				if point != nil && slices.Contains(point.Live, reg) && r[0] == p {
					m.prune(p, r[1])
				}
			}
		}
	}
}

// prune drops from an iterator the keys that the map no longer has.
func (m *machine) prune(p, iterator uint64) {
	key := m.object(iterator).shape.Key
	for i := m.entries(iterator) - 1; i >= 0; i-- {
		if _, present := m.find(p, key, m.entry(iterator, i)); !present {
			m.splice(iterator, i*(key.Size()+1), key.Size()+1, nil)
		}
	}
}

// iterate yields any entry that has not been visited. One that was there at the
// start must be visited unless it is deleted; one added since need not be.
func (m *machine) iterate(in *code.Instr, p, iterator uint64, result []uint64) {
	key := in.Shape.Key
	m.prune(p, iterator) // pruneIterators cannot see the frames of an initializer or of evaluate
	var candidates []int32
	mayEnd := 1
	for i := range m.entries(p) {
		j, listed := m.find(iterator, key, m.entry(p, i))
		if !listed || m.entry(iterator, j)[key.Size()] == 0 {
			candidates = append(candidates, i)
			if listed {
				mayEnd = 0
			}
		}
	}
	result = result[:1+key.Size()+in.Shape.Elem.Size()]
	clear(result)
	picked := m.choose(len(candidates) + mayEnd)
	if picked == len(candidates) {
		return
	}
	result[0] = 1
	copy(result[1:], m.entry(p, candidates[picked]))
	j, listed := m.find(iterator, key, result[1:])
	visited := append(slices.Clone(result[1:][:key.Size()]), 1)
	size, replaced := int32(len(visited)), int32(0)
	if listed {
		replaced = size
	}
	m.splice(iterator, j*size, replaced, visited)
}
