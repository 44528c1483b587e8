// Setting one timer does not happen before another's function.
// lin --scenario 'A() | B()' => race_freedom=fails

package m

import "time"

//linrefine:impl
type T struct {
	c    chan int
	x, y int
}

func NewT() *T  { return &T{c: make(chan int, 1)} }
func (t *T) A() { t.x = 1; time.AfterFunc(time.Hour, func() {}).Stop(); t.c <- 1 }
func (t *T) B() {
	if len(t.c) == 1 {
		time.AfterFunc(time.Second, func() { t.y = t.x })
	}
}
