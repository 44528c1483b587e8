// lin --impl OnlyLock => linearizability=holds
// lin --impl OwnLock => linearizability=holds 'says=returns: Entry.Seen, Entry.hits.'
// lin --impl OwnLock --spec PlainTable => linearizability=holds
// lin --impl OwnersLock => linearizability=holds says=Slot.uses
// lin --impl Counters => linearizability=holds 'says=Meter.N, atomic.Int32'
// lin --impl Stream --ops 1 => linearizability=holds 'says=returns: <-chan int'
// lin --impl Futures --ops 1 => linearizability=holds
// lin --impl Pool => linearizability=holds omits=without

// A result does not depend on a lock, or on state that changes behind a handle.
// Each change takes two steps, so that a result which showed it would show it half done.
package outputs

import (
	"sync"
	"sync/atomic"
)

type node struct{ mu sync.RWMutex }

type OnlyLock struct{ n node }

func (t *OnlyLock) Touch()     { t.n.mu.Lock(); t.n.mu.Unlock() }
func (t *OnlyLock) Get() *node { return &t.n }

type Entry struct {
	mu        sync.Mutex
	key, hits int
	Seen      map[int]bool
}

type (
	OwnLock    struct{ e Entry }
	PlainTable struct{ e Entry }
)

func NewOwnLock() *OwnLock         { return &OwnLock{Entry{Seen: map[int]bool{}}} }
func (t *PlainTable) Find() *Entry { return &t.e }
func (t *PlainTable) Touch()       {}
func (t *OwnLock) Find() *Entry    { return &t.e }

func (t *OwnLock) Touch() {
	t.e.mu.Lock()
	defer t.e.mu.Unlock()
	t.e.hits++
	t.e.Seen[t.e.hits] = true
	t.e.hits++
}

type Slot struct{ uses int }

type OwnersLock struct {
	mu sync.Mutex
	s  Slot
}

func (t *OwnersLock) Find() *Slot { return &t.s }
func (t *OwnersLock) Touch()      { t.mu.Lock(); t.s.uses++; t.s.uses++; t.mu.Unlock() }

type Meter struct{ N atomic.Int32 }

type Counters struct{ m Meter }

func (t *Counters) Meter() *Meter        { return &t.m }
func (t *Counters) Count() *atomic.Int32 { return &t.m.N }
func (t *Counters) Touch()               { t.m.N.Add(1); t.m.N.Add(1) }

type Stream struct{ c chan int }

func NewStream() *Stream            { return &Stream{make(chan int, 4)} }
func (t *Stream) Items() <-chan int { return t.c }
func (t *Stream) Put()              { t.c <- 1; t.c <- 1 }

// A future is published first, and completed afterwards.
type Future struct {
	done  chan struct{}
	Value int
}

type Futures struct{ p atomic.Pointer[Future] }

func (t *Futures) Get() *Future {
	if f := (&Future{done: make(chan struct{})}); t.p.CompareAndSwap(nil, f) {
		f.Value = 1
		close(f.done)
	}
	return t.p.Load()
}

// A lease points back to its pool, which has a function.
type Lease struct {
	ID   int32
	from *Pool
}

type Pool struct {
	n    atomic.Int32
	dial func() int
}

func NewPool() *Pool         { return &Pool{dial: func() int { return 1 }} }
func (p *Pool) Take() *Lease { return &Lease{p.n.Add(1), p} }
