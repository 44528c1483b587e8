// lin => linearizability=fails 'says=sync.Cond is copied'
//
// A sync.Cond that is copied after use panics with "sync.Cond is copied".
package cases

import "sync"

//linrefine:impl scenario='Wake(); Clone()'
type T struct{ c sync.Cond }

func (t *T) Wake() { t.c.Signal() }

func (t *T) Clone() {
	u := new(T)
	*u = *t
	u.c.Broadcast()
}
