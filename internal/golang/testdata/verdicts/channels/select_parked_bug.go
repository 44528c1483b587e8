// lin => linearizability=fails

// One goroutine selects on a buffered and an unbuffered channel, while another sends on the first and then tries
// the second. Right verdict: lin fails, because here the unbuffered send comes first and can meet the parked
// select.
package c

//linrefine:impl scenario='Feed() | Take()'
type Pair struct{ slow, direct chan int }

func NewPair() *Pair { return &Pair{make(chan int, 2), make(chan int)} }

func (p *Pair) Feed() {
	select {
	case p.direct <- 2:
	default:
	}
	p.slow <- 1
}

func (p *Pair) Take() int {
	select {
	case v := <-p.slow:
		return v
	case v := <-p.direct:
		return v
	}
}
