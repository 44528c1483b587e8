// lin => linearizability=fails

// Put wipes the entry, mutex included, while it holds that mutex, so the
// deferred Unlock is "fatal error: sync: unlock of unlocked mutex" on every call.
package cases

import (
	"sync"
	"sync/atomic"
)

type entry struct {
	mu sync.Mutex
	v  int
}

//linrefine:spec
type S struct{}

func (*S) Put(v int) {}

//linrefine:impl scenario='Put(1)'
type T struct{ last atomic.Pointer[entry] }

func (t *T) Put(v int) {
	e := new(entry)
	e.mu.Lock()
	defer e.mu.Unlock()
	*e = entry{v: v}
	t.last.Store(e)
}
