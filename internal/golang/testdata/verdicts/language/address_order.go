// lin --scenario 'Ordered(true) | Ordered(false)' => linearizability=holds hang_freedom=holds
// lin --scenario 'Assumes()' => linearizability=fails says=below
// lin --scenario 'Cycle()' => linearizability=holds

// Objects can lie in memory in any order, but in one order only.
package cases

import (
	"sync"
	"unsafe"
)

//linrefine:impl
type T struct{ a, b, c *sync.Mutex }

func NewT() *T { return &T{new(sync.Mutex), new(sync.Mutex), new(sync.Mutex)} }

func below(x, y *sync.Mutex) bool { return uintptr(unsafe.Pointer(x)) < uintptr(unsafe.Pointer(y)) }

func (t *T) Ordered(forward bool) {
	x, y := t.a, t.b
	if !forward {
		x, y = y, x
	}
	if below(y, x) {
		x, y = y, x
	}
	x.Lock()
	y.Lock()
	y.Unlock()
	x.Unlock()
}

func (t *T) Assumes() {
	if below(t.a, t.b) && below(t.c, t.a) {
		panic("the last is below the first")
	}
}

func (t *T) Cycle() {
	if below(t.a, t.b) && below(t.b, t.c) && below(t.c, t.a) {
		panic("no order")
	}
}
