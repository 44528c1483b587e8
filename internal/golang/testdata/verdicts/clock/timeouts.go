// Timeouts need no jump, so a fault that takes several is found at any --ticks.
// lin --impl Thrice --threads 1 --ops 3 => linearizability=fails omits='"ticks"'
// lin --impl Stamped --threads 1 --ops 3 => linearizability=fails
// A ticker that only a goroutine waits for does need one, so its count is finite.
// lin --impl Counted --ticks 2 => linearizability=holds hang_freedom=holds leak_freedom=holds
// lin --impl Counted => says='goroutines also run in its specification'
// A timer that is always set hides no hang.
// lin --impl Stuck => hang_freedom=fails

package timeouts

import (
	"sync"
	"sync/atomic"
	"time"
)

type Thrice struct{ timeouts int }

func (t *Thrice) Wait() {
	<-time.After(time.Hour)
	if t.timeouts++; t.timeouts == 3 {
		panic("the third timeout")
	}
}

type Stamped struct {
	Thrice
	made time.Time
}

func NewStamped() *Stamped { return &Stamped{made: time.Now()} }

type Counted struct{ n atomic.Int32 }

func NewCounted() *Counted {
	c := new(Counted)
	ticks := time.Tick(time.Minute)
	go func() {
		for range ticks {
			c.n.Add(1)
		}
	}()
	return c
}

func (c *Counted) Get() int32 { return c.n.Load() }

type Stuck struct{ mu sync.Mutex }

func NewStuck() *Stuck {
	NewCounted()
	return new(Stuck)
}

func (s *Stuck) Enter() { s.mu.Lock() }
