// lin --impl Queue => hang_freedom=holds omits='cannot tell'
// lin --impl Queue --scenario 'Take()' => hang_freedom=holds omits='cannot tell'
// lin --impl Latch --methods Wait => hang_freedom=holds omits='cannot tell'
// lin --impl Meeting --threads 1 => hang_freedom=holds omits='cannot tell'
// lin --impl Barrier --threads 1 --ops 1 => hang_freedom=holds omits='cannot tell'
// lin --impl Distant --threads 1 => hang_freedom=holds says='Wait() can be left waiting'
// lin --impl Keyed --scenario 'Lock("a") | Lock("a")' => hang_freedom=holds says='can be left waiting'
// lin --impl Reentrant => hang_freedom=fails says='no further call'
// lin --impl Counted => hang_freedom=fails says='no further call'
// lin --impl Upgrade --threads 1 => hang_freedom=fails
// lin --impl Embedded => hang_freedom=fails
// lin --impl Embedded --scenario 'Lock() | Enter()' => hang_freedom=holds
// lin --impl Spun => hang_freedom=fails
// lin --impl Undone => hang_freedom=fails

// Under --spec self, a call may wait only if further calls could end the wait.
package waits

import (
	"sync"
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

type Queue struct{ items chan int }

func NewQueue() *Queue     { return &Queue{make(chan int, 1)} }
func (q *Queue) Put(v int) { q.items <- v }
func (q *Queue) Take() int { return <-q.items }

// Open counts although it is no operation.
type Latch struct{ open chan int }

func NewLatch() *Latch { return &Latch{make(chan int)} }
func (l *Latch) Wait() { <-l.open }
func (l *Latch) Open() { close(l.open) }

// No call ever returns alone.
type Meeting struct{ c chan int }

func NewMeeting() *Meeting { return &Meeting{make(chan int)} }
func (m *Meeting) Give()   { m.c <- 1 }
func (m *Meeting) Take()   { <-m.c }

type Barrier struct{ arrived atomic.Int32 }

func (b *Barrier) Arrive() {
	b.arrived.Add(1)
	model.Await(func() bool { return b.arrived.Load() >= 5 })
}

// It takes more calls than are tried.
type Distant struct{ n atomic.Int64 }

func (d *Distant) Inc()  { d.n.Add(1) }
func (d *Distant) Wait() { model.Await(func() bool { return d.n.Load() > 1e6 }) }

// It takes an argument that is not tried.
type Keyed struct{ mu sync.Mutex }

func (k *Keyed) Lock(key string) { k.mu.Lock() }

func (k *Keyed) Unlock(key string) {
	if key == "a" {
		k.mu.Unlock()
	}
}

type Reentrant struct{ mu sync.Mutex }

func (r *Reentrant) Len() int { r.mu.Lock(); defer r.mu.Unlock(); return 0 }

func (r *Reentrant) Empty() bool { r.mu.Lock(); defer r.mu.Unlock(); return r.Len() == 0 }

// The counter makes the states endless, but nothing unlocks.
type Counted struct {
	mu   sync.Mutex
	hits atomic.Int64
}

func (c *Counted) Hit()   { c.hits.Add(1) }
func (c *Counted) Enter() { c.mu.Lock() }

type Upgrade struct{ mu sync.RWMutex }

func (u *Upgrade) Fill() { u.mu.RLock(); u.mu.Lock() }

// Its Unlock is for callers only if they also call its Lock.
type Embedded struct{ sync.Mutex }

func (e *Embedded) Enter() { e.Lock() }

// A spin that nothing ends is a hang too.
type Spun struct{ held atomic.Bool }

func (s *Spun) Enter() {
	for s.held.Swap(true) {
	}
}

// The goroutine forgets Done.
type Undone struct{}

func (*Undone) Run() {
	var wg sync.WaitGroup
	wg.Add(1)
	go func() {}()
	wg.Wait()
}
