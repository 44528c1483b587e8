// lin --impl Desk --methods ByHelper --ops 1 => linearizability=fails
// lin --impl Desk --methods ByMethod --ops 1 => linearizability=fails
// lin --impl Desk --methods ByClosure --ops 1 => linearizability=fails
// lin --impl Desk --methods OfTwoResults --ops 1 => linearizability=fails
// lin --impl Desk --methods OfTwoKinds --ops 1 => linearizability=fails
// lin --impl Desk --methods InSyncMap --ops 1 => linearizability=fails
// lin --impl Desk --methods Recycled --ops 1 => linearizability=fails
// lin --impl Meters --ops 1 => linearizability=holds says=Meter.n
// lin --impl Futures --ops 1 => linearizability=holds says=Ticket.ID
// lin --impl Tables --ops 1 => linearizability=holds

// What is written to an object while it is made is compared, whichever function writes it.
package outputs

import (
	"sync"
	"sync/atomic"
)

type Ticket struct {
	ID   int32
	done chan struct{}
}

func (k *Ticket) set(id int32)    { k.ID = id }
func newTicket() (*Ticket, error) { return new(Ticket), nil }
func run(f func())                { f() }

// Two tickets can get one number.
type Desk struct {
	n    atomic.Int32
	last atomic.Pointer[Ticket]
	free sync.Pool
}

func (d *Desk) next() int32             { v := d.n.Load(); d.n.Store(v + 1); return v }
func (d *Desk) number(k *Ticket)        { k.set(d.next()) }
func (d *Desk) issue(k *Ticket) *Ticket { d.last.Store(k); return k }

func (d *Desk) ByHelper() *Ticket {
	k := &Ticket{done: make(chan struct{})}
	d.number(k)
	return d.issue(k)
}
func (d *Desk) ByMethod() *Ticket { k := new(Ticket); k.set(d.next()); return d.issue(k) }
func (d *Desk) ByClosure() *Ticket {
	k := new(Ticket)
	run(func() { k.ID = d.next() })
	return d.issue(k)
}
func (d *Desk) OfTwoResults() *Ticket { k, _ := newTicket(); k.ID = d.next(); return d.issue(k) }
func (d *Desk) InSyncMap() *sync.Map  { m := new(sync.Map); m.Store(1, d.next()); return m }

func (d *Desk) OfTwoKinds(signals bool) *Ticket {
	k := new(Ticket)
	if signals {
		k = &Ticket{done: make(chan struct{})}
	}
	k.ID = d.next()
	return d.issue(k)
}

func (d *Desk) Recycled() *Ticket {
	k, _ := d.free.Get().(*Ticket)
	if k == nil {
		k = new(Ticket)
	}
	k.ID = d.next()
	return d.issue(k)
}

// A helper changes a field through its address.
type (
	Meter  struct{ n int64 }
	Meters struct{ m Meter }
)

func addTwo(p *int64)           { atomic.AddInt64(p, 1); atomic.AddInt64(p, 1) }
func (m *Meter) Value() int64   { return atomic.LoadInt64(&m.n) }
func (t *Meters) Meter() *Meter { return &t.m }
func (t *Meters) Touch()        { addTwo(&t.m.n) }

// A helper completes a future that is published already.
type Futures struct{ p atomic.Pointer[Ticket] }

func (t *Futures) Get() *Ticket {
	if k := (&Ticket{done: make(chan struct{})}); t.p.CompareAndSwap(nil, k) {
		k.set(1)
		close(k.done)
	}
	return t.p.Load()
}

// A shared sync.Map is state behind a handle.
type Tables struct{ m sync.Map }

func (t *Tables) Table() *sync.Map { return &t.m }
func (t *Tables) Touch()           { t.m.Store(1, 1); t.m.Store(1, 2) }
