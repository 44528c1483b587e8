// More calls than are tried would end the wait.
// lin --scenario 'Wait()' => hang_freedom=holds says='cannot tell'

package m

import "sync"

//linrefine:impl
type T struct{ wg sync.WaitGroup }

func NewT() *T     { t := &T{}; t.wg.Add(1000); return t }
func (t *T) Done() { t.wg.Done() }
func (t *T) Wait() { t.wg.Wait() }
