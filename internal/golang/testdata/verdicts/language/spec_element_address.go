// lin => linearizability=holds

// lin holds: one thread makes one call, so it cannot differ from itself run alone.
// The append fits the spare capacity, and the first element keeps its address.
package cases

//linrefine:impl scenario='Grow()'
type T struct{ s []int }

func NewT() *T { return &T{make([]int, 1, 4)} }

func (t *T) Grow() (inPlace bool) {
	first := &t.s[0]
	t.s = append(t.s, 1)
	return first == &t.s[0]
}
