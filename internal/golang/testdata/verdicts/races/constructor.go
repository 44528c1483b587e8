// lin => race_freedom=fails says=constructor

// The constructor starts the worker and only then sets limit, which the worker reads.
package cases

//linrefine:impl scenario='Get()'
type T struct {
	limit int
	ready chan int
}

func NewT() *T {
	t := &T{ready: make(chan int, 1)}
	go func() { t.ready <- t.limit }()
	t.limit = 8
	return t
}

func (t *T) Get() { <-t.ready }
