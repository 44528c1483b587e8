// lin --impl ticket --methods take => linearizability=fails
// lin --impl ticket --scenario 'take(); take()' => linearizability=holds
// lin --impl ticket => 'refused=--methods names: take'
// lin --impl Pipe --methods In,Out --spec blocking-queue => linearizability=fails
// lin --impl Pipe --ops 1 --spec self => linearizability=holds 'says=--methods In,Out'
// lin --impl Pipe --threads 1 --skip Len => omits=--methods
// lin --impl Mailbox --threads 1 => linearizability=holds
// lin --impl Gate => linearizability=fails
// lin --impl Gate --spurious TryInc=_,ErrBusy => linearizability=holds
// lin --impl Gate --spurious TryInc=_,ErrOther => linearizability=fails
// lin --impl Gate --spurious TryInc=_,ErrBuzy => 'refused=undefined: ErrBuzy'
// lin --impl Gate --threads 1 --new 'func() *Gate { g := new(Gate); g.n.Store(rand.Int31n(2)); return g }()' => linearizability=holds

// What the client's flags can name.
package client

import (
	"errors"
	"sync/atomic"
)

type ticket struct{ n atomic.Int32 }

func (t *ticket) take() int32 {
	v := t.n.Load() + 1
	t.n.Store(v)
	return v
}

// The goroutine swaps each pair of items.
type Pipe struct {
	In  chan<- int
	Out <-chan int
}

func NewPipe() *Pipe {
	in, out := make(chan int), make(chan int, 2)
	go func() {
		for {
			a, b := <-in, <-in
			out <- b
			out <- a
		}
	}()
	return &Pipe{in, out}
}

func (p *Pipe) Len() int { return len(p.Out) }

// With no methods, its operations are SendC and ReceiveC.
type Mailbox struct{ C chan int }

func NewMailbox() *Mailbox { return &Mailbox{make(chan int, 1)} }

var (
	ErrBusy  = errors.New("busy")
	ErrOther = errors.New("other")
)

type Gate struct{ n atomic.Int32 }

func (g *Gate) TryInc() (int32, error) {
	seen := g.n.Load()
	if !g.n.CompareAndSwap(seen, seen+1) {
		return seen, ErrBusy
	}
	return seen + 1, nil
}
