// Setting a timer happens before the receive from its channel.
// lin --scenario 'A()' => race_freedom=holds

package m

import "time"

//linrefine:impl
type T struct {
	t    *time.Timer
	x, y int
	done chan int
}

func NewT() *T { t := &T{t: time.NewTimer(time.Hour), done: make(chan int, 1)}; t.t.Stop(); return t }
func (t *T) A() {
	go func() { t.x = 1; t.t.Reset(time.Millisecond); t.done <- 1 }()
	<-t.t.C
	t.y = t.x
}
