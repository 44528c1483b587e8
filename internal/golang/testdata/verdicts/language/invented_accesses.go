// lin --methods Indices => race_freedom=holds
// lin --methods Called => race_freedom=holds
// lin --methods Result => race_freedom=holds
// lin --methods Values => race_freedom=fails
// lin --methods Argument => race_freedom=fails

// go/ssa reads memory where compiled Go does not, or earlier than it does.
package cases

import "sync"

//linrefine:impl threads=2 ops=1 values=1
type T struct {
	mu sync.Mutex
	a  [2]int
	p  *[2]int
}

func (t *T) self() *T { return t }

func (t *T) write() {
	t.mu.Lock()
	t.a[0], t.p = 1, &t.a
	t.mu.Unlock()
}

func (t *T) Indices() {
	for range t.p {
		t.write()
	}
}

func (t *T) Called() int {
	for range t.self().a {
		t.write()
	}
	return len(t.self().a)
}

func (t *T) Values() {
	for _, v := range t.a {
		_ = v
		t.write()
	}
}

func (*T) Result() (n int) {
	done := make(chan int)
	go func() { n = 1; close(done) }()
	defer func() { <-done }()
	return n
}

func (t *T) Argument() {
	t.write()
	t.mu.Lock()
	func(int, bool) {}(t.a[0], t.p != nil && func() bool { t.mu.Unlock(); return true }())
}
