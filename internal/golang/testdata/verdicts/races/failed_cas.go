// lin => race_freedom=fails

// Go's memory model counts a compare-and-swap as write-like whether or not it succeeds, and Get reads plainly.
package cases

import "sync/atomic"

//linrefine:impl scenario='Try() | Get()'
type T struct{ n int32 }

func (t *T) Try() bool  { return atomic.CompareAndSwapInt32(&t.n, 1, 2) }
func (t *T) Get() int32 { return t.n }
