package vm

// This file holds sync.Mutex.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// mutex runs a Lock, Unlock or TryLock of the mutex at p.
func (m *machine) mutex(in *code.Instr, p uint64, r []uint64) stop {
	if p == 0 {
		return m.nilPanic()
	}
	locked, t := m.at(p, 1)[0] != 0, m.t
	kind := waitStep
	switch {
	case m.trackLocks && in.Op == code.TryLock:
		return m.reviseLocks()
	case m.trackLocks && in.Op == code.Lock:
		kind = acquire
	case m.trackLocks:
		kind = leftMover
	}
	shared := m.object(p).flags&published != 0
	if (shared || locked && in.Op == code.Lock) && !m.step(in, kind) {
		return paused
	}
	switch {
	case in.Op == code.TryLock:
		if r[in.A] = boolWord(!locked); locked {
			return going
		}
	case in.Op == code.Lock && locked:
		return blocked
	case in.Op == code.Unlock && m.trackLocks:
		i := slices.Index(t.held, p)
		if i < 0 {
			return m.reviseLocks()
		}
		t.held = slices.Delete(t.held, i, i+1)
	case in.Op == code.Unlock && !locked:
		return m.die("fatal error: sync: unlock of unlocked mutex")
	case m.trackLocks:
		t.held = append(t.held, p)
	}
	if s := m.writing(in, p); s != going {
		return s
	}
	m.write(p, boolWord(!locked))
	return going
}
