// The lock is never released, and each round needs another jump.
// lin => hang_freedom=unknown says=--ticks

package m

import "sync/atomic"
import "time"

//linrefine:impl threads=1 ops=2
type T struct {
	busy atomic.Bool
	last atomic.Int64
}

func (t *T) Do() {
	for {
		t.last.Store(time.Now().Unix())
		if t.busy.CompareAndSwap(false, true) {
			return
		}
		time.Sleep(time.Millisecond)
	}
}
