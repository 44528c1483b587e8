// lin => race_freedom=fails

// A send that panics on a closed channel is not ordered after the close, so nothing orders
// the write of why before its read. (Go's race detector also reports the send and the close themselves.)
package cases

//linrefine:impl scenario='Close() | Send()'
type T struct {
	why int
	c   chan int
}

func NewT() *T { return &T{c: make(chan int, 1)} }

func (t *T) Close() { t.why = 1; close(t.c) }

func (t *T) Send() (why int) {
	defer func() {
		if recover() != nil {
			why = t.why
		}
	}()
	t.c <- 1
	return 0
}
