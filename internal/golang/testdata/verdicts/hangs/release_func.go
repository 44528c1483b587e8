// The caller ends the wait through the function that it was given.
// lin => hang_freedom=holds says='cannot tell'

package m

import "sync"

//linrefine:impl threads=1 ops=2
type T struct{ mu sync.Mutex }

func (t *T) Acquire() func() { t.mu.Lock(); return t.mu.Unlock }
