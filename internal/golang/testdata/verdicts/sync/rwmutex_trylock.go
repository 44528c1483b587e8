// lin => linearizability=fails
//
// A TryLock that is about to fail holds the writers' mutex for a moment, so
// the other TryLock can fail on a free lock, and then neither thread has it.
package cases

import "sync"

//linrefine:impl scenario='Upgrade() | Try()'
type T struct {
	rw    sync.RWMutex
	other chan bool
}

func NewT() *T { t := &T{other: make(chan bool, 1)}; t.rw.RLock(); return t }

func (t *T) Try() { t.other <- t.rw.TryLock() }

func (t *T) Upgrade() {
	t.rw.RUnlock()
	if !t.rw.TryLock() && !<-t.other {
		panic("the lock was free and nobody got it")
	}
}
