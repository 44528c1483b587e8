// Reset's result tells of a Stop, which orders nothing.
// lin --scenario 'A() | B()' => race_freedom=fails

package m

import "time"

//linrefine:impl
type T struct {
	t    *time.Timer
	x, y int
}

func NewT() *T  { t := &T{t: time.NewTimer(time.Hour)}; return t }
func (t *T) A() { t.x = 1; t.t.Stop() }
func (t *T) B() {
	if !t.t.Reset(time.Hour) {
		t.y = t.x
	}
}
