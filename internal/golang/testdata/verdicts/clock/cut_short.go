// With one jump no run gets to the panic, and the report must say so.
// lin => linearizability=holds says='Raise --ticks'
// lin --ticks 2 => linearizability=fails

package m

import "time"

//linrefine:spec
type S struct{}

func (*S) Do() {}

//linrefine:impl threads=1 ops=1
type T struct{ last int64 }

func (t *T) Do() {
	for i := 0; i < 2; i++ {
		time.Sleep(time.Millisecond)
		t.last = time.Now().Unix()
	}
	panic("x")
}
