// lin --impl Racy --methods Get,Lock,Done --ops 1 => linearizability=holds 'says=results of Done, Get, Lock are'
// lin --impl Racy --methods same --ops 1 => linearizability=fails
// lin --impl Right --methods same --ops 1 => linearizability=holds omits=Pointers
// lin --impl Right --methods Copy --ops 1 => linearizability=holds omits=Pointers

// Identity is not compared. A note says so, and a wrapper checks it.
package outputs

import (
	"sync"
	"sync/atomic"
)

type Conn struct {
	mu   sync.Mutex
	done chan int
}

type (
	Racy  struct{ p atomic.Pointer[Conn] }
	Right struct{ p atomic.Pointer[Conn] }
)

func (t *Racy) Get() *Conn {
	c := t.p.Load()
	if c == nil {
		c = &Conn{done: make(chan int)}
		t.p.Store(c)
	}
	return c
}

func (t *Racy) Lock() sync.Locker { return &t.Get().mu }
func (t *Racy) Done() <-chan int  { return t.Get().done }
func (t *Racy) same() bool        { return t.Get() == t.Get() }

func (t *Right) Get() *Conn  { t.p.CompareAndSwap(nil, new(Conn)); return t.p.Load() }
func (t *Right) Copy() *Conn { return new(Conn) }
func (t *Right) same() bool  { return t.Get() == t.Get() }
