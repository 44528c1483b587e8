package sync

import "linrefine/prim"

type Locker interface {
	Lock()
	Unlock()
}

// Blank fields give the real sizes, and cost nothing in a state.
type Mutex struct {
	locked bool
	_      int32
}

func (m *Mutex) Lock()
func (m *Mutex) Unlock()
func (m *Mutex) TryLock() bool

// A writer first announces itself, which blocks new readers, and then waits
// for the readers that are in.
type RWMutex struct {
	readers int32
	writer  bool
	_       [4]int32
}

func (rw *RWMutex) Lock() {
	prim.Begin()
	if rw.writer {
		prim.Block()
	}
	rw.writer = true
	wait := rw.readers > 0
	prim.End()
	if wait {
		prim.Begin()
		if rw.readers > 0 {
			prim.Block()
		}
		prim.End()
	}
}

func (rw *RWMutex) TryLock() bool {
	prim.Begin()
	free := !rw.writer && rw.readers == 0
	if free {
		rw.writer = true
	}
	prim.End()
	return free
}

func (rw *RWMutex) Unlock() {
	prim.Begin()
	if !rw.writer {
		prim.Fatal("sync: Unlock of unlocked RWMutex")
	}
	rw.writer = false
	prim.End()
}

func (rw *RWMutex) RLock() {
	prim.Begin()
	if rw.writer {
		prim.Block()
	}
	rw.readers++
	prim.End()
}

func (rw *RWMutex) TryRLock() bool {
	prim.Begin()
	free := !rw.writer
	if free {
		rw.readers++
	}
	prim.End()
	return free
}

func (rw *RWMutex) RUnlock() {
	prim.Begin()
	if rw.readers == 0 {
		prim.Fatal("sync: RUnlock of unlocked RWMutex")
	}
	rw.readers--
	prim.End()
}

func (rw *RWMutex) RLocker() Locker { return (*readLocker)(rw) }

type readLocker RWMutex

func (r *readLocker) Lock()   { (*RWMutex)(r).RLock() }
func (r *readLocker) Unlock() { (*RWMutex)(r).RUnlock() }

// A waiter joins the queue before it unlocks, and there are no spurious
// wake-ups. Signal wakes the longest waiter, as the Go runtime does.
type Cond struct {
	L     Locker
	first *waiter
}

type waiter struct {
	woken bool
	next  *waiter
}

func NewCond(l Locker) *Cond { return &Cond{L: l} }

func (c *Cond) Wait() {
	prim.Begin()
	w, l := new(waiter), c.L
	end := &c.first
	for *end != nil {
		end = &(*end).next
	}
	*end = w
	prim.End()
	l.Unlock()
	prim.Begin()
	if !w.woken {
		prim.Block()
	}
	prim.End()
	l.Lock()
}

func (c *Cond) Signal() {
	prim.Begin()
	c.wake()
	prim.End()
}

func (c *Cond) Broadcast() {
	prim.Begin()
	for c.first != nil {
		c.wake()
	}
	prim.End()
}

func (c *Cond) wake() {
	if w := c.first; w != nil {
		c.first, w.next, w.woken = w.next, nil, true
	}
}
