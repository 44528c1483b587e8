// lin => linearizability=fails says=deleted

// Package variables of no size have one address, so they cannot serve as distinct marks.
package cases

var empty, deleted struct{}

//linrefine:impl scenario='Clear(); Get()'
type T struct{ state *struct{} }

func (t *T) Clear() { t.state = &empty }

func (t *T) Get() {
	if t.state == &deleted {
		panic("an empty slot is taken for a deleted one")
	}
}
