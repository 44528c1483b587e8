// Each type says what the search must give for it, against its own methods run
// atomically: a proof, a derivation that is no proof, or none. Those marked
// refuted are not linearizable, and each tempts one rule.
package cases

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/linrefine/linrefine/model"
)

type node struct {
	value int
	next  *node
}

type CASCounter struct{ n atomic.Int32 } // proof

func (c *CASCounter) Get() int32 { return c.n.Load() }
func (c *CASCounter) Inc() int32 {
	for {
		old := c.n.Load()
		if !c.n.CompareAndSwap(old, old+1) {
			runtime.Gosched()
			continue
		}
		model.Observe(old + 1)
		return old + 1
	}
}

type HelperCounter struct{ n int32 } // proof

func try(p *int32) (int32, bool) {
	old := atomic.LoadInt32(p)
	return old, atomic.CompareAndSwapInt32(p, old, old+1)
}

func (c *HelperCounter) Inc() int32 {
	for {
		if old, ok := try(&c.n); ok {
			return old
		}
	}
}

type RotatedCounter struct{ n atomic.Int32 } // derivation

func (c *RotatedCounter) Inc() int32 {
	old := c.n.Load()
	for !c.n.CompareAndSwap(old, old+1) {
		old = c.n.Load()
	}
	return old
}

type StaleLinkStack struct{ top atomic.Pointer[node] } // proof

func (s *StaleLinkStack) Push(v int) {
	n := &node{value: v}
	for {
		n.next = s.top.Load()
		if s.top.CompareAndSwap(n.next, n) {
			break
		}
	}
}

func (s *StaleLinkStack) Peek() int {
	if top := s.top.Load(); top != nil {
		return top.value
	}
	return 0
}

type RotatedStack struct{ top atomic.Pointer[node] } // derivation

func (s *RotatedStack) Push(v int) {
	n := &node{value: v}
	for done := false; !done; done = s.top.CompareAndSwap(n.next, n) {
		n.next = s.top.Load()
	}
}

func (s *RotatedStack) Pop() int {
	for top := s.top.Load(); top != nil; top = s.top.Load() {
		if s.top.CompareAndSwap(top, top.next) {
			return top.value
		}
	}
	return 0
}

type LockedSet struct { // proof
	mu    *sync.RWMutex
	limit int
	items []int
}

func NewLockedSet() *LockedSet { return &LockedSet{mu: new(sync.RWMutex), limit: 1} }

func (s *LockedSet) has(v int) bool {
	for _, item := range s.items {
		if item == v {
			return true
		}
	}
	return false
}

func (s *LockedSet) Add(v int) (added bool) {
	limit := s.limit
	s.mu.Lock()
	defer s.mu.Unlock()
	if added = !s.has(v) && len(s.items) < limit; added {
		s.items = append(s.items, v)
	}
	return added
}

func (s *LockedSet) Sum() (sum int) {
	s.mu.RLock()
	for _, v := range s.items {
		sum += v
	}
	s.mu.RUnlock()
	return sum
}

type SpinLocked struct { // derivation
	busy atomic.Bool
	a, b int
}

func (s *SpinLocked) Swap(v int) int {
	for s.busy.Load() || !s.busy.CompareAndSwap(false, true) {
	}
	old := s.a + s.b
	s.a, s.b = v, v
	s.busy.Store(false)
	return old
}

type link struct {
	value int
	next  atomic.Pointer[link]
}

// PlainQueue is Michael and Scott's without the second reads.
type PlainQueue struct{ head, tail atomic.Pointer[link] } // derivation

func NewPlainQueue() *PlainQueue {
	q := new(PlainQueue)
	q.head.Store(new(link))
	q.tail.Store(q.head.Load())
	return q
}

func (q *PlainQueue) Enqueue(v int) {
	for n := (&link{value: v}); ; {
		last := q.tail.Load()
		if next := last.next.Load(); next != nil {
			q.tail.CompareAndSwap(last, next)
		} else if last.next.CompareAndSwap(nil, n) {
			q.tail.CompareAndSwap(last, n)
			return
		}
	}
}

func (q *PlainQueue) Dequeue() int {
	for {
		dummy := q.head.Load()
		first := dummy.next.Load()
		if first == nil {
			return 0
		}
		if q.head.CompareAndSwap(dummy, first) {
			return first.value
		}
	}
}

// EvenOdd is the paper's example of weak commutation, counting modulo 4.
type EvenOdd struct{ x int } // derivation

func (e *EvenOdd) Step() {
	for done := false; !done; {
		model.Atomic(func() {
			done = e.x%2 == 0 && model.Choose(2) == 0
			e.x = (e.x + 1) % 4
		})
	}
}

// Versioned reads a pair twice over, in a loop that is entered at its test.
type Versioned struct { // derivation
	x atomic.Pointer[node]
	y atomic.Int32
}

func NewVersioned() *Versioned {
	p := new(Versioned)
	p.x.Store(new(node))
	return p
}

func (p *Versioned) SetX(v int) { p.x.Store(&node{value: v}) }
func (p *Versioned) SetY()      { p.y.Add(1) }
func (p *Versioned) Get() (int, int32) {
	x, y := p.x.Load(), p.y.Load()
	for p.x.Load() != x {
		x, y = p.x.Load(), p.y.Load()
	}
	return x.value, y
}

type LostUpdate struct{ n atomic.Int32 } // refuted

func (c *LostUpdate) Inc() int32 {
	old := c.n.Load()
	c.n.Store(old + 1)
	return old
}

type OtherWord struct{ n, m atomic.Int32 } // refuted

func (c *OtherWord) Inc() int32 {
	for {
		old := c.n.Load()
		if c.m.CompareAndSwap(old, old+1) {
			return old
		}
	}
}

func (c *OtherWord) Move() int32 { return c.n.Swap(5) }
func (c *OtherWord) Get() int32  { return c.m.Load() }

type GivesUp struct{ n atomic.Int32 } // refuted

func (c *GivesUp) Inc() bool {
	old := c.n.Load()
	return c.n.CompareAndSwap(old, old+1)
}

type CountsTries struct{ n atomic.Int32 } // refuted

func (c *CountsTries) Inc() int {
	for tries := 0; ; tries++ {
		if old := c.n.Load(); c.n.CompareAndSwap(old, old+1) {
			return tries
		}
	}
}

type LiveField struct{ top atomic.Pointer[node] } // refuted

func (s *LiveField) Push() int {
	n := new(node)
	for {
		if s.top.CompareAndSwap(s.top.Load(), n) {
			return n.value
		}
		n.value = 1
	}
}

type PanicsOnRetry struct{ n atomic.Int32 } // refuted

func (c *PanicsOnRetry) Inc() int32 {
	for {
		old := c.n.Load()
		if c.n.CompareAndSwap(old, old+1) {
			return old
		}
		_ = 1 / old
	}
}

type LateWrite struct{ top atomic.Pointer[node] } // refuted

func (s *LateWrite) Put() {
	n := new(node)
	s.top.Store(n)
	n.value = 1
}

func (s *LateWrite) Get() int {
	if n := s.top.Load(); n != nil {
		return n.value
	}
	return 2
}

type Aliased struct { // refuted
	n     int
	alias *int
}

func NewAliased() *Aliased {
	a := new(Aliased)
	a.alias = &a.n
	return a
}

func (a *Aliased) Set()      { *a.alias = 1 }
func (a *Aliased) Get() bool { return a.n == a.n }

type TwoSections struct { // refuted
	mu sync.Mutex
	n  int
}

func (c *TwoSections) get() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.n
}

func (c *TwoSections) Inc() int {
	old := c.get()
	c.mu.Lock()
	c.n = old + 1
	c.mu.Unlock()
	return old
}

type UnguardedRead struct { // refuted
	mu sync.Mutex
	n  int
}

func (c *UnguardedRead) bump()    { c.n++ }
func (c *UnguardedRead) Get() int { return c.n }
func (c *UnguardedRead) Add() {
	c.mu.Lock()
	c.bump()
	c.bump()
	c.mu.Unlock()
}

type WritesUnderReadLock struct { // refuted
	mu sync.RWMutex
	n  int
}

func (c *WritesUnderReadLock) Inc() int {
	c.mu.RLock()
	defer c.mu.RUnlock()
	c.n++
	return c.n
}

type TwoMutexes struct { // refuted
	mu [2]sync.Mutex
	n  int
}

func (c *TwoMutexes) Inc(v int) int {
	c.mu[v%2].Lock()
	defer c.mu[v%2].Unlock()
	c.n++
	return c.n
}

type NewMutex struct { // refuted
	mu *sync.Mutex
	n  int
}

func NewNewMutex() *NewMutex { return &NewMutex{mu: new(sync.Mutex)} }

func (c *NewMutex) Inc() int {
	mu := c.mu
	mu.Lock()
	defer mu.Unlock()
	c.mu = new(sync.Mutex)
	c.n++
	return c.n
}

type WritesThenWaits struct{ a, b atomic.Int32 } // refuted

func (c *WritesThenWaits) Get() int32 { return c.a.Load() }
func (c *WritesThenWaits) Set() {
	c.a.Store(1)
	for c.b.Load() == 0 {
	}
}

type Background struct{ n int } // none

func NewBackground() *Background {
	b := new(Background)
	go func() { b.n = 1 }()
	return b
}

func (b *Background) Get() bool { return b.n == b.n }

type GotoCounter struct{ n atomic.Int32 } // proof

func (c *GotoCounter) Inc() int32 {
retry:
	old := c.n.Load()
	if !c.n.CompareAndSwap(old, old+1) {
		time.Sleep(time.Millisecond)
		goto retry
	}
	return old
}

// TwoEntries has a loop in which one allocation runs twice, so that the object
// of the first round, which is shared, looks like that of the second.
type TwoEntries struct{ now atomic.Pointer[node] } // refuted

func NewTwoEntries() *TwoEntries {
	r := new(TwoEntries)
	r.now.Store(&node{value: 1})
	return r
}

func (r *TwoEntries) Get() int { return r.now.Load().value }
func (r *TwoEntries) Set(v int) {
	var fresh, published *node
	again := false
	if v == 1 {
		goto next
	}
allocate:
	fresh = new(node)
	if again {
		published.value = v
		return
	}
	r.now.Store(fresh)
	published, again = fresh, true
next:
	if again {
		goto allocate
	}
}

type RecoversUnderLock struct { // proof
	mu sync.Mutex
	n  int
}

func (c *RecoversUnderLock) bump() {
	defer func() { recover() }()
	c.n++
	panic("done")
}

func (c *RecoversUnderLock) Inc() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.bump()
	return c.n
}

// ReadsAfterTheCall returns a field that compiled Go reads once the lock is released.
type ReadsAfterTheCall struct { // refuted
	mu sync.Mutex
	n  int
}

func (c *ReadsAfterTheCall) release() bool { c.mu.Unlock(); return true }
func (c *ReadsAfterTheCall) Inc() (int, bool) {
	c.mu.Lock()
	c.n++
	return c.n, c.release()
}

type DefersPastUnlock struct { // refuted
	mu sync.Mutex
	n  int
}

func (c *DefersPastUnlock) Inc() (n int) {
	defer func() { n = c.n }()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.n++
	return 0
}
