// same --impl Locks --threads 2 --ops 2
// same --impl Locks --threads 2 --ops 4 long
// same --impl Locks --roles 'Lock, Release | TryLock, RLock, Release | TryLock, TryRLock' --ops 2 long
// same --impl Misuse --threads 1 --ops 4 long
package sync

import (
	. "sync"

	"github.com/linrefine/linrefine/model"
)

// In Locks a thread gives up only what it holds, and holds one lock at most.
type Locks struct {
	rw   RWMutex
	held [3]func()
}

func (l *Locks) take(try func() bool, release func()) bool {
	held := &l.held[model.Thread()]
	if *held != nil || !try() {
		return false
	}
	*held = release
	return true
}

func (l *Locks) Lock()          { l.take(func() bool { l.rw.Lock(); return true }, l.rw.Unlock) }
func (l *Locks) RLock()         { l.take(func() bool { l.rw.RLocker().Lock(); return true }, l.rw.RUnlock) }
func (l *Locks) TryLock() bool  { return l.take(l.rw.TryLock, l.rw.Unlock) }
func (l *Locks) TryRLock() bool { return l.take(l.rw.TryRLock, l.rw.RUnlock) }

func (l *Locks) Release() {
	if held := &l.held[model.Thread()]; *held != nil {
		(*held)()
		*held = nil
	}
}

// In Misuse the errors are fatal, so recover does not help.
type Misuse struct{ rw RWMutex }

func (m *Misuse) Lock()    { m.rw.Lock() }
func (m *Misuse) RLock()   { m.rw.RLock() }
func (m *Misuse) Unlock()  { defer func() { recover() }(); m.rw.Unlock() }
func (m *Misuse) RUnlock() { defer func() { recover() }(); m.rw.RUnlock() }
