// lin => hang_freedom=holds omits='cannot tell'

// A background goroutine waits on a sync.Cond for Stop, and no specification is given. Right verdict: lin holds,
// because Stop holds the lock, so the wake-up is never lost and Join returns.
package c

import (
	"sync"
	"sync/atomic"
)

//linrefine:impl scenario='Stop(); Join()'
type Worker struct {
	wake *sync.Cond
	stop atomic.Bool
	done chan struct{}
}

func NewWorker() *Worker {
	w := &Worker{wake: sync.NewCond(new(sync.Mutex)), done: make(chan struct{})}
	go func() {
		w.wake.L.Lock()
		for !w.stop.Load() {
			w.wake.Wait()
		}
		w.wake.L.Unlock()
		close(w.done)
	}()
	return w
}

func (w *Worker) Stop() {
	w.wake.L.Lock()
	defer w.wake.L.Unlock()
	w.stop.Store(true)
	w.wake.Broadcast()
}

func (w *Worker) Join() { <-w.done }
