// A child of the client's context ends with it, and needs no goroutine for that.
// lin --ops 1 => linearizability=holds hang_freedom=holds race_freedom=holds
// lin --ops 1 --impl Waits --domain c=cancellable --threads 1 => linearizability=fails says=canceled

package p

import "time"
import "context"

//linrefine:impl
type T struct{ c chan int }

func New() *T { return &T{make(chan int, 1)} }
func (t *T) Do(c context.Context) error {
	c, f := context.WithTimeout(c, time.Second)
	defer f()
	select {
	case t.c <- 1:
		<-t.c
		return nil
	case <-c.Done():
		return c.Err()
	}
}

type Waits struct{}

func (Waits) Do(c context.Context) {
	child, cancel := context.WithCancel(context.WithValue(c, 1, 2))
	defer cancel()
	<-child.Done()
	if c.Err() != nil {
		panic(child.Err())
	}
}
