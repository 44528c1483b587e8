package runtime

// This file gives Go's own sync and sync/atomic what the runtime links into
// them, so that their real source can be the model.

import (
	"linrefine/prim"
	"unsafe"
)

// Any waiter may be the one to go on: in Go too, a newcomer can overtake.
//
//go:linkname syncSemacquire sync.runtime_Semacquire
func syncSemacquire(s *uint32) {
	prim.Begin()
	if *s == 0 {
		prim.Block()
	}
	*s--
	prim.End()
}

//go:linkname syncSemrelease sync.runtime_Semrelease
func syncSemrelease(s *uint32, handoff bool, skipframes int) {
	prim.Begin()
	*s++
	prim.End()
}

//go:linkname semacquireWaitGroup sync.runtime_SemacquireWaitGroup
func semacquireWaitGroup(s *uint32, durable bool) { syncSemacquire(s) }

//go:linkname semacquireWriter sync.runtime_SemacquireRWMutex
func semacquireWriter(s *uint32, lifo bool, skipframes int) { syncSemacquire(s) }

//go:linkname semacquireReader sync.runtime_SemacquireRWMutexR
func semacquireReader(s *uint32, lifo bool, skipframes int) { syncSemacquire(s) }

// A notifyList deals out tickets, and serves them in order. It has the layout of package sync's.
type notifyList struct {
	dealt, served uint32
	lock          uintptr
	head, tail    unsafe.Pointer
}

//go:linkname notifyListAdd sync.runtime_notifyListAdd
func notifyListAdd(p unsafe.Pointer) uint32 {
	l := (*notifyList)(p)
	prim.Begin()
	ticket := l.dealt
	l.dealt++
	prim.End()
	return ticket
}

//go:linkname notifyListWait sync.runtime_notifyListWait
func notifyListWait(p unsafe.Pointer, ticket uint32) {
	prim.Begin()
	if (*notifyList)(p).served <= ticket {
		prim.Block()
	}
	prim.End()
}

//go:linkname notifyListNotifyOne sync.runtime_notifyListNotifyOne
func notifyListNotifyOne(p unsafe.Pointer) {
	l := (*notifyList)(p)
	prim.Begin()
	l.served = min(l.served+1, l.dealt)
	prim.End()
}

//go:linkname notifyListNotifyAll sync.runtime_notifyListNotifyAll
func notifyListNotifyAll(p unsafe.Pointer) {
	l := (*notifyList)(p)
	prim.Begin()
	l.served = l.dealt
	prim.End()
}

//go:linkname notifyListCheck sync.runtime_notifyListCheck
func notifyListCheck(size uintptr) {}

// There is no garbage collector to call it.
//
//go:linkname registerPoolCleanup sync.runtime_registerPoolCleanup
func registerPoolCleanup(cleanup func()) {}

//go:linkname loadAcquire internal/runtime/atomic.LoadAcquintptr
func loadAcquire(p *uintptr) uintptr {
	prim.Begin()
	v := *p
	prim.End()
	return v
}

//go:linkname storeRelease internal/runtime/atomic.StoreReluintptr
func storeRelease(p *uintptr, v uintptr) {
	prim.Begin()
	*p = v
	prim.End()
}

//go:linkname syncFatal sync.fatal
func syncFatal(message string) { prim.Fatal(message) }

//go:linkname syncThrow sync.throw
func syncThrow(message string) { prim.Fatal(message) }

//go:linkname isInBubble internal/synctest.IsInBubble
func isInBubble() bool { return false }

// The first store to an atomic.Value pins its goroutine only so that others need not wait long.
//
//go:linkname valuePin sync/atomic.runtime_procPin
func valuePin() int { return 0 }

//go:linkname valueUnpin sync/atomic.runtime_procUnpin
func valueUnpin() {}
