// The goroutine's signal is lost if it comes before the constructor waits.
// lin => refused='can deadlock'

package m

//linrefine:impl threads=1 ops=1
type T struct{ n int }

func NewT() *T {
	ready := make(chan int)
	go func() {
		select {
		case ready <- 1:
		default:
		}
	}()
	<-ready
	return &T{}
}
func (t *T) Do() int { return t.n }
