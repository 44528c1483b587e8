// lin => race_freedom=fails

// len(ch) is no synchronisation in Go's memory model, so nothing orders the write of data before its read.
package cases

//linrefine:impl scenario='Put() | Peek()'
type T struct {
	data int
	full chan bool
}

func NewT() *T { return &T{full: make(chan bool, 1)} }

func (t *T) Put() { t.data = 1; t.full <- true }

func (t *T) Peek() int {
	if len(t.full) > 0 {
		return t.data
	}
	return 0
}
