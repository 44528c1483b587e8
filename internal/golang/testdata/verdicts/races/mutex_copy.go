// lin => race_freedom=fails

// Name has a value receiver, so it copies the mutex with a plain read while Touch locks it.
package cases

import "sync"

//linrefine:impl scenario='Touch() | Name()'
type T struct {
	mu   sync.Mutex
	name string
}

func (t *T) Touch() { t.mu.Lock(); t.mu.Unlock() }

//go:noinline
func (t T) Name() string { return t.name }
