// With one jump the goroutine never gets to its panic, and the report must say so.
// lin => says='Raise --ticks'
// lin --ticks 2 => linearizability=fails

package m

import "time"

//linrefine:spec
type S struct{}

func (*S) Do() {}

//linrefine:impl threads=1 ops=1
type T struct{}

func (t *T) Do() {
	c := make(chan int)
	go func() { k := time.NewTicker(time.Second); <-k.C; <-k.C; close(c); close(c) }()
	<-c
}
