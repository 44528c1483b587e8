// The buffer holds one value, so no thread ever gets to call.
// lin --setup 'Put(1); Put(2)' => says='--setup can wait for ever'
// lin --setup 'Put(1)' => omits='--setup can wait'

package m

//linrefine:impl
type T struct {
	c chan int
	n int
}

func NewT() *T         { return &T{c: make(chan int, 1)} }
func (t *T) Put(v int) { t.c <- v }
func (t *T) Take() int { t.n++; return <-t.c + t.n }
