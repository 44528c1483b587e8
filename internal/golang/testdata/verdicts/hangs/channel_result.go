// The caller ends the wait by receiving from the channel that it was given.
// lin => hang_freedom=holds says='cannot tell'

package m

//linrefine:impl threads=1 ops=1
type T struct{ out chan int }

func NewT() *T                  { return &T{out: make(chan int)} }
func (t *T) Emit(v int)         { t.out <- v }
func (t *T) Events() <-chan int { return t.out }
