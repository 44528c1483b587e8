// lin => linearizability=fails

// lin fails (panic): Go rounds up the capacity of []byte(s), so two appends to one prefix share their last byte.
package cases

//linrefine:impl scenario='Pair()'
type T struct{ prefix []byte }

var name = "user:"

func NewT() *T { return &T{prefix: []byte(name)} }

func (t *T) Pair() {
	a, b := append(t.prefix, 'a'), append(t.prefix, 'b')
	if string(a) == string(b) {
		panic("two keys share one array")
	}
}
