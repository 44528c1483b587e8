// The caller still holds the channel that it gave to the constructor.
// lin --new 'Make(make(chan struct{}))' => leak_freedom=holds

package m

import "sync/atomic"

//linrefine:impl threads=1 ops=1
type T struct{ closed atomic.Bool }

func Make(stop <-chan struct{}) *T { t := &T{}; go func() { <-stop; t.closed.Store(true) }(); return t }
func (t *T) Do() bool              { return t.closed.Load() }
