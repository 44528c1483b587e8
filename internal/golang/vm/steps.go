package vm

// This file decides where a move ends.
//
// Unreduced, a move is one step. Reduced, it is a transaction in the sense of
// Lipton ("Reduction: A Method of Proving Properties of Parallel Programs"):
// right movers, then at most one step that does not commute, then left movers.
// docs/reductions.md says why each check survives that.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/system"
)

// A mover says how a step commutes with the steps of other threads.
type mover uint8

const (
	bothMover  mover = iota // a read of a word that no other thread can write now
	leftMover               // an unlock; a return that nothing observes
	acquire                 // a lock: a right mover, which may block
	atomicStep              // does not commute
	plainStep               // does not commute, and can be part of a data race
	waitStep                // does not commute, and may block
)

// maxMerged bounds a move, so that one ends even in a loop of movers.
const maxMerged = 32

// maxMergedChoices ends a move after so many choices, since its runs multiply with each.
const maxMergedChoices = 2

// A move is what a machine knows of the move that it is making.
type move struct {
	// The thread that moves.
	t     *thread
	index int

	// How far the transaction has come.
	steps, limit int  // taken, and allowed
	acquired     bool // it has taken a lock
	committed    bool // only left movers may follow
	trailing     bool // the latest step came after the one that committed
	sawChanging  bool // it has touched memory that another thread may write; outputOf resets it

	// What it has done.
	made     system.CallID   // the call that the thread is in
	output   system.OutputID // that it returns
	events   system.Events
	site     system.Site
	accesses []access // of steps that do not commute
	reshaped bool     // the root or an object's flags have changed

	// What it means to the memory model, if the machine is tracing.
	traced     []event
	quiet      bool  // the accesses of the present step order nothing
	newOrigins int32 // the number of new objects that events have named

	// Its choices and loops.
	chosen       int         // the number of choices made
	firstChoices bool        // take the first of every choice
	finitely     bool        // model.Finitely returned true
	looped       bool        // it has gone round a loop
	rounds       int         // of loops, since the latest step began
	choseInLoop  bool        // since the latest step began
	nested       int         // calls of evaluate in progress
	lastReturn   *code.Instr // the latest return in the user's code, which a return step is shown at
}

// begin starts a move of a thread, of at most limit steps.
func (m *machine) begin(index, limit int) {
	m.move = move{t: m.edit(index), index: index, limit: limit, accesses: m.accesses[:0], traced: m.traced[:0]}
	if t := m.t; t.status == running && t.atomicFrom == 0 {
		if f := t.top(); f.body.Code[f.pc].Op == code.Loop || f.body.Code[f.pc].Op == code.Resume {
			m.admit(bothMover) // a step with no access
		}
	}
}

// admit reports whether the next step is part of this move.
func (m *machine) admit(kind mover) bool {
	if m.solo || m.alone && !m.hasGoroutines() {
		return true
	}
	if m.steps > 0 {
		switch {
		case m.steps >= m.limit, m.chosen > maxMergedChoices:
			return false
		case kind <= leftMover:
		case m.committed:
			return false
		case m.acquired && kind != atomicStep:
			// A thread must be seen holding one lock and waiting for more, and
			// about to make a plain access.
			return false
		}
	}
	if m.sites && m.site == 0 {
		m.site = m.siteOf(m.t)
	}
	m.steps++
	m.trailing = m.committed
	m.acquired = m.acquired || kind == acquire
	m.committed = m.committed || kind != bothMover && kind != acquire
	m.rounds, m.choseInLoop, m.quiet = 0, false, false
	return true
}

func (m *machine) ghostly(in *code.Instr) bool { return in.Ghost || m.t.ghostFrom > 0 }

// step reports whether an instruction that is a step, unless it is inside one, may run.
func (m *machine) step(in *code.Instr, kind mover) bool {
	return m.t.atomicFrom > 0 || m.ghostly(in) || m.admit(kind)
}

// commit notes that something happens now whose instant a check can see. The
// latest step then does not commute, so it must not have been merged as if it did.
func (m *machine) commit() stop {
	if m.trailing {
		return cut
	}
	m.committed = true
	return going
}

// read prepares a read of n words at p, whose object has flags.
func (m *machine) read(in *code.Instr, p uint64, n int32) stop {
	o := m.object(p)
	if o.flags&moved != 0 {
		return m.reviseSlices()
	}
	if o.flags&published == 0 || m.ghostly(in) {
		return going
	}
	commutes := m.merging && m.t.atomicFrom == 0
	if commutes && m.hazards {
		contested, s := m.checkContest(in, o, p, n)
		if s != going {
			return s
		}
		commutes = !contested
	}
	if !commutes || !m.unchanging(o, p, n) {
		if m.trackLocks && hasMutex(o, p, n) {
			return m.reviseLocks()
		}
		return m.conflicting(in, p, n, false)
	}
	if !m.admit(bothMover) {
		return paused
	}
	if m.tracing {
		m.traceAtomic(in, p, n, false)
		m.traceAccess(p, n, in.Op == code.CompareAndSwap, in.Atomic)
	}
	return going
}

// checkContest reports whether a read meets both plain reads and failed
// compare-and-swaps. Those race although neither changes the word, so they must
// not be merged away.
func (m *machine) checkContest(in *code.Instr, o *object, p uint64, n int32) (contested bool, _ stop) {
	swap := in.Op == code.CompareAndSwap
	if in.Atomic && !swap {
		return false, going
	}
	for end := p + uint64(n); p < end; p++ {
		class := o.shape.Class + wordOf(o, p)
		assumed := m.assumed.guard(class)
		g := assumed
		g.swapped = g.swapped || swap
		g.contested = g.contested || g.swapped && !swap
		if g != assumed {
			return false, m.reviseGuard(class, g)
		}
		contested = contested || g.contested
	}
	return contested, going
}

// modify prepares a write of n words at p, whose object has flags.
func (m *machine) modify(in *code.Instr, p uint64, n int32) stop {
	o := m.object(p)
	if o.flags&moved != 0 {
		return m.reviseSlices()
	}
	if offsetOf(p) < o.shape.Frozen {
		return m.frozen()
	}
	if o.flags&published == 0 {
		if m.trackLocks && m.holdsAnyOf(p, n) {
			return m.reviseLocks()
		}
		return going
	}
	if m.trackLocks && hasMutex(o, p, n) {
		return m.reviseLocks()
	}
	if s := m.conflicting(in, p, n, true); s != going {
		return s
	}
	if m.merging {
		if s := m.checkGuards(in, o, p, n); s != going {
			return s
		}
	}
	return m.writing(in, p)
}

// writing notes a change to p's object.
func (m *machine) writing(in *code.Instr, p uint64) stop {
	switch flags := m.object(p).flags; {
	case flags&published == 0:
		return going
	case m.ghostly(in):
		return m.fail("compute the outputs before the call of model.Observe",
			"the argument list of model.Observe writes shared memory")
	case flags&constant != 0:
		return m.reviseConstant(p)
	}
	m.events |= system.Wrote
	return going
}

// conflicting prepares an access that does not commute with the steps of other threads.
func (m *machine) conflicting(in *code.Instr, p uint64, n int32, write bool) stop {
	kind := plainStep
	if in.Atomic {
		kind = atomicStep
	}
	if !m.step(in, kind) {
		return paused
	}
	m.sawChanging = true
	if m.tracing {
		m.traceAtomic(in, p, n, write)
	}
	// The memory model counts a compare-and-swap as a write even if it fails.
	m.touch(p, n, write || in.Op == code.CompareAndSwap, in.Atomic || m.t.atomicFrom > 0)
	return going
}

// wordOf returns the offset of the word at p in its element.
func wordOf(o *object, p uint64) int32 {
	if offset, size := offsetOf(p), int32(len(o.shape.Words)); offset >= size && size > 0 {
		return offset % size
	}
	return offsetOf(p)
}

// unchanging reports whether no other thread can now write the n words at p.
func (m *machine) unchanging(o *object, p uint64, n int32) bool {
	if o.flags&constant != 0 {
		return true
	}
	for ; n > 0; n, p = n-1, p+1 {
		word := wordOf(o, p)
		g := m.assumed.guard(o.shape.Class + word)
		if len(o.shape.Words) > 0 && o.shape.Words[word] == code.Mutex {
			return false // Lock and Unlock do not go through the guards
		}
		if g.written && (g.overwritten || m.mem[o.base+offsetOf(p)] == 0) && !m.holds(g, p-uint64(word)) {
			return false
		}
	}
	return true
}

// holds reports whether the running thread holds the mutex that guards a word of an element.
func (m *machine) holds(g guard, element uint64) bool {
	return g.mutex > 0 && m.trackLocks && slices.Contains(m.t.held, element+uint64(g.mutex-1))
}

// checkGuards holds a write of the n words at p to what is assumed of them.
func (m *machine) checkGuards(in *code.Instr, o *object, p uint64, n int32) stop {
	for ; n > 0; n, p = n-1, p+1 {
		word := wordOf(o, p)
		class, element := o.shape.Class+word, p-uint64(word)
		assumed := m.assumed.guard(class)
		g := assumed
		g.written = true
		g.swapped = g.swapped || in.Op == code.CompareAndSwap // one will fail, so this saves a restart
		g.overwritten = g.overwritten || o.shape.Role == code.Map || m.mem[o.base+offsetOf(p)] != 0
		if !assumed.written {
			for _, mutex := range m.t.held {
				if mutex >= element && mutex < element+uint64(len(o.shape.Words)) {
					g.mutex = int32(mutex-element) + 1
				}
			}
		} else if m.trackLocks && !m.holds(g, element) {
			g.mutex = 0
		}
		if g != assumed {
			return m.reviseGuard(class, g)
		}
	}
	return going
}

func boolWord(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}
