// lin => linearizability=holds

// One goroutine selects on a buffered and an unbuffered channel, while another sends on the first and then tries
// the second. Right verdict: lin holds, because Go's runtime hands the first send to a parked select and so ends
// its wait on the other channel.
package c

//linrefine:impl scenario='Feed() | Take()'
type Pair struct{ slow, direct chan int }

func NewPair() *Pair { return &Pair{make(chan int, 2), make(chan int)} }

func (p *Pair) Feed() {
	p.slow <- 1
	select {
	case p.direct <- 2:
	default:
	}
}

func (p *Pair) Take() int {
	select {
	case v := <-p.slow:
		return v
	case v := <-p.direct:
		return v
	}
}
