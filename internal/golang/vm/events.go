package vm

// This file says what each step means to the Go memory model: which words it
// accesses, and which edges it adds to happens-before.
//
// A search for hazards always lists a move's accesses, to find the races between
// two moves of one state. Only a machine that is tracing lists its events too.

import (
	"cmp"
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// An access is to words of an object, which is named by its origin.
type access struct {
	object        int32
	offset, size  int32
	write, atomic bool
}

func (a access) compare(b access) int {
	return cmp.Or(cmp.Compare(a.object, b.object), cmp.Compare(a.offset, b.offset), cmp.Compare(a.size, b.size),
		cmp.Compare(boolWord(a.write), boolWord(b.write)), cmp.Compare(boolWord(a.atomic), boolWord(b.atomic)))
}

// conflicts reports whether two accesses race unless one happens before the other.
func (a access) conflicts(b access) bool {
	return a.object == b.object && (a.write || b.write) && !(a.atomic && b.atomic) &&
		a.offset < b.offset+b.size && b.offset < a.offset+a.size
}

// An eventKind says what a thread does with its past: all that happens before its present step.
type eventKind uint8

const (
	accessed eventKind = iota // it reads or writes the words
	acquired                  // it takes the past that the words carry
	released                  // it adds its past to what the word carries
	stored                    // its past replaces what the words carry
	sent                      // it swaps pasts with a slot of a channel's buffer
	received                  // the same, with the first of size slots, which then becomes the last
	told                      // the thread to takes the past of the thread from
	ended                     // it is a goroutine, and its number is free for another
)

// An event is one thing that the moving thread does.
type event struct {
	access
	kind     eventKind
	from, to uint8
	suspect  bool // an access that the survey could not clear
	// rank orders a move's events. An atomic block is one operation, so it acquires
	// before its first access and releases after its last.
	rank int32
}

// The parts of a step, in the order of their ranks.
const (
	beforeStep = iota
	duringStep
	afterStep
	stepParts
)

// The annotations of package prim, in the order of its order.go.
const (
	quietStep = iota
	revealingStep
	acquireWord
	releaseWord
	plainRead
	loudStep
	forgetPast
)

// touch notes an access to n words of a published object, by a step that does not commute.
func (m *machine) touch(p uint64, n int32, write, atomic bool) {
	if !m.hazards {
		return
	}
	if origin := m.object(p).origin; origin > 0 {
		m.accesses = append(m.accesses, access{origin, offsetOf(p), n, write, atomic})
	}
	m.traceAccess(p, n, write, atomic)
}

// waitOn notes that a step which is about to block waits for p's object. It is
// an access to no words.
func (m *machine) waitOn(p uint64) {
	if origin := m.object(p).origin; m.hazards && origin > 0 {
		m.accesses = append(m.accesses, access{object: origin})
	}
}

func (m *machine) traceAccess(p uint64, n int32, write, atomic bool) {
	if !m.tracing {
		return
	}
	e := m.trace(accessed, duringStep, p, n)
	e.write, e.atomic = write, atomic
	e.suspect = m.survey != nil && m.surveyAccess(p, n, write, atomic)
}

// trace adds an event about n words at p. An object that the move has made gets
// a negative origin, so that the event can name it.
func (m *machine) trace(kind eventKind, part int32, p uint64, n int32) *event {
	if p != 0 && m.object(p).origin == 0 {
		m.newOrigins++
		m.change(p).origin = -m.newOrigins
	}
	words := access{object: m.object(p).origin, offset: offsetOf(p), size: n}
	m.traced = append(m.traced, event{access: words, kind: kind, rank: int32(m.steps)*stepParts + part})
	return &m.traced[len(m.traced)-1]
}

// synchronize notes an edge through n words at p.
func (m *machine) synchronize(kind eventKind, p uint64, n int32) {
	if m.tracing {
		m.trace(kind, duringStep, p, n)
	}
}

// tell notes an edge from one thread to another.
func (m *machine) tell(from, to int) {
	if m.tracing {
		e := m.trace(told, duringStep, 0, 0)
		e.from, e.to = uint8(from), uint8(to)
	}
}

// traceAtomic notes the edges of an access to memory, if it has any: an atomic
// read happens after the write that it reads from.
func (m *machine) traceAtomic(in *code.Instr, p uint64, n int32, write bool) {
	quiet := m.quiet && !m.t.top().body.User
	if !in.Atomic && (m.t.atomicFrom == 0 || quiet) {
		return
	}
	// An update of a map keeps the other entries, so it reads too.
	if !write || in.Op == code.Modify || in.Op == code.CompareAndSwap || m.object(p).shape.Role == code.Map {
		m.trace(acquired, beforeStep, p, n)
	}
	if write {
		m.trace(stored, afterStep, p, n)
	}
}

// orderedEvents returns the move's events in the order in which they take effect.
func (m *machine) orderedEvents() []event {
	slices.SortStableFunc(m.traced, func(a, b event) int { return cmp.Compare(a.rank, b.rank) })
	return m.traced
}

// reveal notes that a step can learn of another thread's step without happening
// after it. Two accesses may then race although they are never adjacent.
func (m *machine) reveal() { raise(&m.image.seen.revealing) }

// annotate runs an annotation of package prim, about the word at p.
func (m *machine) annotate(annotation, p uint64) {
	shared := m.object(p).flags&published != 0
	switch {
	case annotation == quietStep, annotation == loudStep:
		m.quiet = annotation == quietStep
	case annotation == revealingStep && (p == 0 || shared):
		m.reveal()
	case annotation == forgetPast:
		raise(&m.image.seen.forgetting)
		if m.tracing {
			m.trace(ended, beforeStep, 0, 0)
		}
	case !shared:
	case annotation == acquireWord:
		m.synchronize(acquired, p, 1)
	case annotation == releaseWord:
		m.synchronize(released, p, 1)
	case annotation == plainRead:
		m.touch(p, 1, false, false)
	}
}
