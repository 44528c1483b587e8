// The zero value would work too, but it has no janitor.
// lin --ops 1 => race_freedom=fails says=New()

package p

import "sync"
import "time"

//linrefine:impl
type T struct {
	mu  sync.Mutex
	v   int
	exp time.Time
}

func New() *T {
	t := &T{}
	go func() {
		for {
			time.Sleep(time.Second)
			if time.Now().After(t.exp) {
				t.v = 0
			}
		}
	}()
	return t
}
func (t *T) Set(v int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.exp = time.Now().Add(time.Minute)
	t.v = v
}
func (t *T) Get() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	if time.Now().After(t.exp) {
		return 0
	}
	return t.v
}
