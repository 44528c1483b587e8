package vm

// This file follows happens-before from one access, in a finite state.
//
// Vector clocks grow for ever, so they cannot be part of a state. But a race has
// two accesses, and a search can guess the first. From there on it is enough to
// know which threads, and which words that threads synchronize on, have that
// access in their past. Any conflicting access by another thread is a race.

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// A watch is an access and all that happens after it.
type watch struct {
	access
	knowers  threadSet // the threads whose next steps happen after the access
	carriers []word    // a thread that acquires one of these becomes a knower
}

// A threadSet has a bit for each thread.
type threadSet uint64

func (s threadSet) has(thread int) bool { return s>>thread&1 != 0 }

// A word is a place in an object. Past a channel's own words are the slots of
// its buffer, from the one that is received next.
type word struct{ object, offset int32 }

func (a word) compare(b word) int {
	return cmp.Or(cmp.Compare(a.object, b.object), cmp.Compare(a.offset, b.offset))
}

func (a access) covers(w word) bool {
	return w.object == a.object && w.offset >= a.offset && w.offset < a.offset+a.size
}

// supersedes reports whether every access that conflicts with b conflicts with a.
func (a access) supersedes(b access) bool {
	return a.object == b.object && a.offset <= b.offset && a.offset+a.size >= b.offset+b.size &&
		(a.write || !b.write) && (!a.atomic || b.atomic)
}

// A fate is what a move does to a watch.
type fate uint8

const (
	kept fate = iota
	raced
	superseded // a watch on a later access will find any race that this one would
)

// startWatch returns the watch on the first of a thread's events, after the others.
func startWatch(thread int, events []event) (watch, fate) {
	w := watch{access: events[0].access, knowers: 1 << thread}
	return w, w.follow(thread, events[1:])
}

// follow takes the watch through the events of a thread's move.
func (w *watch) follow(thread int, events []event) fate {
	for _, e := range events {
		knows := w.knowers.has(thread)
		switch e.kind {
		case accessed:
			if !knows && w.conflicts(e.access) {
				return raced
			}
			if knows && e.supersedes(w.access) {
				return superseded
			}
		case acquired:
			w.learn(thread, slices.ContainsFunc(w.carriers, e.covers))
		case released:
			w.carry(e.access, knows || slices.ContainsFunc(w.carriers, e.covers))
		case stored:
			w.carry(e.access, knows)
		case sent:
			w.swap(thread, e.access)
		case received:
			w.swap(thread, access{object: e.object, offset: e.offset, size: 1})
			w.rotate(e.access)
		case told:
			w.learn(int(e.to), w.knowers.has(int(e.from)))
		case ended:
			w.knowers &^= 1 << thread
		}
	}
	return kept
}

func (w *watch) learn(thread int, learns bool) {
	if learns {
		w.knowers |= 1 << thread
	}
}

// carry sets whether the words are carriers.
func (w *watch) carry(words access, carry bool) {
	w.carriers = slices.DeleteFunc(w.carriers, words.covers)
	for i := int32(0); carry && i < words.size; i++ {
		w.carriers = append(w.carriers, word{words.object, words.offset + i})
	}
}

// swap is a send or a receive. The memory model orders its start before the
// completion of the next operation on the slot, so the thread passes on only
// what it knew before.
func (w *watch) swap(thread int, slot access) {
	carried := slices.ContainsFunc(w.carriers, slot.covers)
	w.carry(slot, w.knowers.has(thread))
	w.learn(thread, carried)
}

// rotate makes the first slot the last.
func (w *watch) rotate(slots access) {
	for i, c := range w.carriers {
		if slots.covers(c) {
			w.carriers[i].offset = slots.offset + (c.offset-slots.offset+slots.size-1)%slots.size
		}
	}
}

// A relocation says where the objects of a move are in the state that it leads to.
type relocation struct {
	origins []int32         // by number in the new state
	trims   map[int32]int32 // by that number: the words that an array has lost at its start
}

// relocation describes the state just encoded without sorting.
func (m *machine) relocation() relocation {
	r := relocation{origins: m.origins()}
	for i, id := range m.encoder.order {
		if trim := m.encoder.trims[id]; trim > 0 {
			cached(&r.trims, int32(m.statics)+int32(i), func() int32 { return trim })
		}
	}
	return r
}

// lasting returns the origins, with 0 for every object that the move has made.
func (r relocation) lasting() []int32 {
	origins := slices.Clone(r.origins)
	for i := range origins {
		origins[i] = max(0, origins[i])
	}
	return origins
}

// of returns the new place of a word. Its object is -1 if that is gone.
func (r relocation) of(old word) word {
	object := int32(slices.Index(r.origins, old.object))
	return word{object, old.offset - r.trims[object]}
}

// relocate takes the watch into the next state, and reports whether any thread
// can still reach the words that it watches.
func (w *watch) relocate(r relocation) bool {
	for i, c := range w.carriers {
		w.carriers[i] = r.of(c)
	}
	w.carriers = slices.DeleteFunc(w.carriers, func(c word) bool { return c.object < 0 || c.offset < 0 })
	slices.SortFunc(w.carriers, word.compare)
	start := r.of(word{w.object, w.offset})
	end := start.offset + w.size
	w.object, w.offset = start.object, max(0, start.offset)
	w.size = end - w.offset
	return w.object >= 0 && w.size > 0
}

// A state that may have a watch ends in its bytes, if any, and then their count.
const watchCountBytes = 4

// appendWatch ends a state with a watch, which may be nil.
func appendWatch(state []byte, w *watch) []byte {
	start := len(state)
	if w != nil {
		state = binary.AppendUvarint(state, uint64(w.knowers))
		state = binary.AppendUvarint(state, uint64(w.size)<<2|boolWord(w.write)<<1|boolWord(w.atomic))
		state = word{w.object, w.offset}.append(state)
		for _, c := range w.carriers {
			state = c.append(state)
		}
	}
	return binary.LittleEndian.AppendUint32(state, uint32(len(state)-start))
}

func (a word) append(state []byte) []byte {
	return binary.AppendUvarint(binary.AppendUvarint(state, uint64(a.object)), uint64(a.offset))
}

// cutWatch undoes appendWatch.
func cutWatch(state []byte) (rest []byte, w *watch) {
	end := len(state) - watchCountBytes
	start := end - int(binary.LittleEndian.Uint32(state[end:]))
	if start == end {
		return state[:start], nil
	}
	d := decoder{rest: state[start:end]}
	w = &watch{knowers: threadSet(d.number())}
	n := d.number()
	w.access = access{object: int32(d.number()), offset: int32(d.number()), size: int32(n >> 2)}
	w.write, w.atomic = n&2 != 0, n&1 != 0
	for len(d.rest) > 0 {
		w.carriers = append(w.carriers, word{int32(d.number()), int32(d.number())})
	}
	return state[:start], w
}
