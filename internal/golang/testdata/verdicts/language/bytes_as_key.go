// Compiled Go looks up a key that is string(k) before the call that unlocks.
// lin => race_freedom=holds

package p

import "sync"

type T struct {
	mu sync.Mutex
	m  map[string]int
}

func NewT() *T                     { return &T{m: map[string]int{}} }
func (t *T) un() int               { t.mu.Unlock(); return 0 }
func (t *T) R(k []byte) (int, int) { t.mu.Lock(); return t.m[string(k)], t.un() }
func (t *T) W()                    { t.mu.Lock(); t.m["a"] = 1; t.mu.Unlock() }
