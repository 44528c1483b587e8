package sync

import "linrefine/prim"

// A waiter joins the queue before it unlocks, and there are no spurious
// wake-ups. Signal wakes the longest waiter, as the Go runtime does.
type Cond struct {
	L     Locker
	first *waiter
	self  *Cond // where it was first used
	_     [3]uint64
}

type waiter struct {
	woken bool
	next  *waiter
}

func NewCond(l Locker) *Cond { return &Cond{L: l} }

func (c *Cond) Wait() {
	w := new(waiter)
	prim.Begin()
	prim.Quiet()
	c.checkAddress()
	end := &c.first
	for *end != nil {
		end = &(*end).next
	}
	*end = w
	prim.End()

	c.L.Unlock()

	prim.Begin()
	prim.Quiet()
	if !w.woken {
		prim.Block()
	}
	prim.Acquire(&w.woken)
	prim.End()

	c.L.Lock()
}

func (c *Cond) Signal() {
	prim.Begin()
	prim.Quiet()
	c.checkAddress()
	if c.first != nil {
		c.wakeFirst()
	}
	if c.first != nil {
		prim.Reveal() // whoever is woken next learns that this call came first
	}
	prim.End()
}

func (c *Cond) Broadcast() {
	prim.Begin()
	prim.Quiet()
	c.checkAddress()
	for c.first != nil {
		c.wakeFirst()
	}
	prim.End()
}

func (c *Cond) wakeFirst() {
	w := c.first
	c.first, w.next, w.woken = w.next, nil, true
	prim.Release(&w.woken)
}

func (c *Cond) checkAddress() {
	if c.self == nil {
		c.self = c
	}
	if c.self != c {
		panic("sync.Cond is copied")
	}
}
