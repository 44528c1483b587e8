// Second learns from being woken that Wake1 has run, but only Wake2 happens before it.
// lin --scenario 'First() | Second() | Wake1() | Wake2()' => race_freedom=fails

package m

import "sync"

//linrefine:spec
type S struct{}

func (*S) First()  {}
func (*S) Second() {}
func (*S) Wake1()  {}
func (*S) Wake2()  {}

//linrefine:impl
type T struct {
	mu       sync.Mutex
	c        *sync.Cond
	in1, in2 chan int
	x, y     int
}

func NewT() *T {
	t := &T{in1: make(chan int), in2: make(chan int)}
	t.c = sync.NewCond(&t.mu)
	return t
}
func (t *T) First() { t.mu.Lock(); close(t.in1); t.c.Wait(); t.mu.Unlock() }
func (t *T) Second() {
	<-t.in1
	t.mu.Lock()
	close(t.in2)
	t.c.Wait()
	t.mu.Unlock()
	t.y = t.x
}
func (t *T) Wake1() { <-t.in2; t.mu.Lock(); t.mu.Unlock(); t.x = 1; t.c.Signal() }
func (t *T) Wake2() { <-t.in2; t.mu.Lock(); t.mu.Unlock(); t.c.Signal() }
