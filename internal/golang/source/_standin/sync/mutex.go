// Package sync has the steps of Go's that another goroutine can tell apart, and
// the order that Go documents between them. docs/sync.md says how it is checked.
//
// Blank fields give the types their real sizes, and cost nothing in a state.
package sync

import "linrefine/prim"

type Locker interface {
	Lock()
	Unlock()
}

// The methods of a Mutex are instructions.
type Mutex struct {
	locked bool
	_      int32
}

func (m *Mutex) Lock()
func (m *Mutex) Unlock()
func (m *Mutex) TryLock() bool

// A writer takes w, then announces itself, which blocks new readers, and then
// waits for the readers that are in. It gives up w last. Only TryLock can tell
// that w is held while no writer is announced.
type RWMutex struct {
	w       Mutex
	readers int32 // RUnlock releases it, for the next writer
	writer  bool  // Unlock releases it, for the readers
	_       [2]int32
}

func (rw *RWMutex) Lock() {
	rw.w.Lock()
	prim.Begin()
	prim.Quiet()
	rw.writer = true
	if rw.readers > 0 {
		prim.End()
		prim.Begin()
		prim.Quiet()
		if rw.readers > 0 {
			prim.Block()
		}
	}
	prim.Acquire(&rw.readers)
	prim.End()
}

func (rw *RWMutex) TryLock() bool {
	if !rw.w.TryLock() {
		return false
	}
	prim.Begin()
	prim.Quiet()
	free := rw.readers == 0
	if free {
		rw.writer = true
		prim.Acquire(&rw.readers)
	} else {
		prim.Reveal()
	}
	prim.End()
	if !free {
		rw.w.Unlock()
	}
	return free
}

func (rw *RWMutex) Unlock() {
	prim.Begin()
	prim.Quiet()
	if !rw.writer {
		prim.Fatal("sync: Unlock of unlocked RWMutex")
	}
	rw.writer = false
	prim.Release(&rw.writer)
	prim.End()
	rw.w.Unlock()
}

func (rw *RWMutex) RLock() {
	prim.Begin()
	prim.Quiet()
	if rw.writer {
		prim.Block()
	}
	rw.readers++
	prim.Acquire(&rw.writer)
	prim.End()
}

func (rw *RWMutex) TryRLock() bool {
	prim.Begin()
	prim.Quiet()
	free := !rw.writer
	if free {
		rw.readers++
		prim.Acquire(&rw.writer)
	} else {
		prim.Reveal()
	}
	prim.End()
	return free
}

func (rw *RWMutex) RUnlock() {
	prim.Begin()
	prim.Quiet()
	if rw.readers == 0 {
		prim.Fatal("sync: RUnlock of unlocked RWMutex")
	}
	rw.readers--
	prim.Release(&rw.readers)
	prim.End()
}

func (rw *RWMutex) RLocker() Locker { return (*rlocker)(rw) }

type rlocker RWMutex

func (r *rlocker) Lock()   { (*RWMutex)(r).RLock() }
func (r *rlocker) Unlock() { (*RWMutex)(r).RUnlock() }
