// Only unequal arguments would end the wait.
// lin --scenario 'Wait()' => hang_freedom=holds says='cannot tell'

package m

import "sync"

//linrefine:impl
type T struct {
	c chan int
	o sync.Once
}

func NewT() *T { return &T{c: make(chan int)} }
func (t *T) Fill(lo, hi int) {
	if lo < hi {
		t.o.Do(func() { close(t.c) })
	}
}
func (t *T) Wait() { <-t.c }
