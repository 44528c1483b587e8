// lin --methods Append => linearizability=fails says=share
// lin --methods Convert => linearizability=fails says=share
// lin --methods Variable => linearizability=fails says=share
// lin --methods Returned => linearizability=fails says=moved
// lin --methods Constant,Heap,Linear => linearizability=holds

// A slice that does not escape can start in a buffer on the stack, with more room than the heap would give it.
package cases

//linrefine:impl threads=1 ops=1
type T struct{ kept []int }

func fork[E byte | int](prefix []E) {
	a, b := append(prefix, 1), append(prefix, 2)
	if a[len(prefix)] == b[len(prefix)] {
		panic("two slices share an array")
	}
}

var eight = "12345678"

func (*T) Append()   { fork(append([]int(nil), 0)) }
func (*T) Convert()  { fork([]byte(eight)) }
func (*T) Constant() { fork([]byte("abc")) }

func (*T) Variable() {
	s := "abc"
	fork([]byte(s))
}

func three() (s []int) {
	for i := range 3 {
		s = append(s, i)
	}
	return s
}

// Grown on the heap, three elements have room for a fourth. Moved there from the stack, they have none.
func (*T) Returned() {
	s := three()
	if &append(s, 3)[0] != &s[0] {
		panic("the array has moved")
	}
}

func (t *T) Heap() {
	t.kept = append(t.kept, 0)
	fork(t.kept)
}

func (*T) Linear() int { return len(append(three(), 3)) }
