// lin => linearizability=fails
//
// Range may show any mapping from any point of the call, and after Clear
// Go goes on through the old entries, so the callback runs for both keys.
package cases

import "sync"

//linrefine:impl scenario='Run()'
type T struct{ m sync.Map }

func (t *T) Run() {
	t.m.Store(1, 1)
	t.m.Store(2, 2)
	calls := 0
	t.m.Range(func(_, _ any) bool { calls++; t.m.Clear(); return true })
	if calls > 1 {
		panic("Range gave an entry after Clear")
	}
}
