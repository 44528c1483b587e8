// lin => race_freedom=holds

// race holds: with one iteration variable, the array in a range clause is not evaluated, and each slot is used under its own mutex.
package cases

import "sync"

//linrefine:impl scenario='Reset() | Reset()'
type T struct {
	mu [2]sync.Mutex
	n  [2]int
}

func (t *T) Reset() {
	for i := range t.n {
		t.mu[i].Lock()
		t.n[i] = 0
		t.mu[i].Unlock()
	}
}
