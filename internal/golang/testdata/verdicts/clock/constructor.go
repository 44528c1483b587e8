// The earlier timer can win, though no jump comes during the constructor.
// lin => linearizability=fails

package m

import "time"

//linrefine:impl threads=1 ops=1
type T struct{ n int }

func NewT() *T {
	t := &T{}
	c := make(chan int)
	time.AfterFunc(time.Second, func() { close(c) })
	select {
	case <-c:
		t.n = 1
	case <-time.After(time.Hour):
	}
	return t
}
func (t *T) Do() int {
	if t.n == 1 {
		panic("x")
	}
	return 0
}
