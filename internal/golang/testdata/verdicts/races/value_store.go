// One Store does not happen before the next.
// lin --scenario 'A() | B()' => race_freedom=fails

package m

import "sync/atomic"

//linrefine:impl
type T struct {
	c    chan int
	v    atomic.Value
	x, y int
}

func NewT() *T  { t := &T{c: make(chan int, 1)}; t.v.Store(0); return t }
func (t *T) A() { t.x = 1; t.v.Store(1); t.c <- 1 }
func (t *T) B() {
	if len(t.c) == 1 {
		t.v.Store(2)
		t.y = t.x
	}
}
