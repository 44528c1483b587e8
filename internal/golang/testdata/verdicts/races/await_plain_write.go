// lin => race_freedom=fails

// Open writes the flag plainly while Wait polls it in model.Await, whose reads count as atomic.
package cases

import "github.com/linrefine/linrefine/model"

//linrefine:impl scenario='Open() | Wait()'
type T struct{ open bool }

func (t *T) Open() { t.open = true }
func (t *T) Wait() { model.Await(func() bool { return t.open }) }
