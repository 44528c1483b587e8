package litmus

import (
	"sync"
	"sync/atomic"
)

// outcome: 1 | 2
// outcome: 2 | 1
type MutexExcludes struct {
	mu sync.Mutex
	n  int
}

func (l *MutexExcludes) A() int { l.mu.Lock(); defer l.mu.Unlock(); l.n++; return l.n }
func (l *MutexExcludes) B() int { return l.A() }

// outcome: 1 | 2
// outcome: 2 | 1
// outcome: 1 | 1
// outcome: race
type WrongMutex struct {
	a, b sync.Mutex
	n    int
}

func (l *WrongMutex) A() int { l.a.Lock(); defer l.a.Unlock(); v := l.n + 1; l.n = v; return v }
func (l *WrongMutex) B() int { l.b.Lock(); defer l.b.Unlock(); v := l.n + 1; l.n = v; return v }

// outcome: ⊥ | ⊥
// outcome: blocked | blocked
type LockOrder struct{ a, b sync.Mutex }

func (l *LockOrder) A() { l.a.Lock(); l.b.Lock(); l.b.Unlock(); l.a.Unlock() }
func (l *LockOrder) B() { l.b.Lock(); l.a.Lock(); l.a.Unlock(); l.b.Unlock() }

// A critical section is visible to TryLock even if it is empty.
//
// outcome: ⊥ | true
// outcome: ⊥ | false
type TryLockSeesHolder struct{ mu sync.Mutex }

func (l *TryLockSeesHolder) A() { l.mu.Lock(); l.mu.Unlock() }

func (l *TryLockSeesHolder) B() (ok bool) {
	if ok = l.mu.TryLock(); ok {
		l.mu.Unlock()
	}
	return ok
}

// A lock does not hide its section from a thread that does not take it.
//
// outcome: ⊥ | 0
// outcome: ⊥ | 1
// outcome: ⊥ | 2
type ReadWithoutLock struct {
	mu sync.Mutex
	n  atomic.Int32
}

func (l *ReadWithoutLock) A()       { l.mu.Lock(); l.n.Store(1); l.n.Store(2); l.mu.Unlock() }
func (l *ReadWithoutLock) B() int32 { return l.n.Load() }

// outcome: 7 | ⊥
type UnlockByAnother struct {
	mu sync.Mutex
	n  int
}

func NewUnlockByAnother() *UnlockByAnother { l := new(UnlockByAnother); l.mu.Lock(); return l }

func (l *UnlockByAnother) A() int { l.mu.Lock(); return l.n }
func (l *UnlockByAnother) B()     { l.n = 7; l.mu.Unlock() }

// To unlock a free mutex is fatal: recover does not help.
//
// outcome: panic
type UnlockOfFree struct{ mu sync.Mutex }

func (l *UnlockOfFree) A() { defer func() { recover() }(); l.mu.Unlock() }

// outcome: panic
type ReadUnlockOfFree struct{ rw sync.RWMutex }

func (l *ReadUnlockOfFree) A() { defer func() { recover() }(); l.rw.RUnlock() }

// outcome: 1 | 1
// outcome: 1 | 2
// outcome: 2 | 1
type ReadersShare struct {
	rw     sync.RWMutex
	inside atomic.Int32
}

func (l *ReadersShare) A() int32 {
	l.rw.RLock()
	defer l.rw.RUnlock()
	defer l.inside.Add(-1)
	return l.inside.Add(1)
}

func (l *ReadersShare) B() int32 { return l.A() }

// outcome: ⊥ | 0
// outcome: ⊥ | 2
type WriterExcludes struct {
	rw sync.RWMutex
	n  int
}

func (l *WriterExcludes) A()     { l.rw.Lock(); l.n++; l.n++; l.rw.Unlock() }
func (l *WriterExcludes) B() int { l.rw.RLock(); defer l.rw.RUnlock(); return l.n }

// outcome: 1 | 2
// outcome: 2 | 1
// outcome: 1 | 1
// outcome: race
type WriteUnderReadLock struct {
	rw sync.RWMutex
	n  int
}

func (l *WriteUnderReadLock) A() int { l.rw.RLock(); v := l.n + 1; l.n = v; l.rw.RUnlock(); return v }
func (l *WriteUnderReadLock) B() int { return l.A() }

// A waiting writer blocks new readers, so a read lock is not re-entrant.
//
// outcome: ⊥ | ⊥
// outcome: blocked | blocked
type WaitingWriter struct{ rw sync.RWMutex }

func (l *WaitingWriter) A() { l.rw.RLock(); l.rw.RLock(); l.rw.RUnlock(); l.rw.RUnlock() }
func (l *WaitingWriter) B() { l.rw.Lock(); l.rw.Unlock() }

// outcome: blocked | true
// outcome: blocked | false
type TryRLockSeesWaitingWriter struct{ rw sync.RWMutex }

func NewTryRLockSeesWaitingWriter() *TryRLockSeesWaitingWriter {
	l := new(TryRLockSeesWaitingWriter)
	l.rw.RLock()
	return l
}

func (l *TryRLockSeesWaitingWriter) A()      { l.rw.Lock() }
func (l *TryRLockSeesWaitingWriter) B() bool { return l.rw.TryRLock() }
