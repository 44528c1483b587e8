// lin --impl Tried --scenario 'Put() | Peek()' => race_freedom=fails says='none of the steps'
// lin --impl Second => race_freedom=fails says='none of the steps'
// lin --impl Semaphore --threads 3 --ops 1 => race_freedom=holds
// lin --impl Handed --setup 'Put()' --methods Get --finally 'Put()' => race_freedom=holds
// lin --impl Trimmed --scenario 'Put() | Peek()' => race_freedom=fails
// lin --impl Early => race_freedom=fails
// lin --impl Polled --scenario 'Set() | Wait()' => race_freedom=fails says='must wait'
// lin --impl Ready => race_freedom=holds

// Races whose accesses are never adjacent, and their twins that are in order.
package hidden

import (
	"sync"
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

// A failed TryLock orders nothing.
type Tried struct {
	mu   sync.Mutex
	data int
}

func (t *Tried) Put() { t.data = 1; t.mu.Lock(); t.mu.Unlock() }

func (t *Tried) Peek() {
	if t.mu.TryLock() {
		t.mu.Unlock()
	} else {
		t.data++
	}
}

// Nothing orders two receives. The first call writes, and only a later one reads.
type Second struct {
	data    int
	first   atomic.Bool
	tickets chan int
}

func NewSecond() *Second {
	s := &Second{tickets: make(chan int, 4)}
	for i := range 4 {
		s.tickets <- i
	}
	return s
}

func (s *Second) Take() {
	if !s.first.Swap(true) {
		s.data = 1
		<-s.tickets
	} else if len(s.tickets) < 4 && <-s.tickets == 1 && s.data == 0 {
		panic("the first ticket was taken before the write")
	}
}

// A receive happens before the send that takes its place in the buffer.
type Semaphore struct {
	n    int
	slot chan int
}

func NewSemaphore() *Semaphore { return &Semaphore{slot: make(chan int, 1)} }

func (s *Semaphore) Inc() int {
	s.slot <- 0
	defer func() { <-s.slot }()
	s.n++
	return s.n
}

// Setup calls happen before all others, and final calls after.
type Handed struct {
	data int
	log  chan int
}

func NewHanded() *Handed { return &Handed{log: make(chan int, 8)} }

func (h *Handed) Put()     { h.data++ }
func (h *Handed) Get() int { h.log <- 0; return h.data }

// The array loses its first element between the two accesses.
type Trimmed struct {
	items atomic.Pointer[[]int]
	sent  chan int
}

func NewTrimmed() *Trimmed {
	t := &Trimmed{sent: make(chan int, 2)}
	t.items.Store(&[]int{0, 0, 0})
	return t
}

func (t *Trimmed) Put() {
	items := *t.items.Load()
	items[2] = 1
	t.sent <- 0
}

func (t *Trimmed) Peek() {
	if len(t.sent) == 1 {
		t.shorten()
		(*t.items.Load())[1]++
	}
}

func (t *Trimmed) shorten() {
	rest := (*t.items.Load())[1:]
	t.items.Store(&rest)
}

// The constructor learns that its goroutine has written, but does not wait for it.
type Early struct{ data int }

func NewEarly() *Early {
	e, done := new(Early), make(chan int, 1)
	go func() { e.data = 1; done <- 0 }()
	for len(done) == 0 {
	}
	return e
}

func (e *Early) Get() int { return e.data }

// This one waits.
type Ready struct{ data int }

func NewReady() *Ready {
	r, done := new(Ready), make(chan int, 1)
	go func() { r.data = 1; done <- 0 }()
	<-done
	return r
}

func (r *Ready) Get() int { return r.data }

// A wait reads its condition even if that never comes true.
type Polled struct{ n int }

func (p *Polled) Set()  { p.n = 1 }
func (p *Polled) Wait() { model.Await(func() bool { return p.n == 2 }) }
