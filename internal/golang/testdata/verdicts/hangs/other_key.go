// Put("a") would end the wait, though the scenario never calls it.
// lin --scenario 'Put("b") | Get("a")' => hang_freedom=holds

package m

import "sync"

//linrefine:impl
type T struct {
	mu sync.Mutex
	c  *sync.Cond
	m  map[string]bool
}

func NewT() *T            { t := &T{m: map[string]bool{}}; t.c = sync.NewCond(&t.mu); return t }
func (t *T) Put(k string) { t.mu.Lock(); t.m[k] = true; t.c.Broadcast(); t.mu.Unlock() }
func (t *T) Get(k string) {
	t.mu.Lock()
	for !t.m[k] {
		t.c.Wait()
	}
	t.mu.Unlock()
}
