// lin --impl Counted --ops 1 => linearizability=holds hang_freedom=holds
// lin --impl Counted --scenario 'Go(); Go(); Wait() | Done(); Done()' => linearizability=holds hang_freedom=holds
// lin --impl Torn --scenario 'Go(); Take() | Take()' => linearizability=fails

// An object with goroutines is its own specification, with the same verdicts whether or not that is reduced.
package client

import (
	"sync"
	"sync/atomic"
)

type Counted struct {
	step, more int32
	wg         sync.WaitGroup
	done       atomic.Int32
}

func NewCounted() *Counted { return &Counted{step: 1, more: 2} }

func (c *Counted) Go() {
	c.wg.Add(1)
	go func() {
		c.done.Add(c.step)
		c.done.Add(c.more)
		c.wg.Done()
	}()
}

func (c *Counted) Done() int32 { return c.done.Load() }
func (c *Counted) Wait()       { c.wg.Wait() }

type Torn struct{ ready atomic.Bool }

func (t *Torn) Go() { go t.ready.Store(true) }

func (t *Torn) Take() bool {
	ready := t.ready.Load()
	if ready {
		t.ready.Store(false)
	}
	return ready
}
