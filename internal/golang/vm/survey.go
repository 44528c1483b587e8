package vm

// This file finds the classes of words that cannot be part of a race, so that
// no search need watch them.

import (
	"math"
	"sync"
)

// A usage sums up the accesses to the words of a class in published objects.
type usage struct {
	written, plain bool
	// unheld has a bit for each mutex that some access was made without: bit i for
	// one at offset i of the same element, bit mutexOffsets+i for one at offset i
	// of the root.
	unheld uint64
}

const mutexOffsets = 32

func (u usage) union(v usage) usage {
	return usage{u.written || v.written, u.plain || v.plain, u.unheld | v.unheld}
}

// suspect is false if no two accesses conflict, or one mutex orders them all.
func (u usage) suspect() bool { return u.written && u.plain && u.unheld == math.MaxUint64 }

// A survey holds the usage of each class. It is complete after a complete search.
type survey struct {
	mu      sync.Mutex
	classes map[int32]usage
}

// add records an access, and returns the usage of its class so far.
func (s *survey) add(class int32, u usage) usage {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.classes[class] = s.classes[class].union(u)
	return s.classes[class]
}

func (s *survey) hasSuspects() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, u := range s.classes {
		if u.suspect() {
			return true
		}
	}
	return false
}

// surveyAccess records an access to n words at p, and reports whether any is suspect so far.
func (m *machine) surveyAccess(p uint64, n int32, write, atomic bool) (suspect bool) {
	o := m.object(p)
	for end := p + uint64(n); p < end; p++ {
		offset := wordOf(o, p)
		class := o.shape.Class + offset
		u := usage{write, !atomic, ^(m.heldFrom(p-uint64(offset)) | m.heldFrom(m.root)<<mutexOffsets)}
		known, ok := m.usages[class]
		if !ok || known.union(u) != known {
			known = m.survey.add(class, u)
			m.usages[class] = known
		}
		suspect = suspect || known.suspect()
	}
	return suspect
}

// heldFrom returns the offsets from p at which the running thread holds a mutex, as bits.
func (m *machine) heldFrom(p uint64) (offsets uint64) {
	for _, mutex := range m.t.held {
		if mutex-p < mutexOffsets {
			offsets |= 1 << (mutex - p)
		}
	}
	return offsets
}
