// lin => hang_freedom=fails

// A background goroutine waits on a sync.Cond for Stop, and no specification is given. Right verdict: hang
// fails, because Stop can broadcast between the test and the Wait, and Join then blocks for ever.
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
	w.stop.Store(true)
	w.wake.Broadcast()
}

func (w *Worker) Join() { <-w.done }
