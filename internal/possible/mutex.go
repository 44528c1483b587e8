package possible

import "sync"

// A spinMutex is held for microseconds, which is less than it costs to put a
// thread to sleep and wake it. So a waiter tries for a while first.
type spinMutex struct{ sync.Mutex }

func (m *spinMutex) Lock() {
	for range 50_000 {
		if m.TryLock() {
			return
		}
	}
	m.Mutex.Lock()
}
