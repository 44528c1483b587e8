package vm

// This file holds sync.Mutex.
//
// While the machine tracks locks, it assumes that only Lock and the holder's
// Unlock ever look at a mutex. That makes a lock a right mover and an unlock a
// left mover. TryLock, an Unlock by another call, and any read or write of the
// mutex's word that could tell the difference all withdraw the assumption.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// mutex runs a Lock, Unlock or TryLock of the mutex at p.
func (m *machine) mutex(in *code.Instr, p uint64, r []uint64) stop {
	if p == 0 {
		return m.nilPanic()
	}
	if m.object(p).flags&moved != 0 {
		return m.reviseSlices()
	}
	kind := waitStep
	switch {
	case m.trackLocks && in.Op == code.TryLock:
		return m.reviseLocks()
	case m.trackLocks && in.Op == code.Lock:
		kind = acquire
	case m.trackLocks:
		kind = leftMover
	}
	locked, shared := m.at(p, 1)[0] != 0, m.object(p).flags&published != 0
	if (shared || locked && in.Op == code.Lock) && !m.step(in, kind) {
		return paused
	}
	if shared && (m.tracing || !m.trackLocks) {
		m.noteLocking(in.Op, p, locked)
	}
	switch {
	case in.Op == code.TryLock:
		r[in.A] = boolWord(!locked)
		if locked {
			return going
		}
	case in.Op == code.Lock && locked:
		m.waitOn(p)
		return blocked
	case in.Op == code.Unlock && m.trackLocks:
		i := slices.Index(m.t.held, p)
		if i < 0 {
			return m.reviseLocks()
		}
		m.t.held = slices.Delete(m.t.held, i, i+1)
	case in.Op == code.Unlock && !locked:
		return m.die("fatal error: sync: unlock of unlocked mutex")
	case m.trackLocks:
		m.t.held = append(m.t.held, p)
	}
	if s := m.writing(in, p); s != going {
		return s
	}
	m.write(p, boolWord(!locked))
	return going
}

// noteLocking notes what an operation on a shared mutex means to the memory model.
func (m *machine) noteLocking(op code.Op, p uint64, locked bool) {
	failed := op == code.TryLock && locked
	switch {
	case failed:
		m.reveal()
	case op != code.Unlock && !locked:
		m.synchronize(acquired, p, 1)
	}
	m.touch(p, 1, !failed, true)
	if op == code.Unlock {
		m.synchronize(released, p, 1)
	}
}

// hasMutex reports whether one of the n words at p, in the object o, is a mutex.
func hasMutex(o *object, p uint64, n int32) bool {
	kinds := o.shape.Words
	if n >= int32(len(kinds)) {
		return slices.Contains(kinds, code.Mutex)
	}
	for i := range uint64(n) {
		if kinds[wordOf(o, p+i)] == code.Mutex {
			return true
		}
	}
	return false
}

// holdsAnyOf reports whether the running thread holds a mutex among the n words at p.
func (m *machine) holdsAnyOf(p uint64, n int32) bool {
	for _, mutex := range m.t.held {
		if mutex-p < uint64(n) {
			return true
		}
	}
	return false
}
