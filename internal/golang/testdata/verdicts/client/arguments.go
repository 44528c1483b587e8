// lin --impl Kinds --threads 1 --ops 1 => linearizability=holds omits=--skip
// lin --impl Jobs --ops 1 => linearizability=fails says=failed
// lin --impl Leases --ops 1 => linearizability=holds 'says=Release (*Lease), Scale (complex128)'
// lin --impl Leases --methods Take,Release => 'refused=no values of type *Lease'
// lin --impl Leases --methods Scale --scenario Scale(1i) => 'refused=is not a value'
// lin --impl Sum --scenario 'Add(1, 2) | Get()' => linearizability=fails
// lin --impl Sum --scenario 'Add(); Add(1) | Get()' => linearizability=holds
// lin --impl Sum --domain xs=math.MaxInt32 --ops 1 => linearizability=holds
// lin --impl Typed --scenario Put(Key(1)) => linearizability=holds
// lin --impl Typed --scenario Put(1) => linearizability=fails
// lin --impl Items --spec queue --ops 1 => linearizability=holds

// The client finds its own arguments.
package client

import (
	"context"
	"sync"
	"sync/atomic"
	"unsafe"
)

type (
	Key    int
	Option func(*Kinds)
	Item   struct {
		ID   Key
		Tags []string
		Run  func()
		Next *Item
	}
	point  struct{ x, y int }
	Logger interface{ Printf(string, ...any) int }
	Ranked interface{ Rank() int }
)

func (k Key) Rank() int { return int(k) }

// Each method panics if its arguments are not fit for use.
type Kinds struct{}

func (*Kinds) Bytes(b []byte, a [2]int) int           { return int(b[0]) / a[0] }
func (*Kinds) Lists(s []*Item, m map[string]Key) Key  { m["z"] = 1; return 1 / s[0].ID }
func (*Kinds) Struct(i Item, p point) int             { i.Run(); return len(i.Tags[0]) / p.y }
func (*Kinds) Pointers(p *int32, u unsafe.Pointer)    { *p /= int32(*(*int)(u)) }
func (*Kinds) Channels(in <-chan int, out chan<- int) { out <- 1 / <-in }
func (*Kinds) Done(done <-chan struct{}) bool         { return done != nil }
func (*Kinds) Errors(err error, ctx context.Context)  { _ = ctx.Done() }
func (*Kinds) Interfaces(l Logger, r Ranked) int      { return l.Printf("") / r.Rank() }
func (*Kinds) Locker(l sync.Locker)                   { l.Lock() }
func (*Kinds) Merge(other *Kinds)                     { _ = *other }

func (*Kinds) Options(options ...Option) {
	if options != nil {
		panic("an option")
	}
}

func (*Kinds) Sort(less func(a, b int) bool) {
	if !less(1, 2) || less(2, 1) {
		panic("no order")
	}
}

// Only a callback that fails reaches the lost update.
type Jobs struct{ failures atomic.Int32 }

func (j *Jobs) Do(job func(int) (string, error)) int32 {
	if _, err := job(0); err == nil {
		return 0
	}
	n := j.failures.Load() + 1
	j.failures.Store(n)
	return n
}

// A lease that the client made up would break Release's precondition.
type Lease struct{ from *Leases }

type Leases struct{}

func (l *Leases) Take() *Lease            { return &Lease{l} }
func (l *Leases) Release(lease *Lease)    { _ = *lease.from }
func (l *Leases) Scale(factor complex128) {}

type Sum struct{ n atomic.Int64 }

func (s *Sum) Get() int64 { return s.n.Load() }

func (s *Sum) Add(xs ...int64) {
	for _, x := range xs {
		s.n.Add(x)
	}
}

type Typed struct{}

func (*Typed) Put(v any) { _ = v.(Key) }

// A built-in specification takes values of the package's own types.
type Items struct {
	mu    sync.Mutex
	items []*point
}

func (q *Items) Enqueue(p *point) { q.mu.Lock(); q.items = append(q.items, p); q.mu.Unlock() }

func (q *Items) Dequeue() (p *point) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.items) > 0 {
		p, q.items = q.items[0], q.items[1:]
	}
	return p
}
