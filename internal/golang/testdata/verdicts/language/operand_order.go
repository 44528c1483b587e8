// lin => race_freedom=fails

// race fails: the language leaves open whether t.n is read before or after the call beside it,
// and the Go compiler reads it after, when the mutex is already released.
package cases

import "sync"

//linrefine:impl scenario='Inc() | Inc()'
type T struct {
	mu sync.Mutex
	n  int
}

func (t *T) release() error { t.mu.Unlock(); return nil }

func (t *T) Inc() (int, error) {
	t.mu.Lock()
	t.n++
	return t.n, t.release()
}
