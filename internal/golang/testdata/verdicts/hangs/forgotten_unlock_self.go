// lin => hang_freedom=fails

// Take returns with the mutex held, and nothing can ever release the next call.
package cases

import "sync"

//linrefine:impl scenario='Take(); Take()'
type T struct {
	mu sync.Mutex
	n  int
}

func (t *T) Take() bool {
	t.mu.Lock()
	if t.n == 0 {
		return false
	}
	t.n--
	t.mu.Unlock()
	return true
}
