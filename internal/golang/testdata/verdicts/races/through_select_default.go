// lin => race_freedom=fails

// A send that falls to default is no synchronisation, so the loser's read of data is unordered with the write.
package cases

//linrefine:impl scenario='Put() | Peek()'
type T struct {
	data int
	slot chan bool
}

func NewT() *T { return &T{slot: make(chan bool, 1)} }

func (t *T) Put() { t.data = 1; t.slot <- true }

func (t *T) Peek() int {
	select {
	case t.slot <- true:
		<-t.slot
		return 0
	default:
		return t.data
	}
}
