package vm

// This file finds leaked goroutines, as a garbage collector would: it marks all
// that the callers and the threads that can run may reach, and a blocked goroutine
// can run if what it waits for is marked. The others never will.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// leaked returns the leaked goroutines of the expanded state.
func (s *stepper) leaked() threadSet {
	return s.beyondReach(s.blocked >> s.m.clients << s.m.clients)
}

// beyondReach returns those of some blocked threads of the expanded state that
// nothing can ever wake. All other threads are taken to be able to run.
func (s *stepper) beyondReach(stuck threadSet) threadSet {
	m := s.m
	if stuck == 0 {
		return 0
	}
	for _, move := range s.out.Moves {
		stuck &^= 1 << move.Thread
	}
	// Most goroutines wait for something that the object itself holds.
	for _, a := range s.accesses {
		if uint64(a.object) < m.source.sharedEnd {
			stuck &^= 1 << a.by.Thread
		}
	}
	if stuck == 0 {
		return 0
	}
	marked := make([]bool, len(m.objects))
	mark := func(id uint64) bool {
		fresh := id >= m.source.sharedEnd && !marked[id]
		marked[id] = true
		return fresh
	}
	for id, o := range m.objects {
		if o.flags&lent != 0 {
			m.visit(uint64(id)<<32, mark)
		}
	}
	for i, t := range m.threads {
		if !stuck.has(i) {
			m.visitThread(t, mark)
		}
	}
	for {
		i := slices.IndexFunc(s.accesses, func(a threadAccess) bool {
			return stuck.has(int(a.by.Thread)) && marked[a.object]
		})
		if i < 0 {
			return stuck
		}
		woken := s.accesses[i].by.Thread
		stuck &^= 1 << woken
		m.visitThread(m.threads[woken], mark)
	}
}

// visit calls enter for p's object, and if that returns true, visits all that the object points to.
func (m *machine) visit(p uint64, enter func(id uint64) bool) {
	for work := []uint64{p}; len(work) > 0; work = work[1:] {
		if work[0] == 0 || !enter(work[0]>>32) {
			continue
		}
		kinds, words := m.object(work[0]).shape.Words, m.contents(work[0])
		for i, word := range words {
			if isPointer(kinds[i%len(kinds)], words, int32(i)) {
				work = append(work, word)
			}
		}
	}
}

// visitThread visits all that a thread's live registers point to.
func (m *machine) visitThread(t *thread, enter func(id uint64) bool) {
	for _, f := range t.frames {
		point, r := f.body.Code[f.pc].Point, t.regs[f.base:]
		for i, reg := range point.Live {
			if isPointer(point.Kinds[i], r, reg) {
				m.visit(r[reg], enter)
			}
		}
	}
}

// lendResults notes that the caller holds what a call returns. A goroutine that
// waits on a channel which its caller was given is no leak.
func (m *machine) lendResults(types []*code.Type, words []uint64) {
	if !m.hazards {
		return
	}
	for _, t := range types {
		for i, kind := range t.Words {
			if !isPointer(kind, words, int32(i)) || words[i] == 0 {
				continue
			}
			// Flags can tell states apart, so an object with no goroutines gets few.
			if m.hasGoroutines() || m.leadsToChannel(words[i]) {
				m.visit(words[i], m.lend)
			}
		}
		words = words[t.Size():]
	}
}

func (m *machine) leadsToChannel(p uint64) (found bool) {
	seen := map[uint64]bool{}
	m.visit(p, func(id uint64) bool {
		found = found || m.objects[id].shape.Role == code.Channel
		fresh := !found && !seen[id] && id >= m.statics && id != m.root>>32
		seen[id] = true
		return fresh
	})
	return found
}

// lendArguments does the same for the channels that were made for the call just started.
func (m *machine) lendArguments() {
	for id := uint64(m.objectMark); id < uint64(len(m.objects)); id++ {
		if m.objects[id].shape.Role == code.Channel {
			m.lend(id)
		}
	}
}

// lend flags an object, and reports whether that is news. The root and the static
// objects need no flag.
func (m *machine) lend(id uint64) bool {
	if id < m.statics || id == m.root>>32 || m.objects[id].flags&lent != 0 {
		return false
	}
	m.change(id << 32).flags |= lent
	m.reshaped = true
	return true
}
