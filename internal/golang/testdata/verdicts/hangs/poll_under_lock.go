// The call polls under a lock, but it is a count that it waits for.
// lin => hang_freedom=holds says='cannot tell'

package m

import "sync"
import "runtime"

//linrefine:impl threads=1 ops=1
type T struct {
	mu sync.Mutex
	n  int
}

func (t *T) full() bool { t.mu.Lock(); defer t.mu.Unlock(); return t.n >= 5000 }
func (t *T) WaitFull() {
	for !t.full() {
		runtime.Gosched()
	}
}
func (t *T) Inc() { t.mu.Lock(); t.n++; t.mu.Unlock() }
