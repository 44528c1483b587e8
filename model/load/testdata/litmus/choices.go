package litmus

import (
	"math/rand"
	randv2 "math/rand/v2"
	"sync"
)

// outcome: 123
// outcome: 132
// outcome: 213
// outcome: 231
// outcome: 312
// outcome: 321
type MapOrder struct{}

func (*MapOrder) A() (order int) {
	for k := range map[int]bool{1: true, 2: true, 3: true} {
		order = order*10 + k
	}
	return order
}

// An entry made during the loop may or may not be produced.
//
// outcome: 1
// outcome: 12
type MapGrowsInLoop struct{}

func (*MapGrowsInLoop) A() (order int) {
	m := map[int]bool{1: true}
	for k := range m {
		order, m[2] = order*10+k, true
	}
	return order
}

// An entry removed before it is reached is not produced.
//
// outcome: 1
// outcome: 2
type MapShrinksInLoop struct{}

func (*MapShrinksInLoop) A() (order int) {
	m := map[int]bool{1: true, 2: true}
	for k := range m {
		order = order*10 + k
		delete(m, 3-k)
	}
	return order
}

// An entry that is removed and put back is a new one: it may be skipped, or produced again.
//
// outcome: 1
// outcome: 2
// outcome: 11
// outcome: 12
// outcome: 21
// outcome: 22
// outcome: 112
// outcome: 121
// outcome: 212
// outcome: 221
type MapRefilledInLoop struct{}

func (*MapRefilledInLoop) A() (order int) {
	m := map[int]bool{1: true, 2: true}
	for k := range m {
		if order = order*10 + k; order < 10 {
			clear(m)
			m[1], m[2] = true, true
		}
	}
	return order
}

// The same, when another thread removes it.
//
// outcome: 1 | ⊥
// outcome: 2 | ⊥
// outcome: 3 | ⊥
type MapEntryReplaced struct {
	mu sync.Mutex
	m  map[int]bool
}

func NewMapEntryReplaced() *MapEntryReplaced {
	return &MapEntryReplaced{m: map[int]bool{1: true, 2: true}}
}

func (l *MapEntryReplaced) A() (rounds int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for range l.m {
		l.mu.Unlock()
		rounds++
		l.mu.Lock()
	}
	return rounds
}

func (l *MapEntryReplaced) B() {
	l.mu.Lock()
	defer l.mu.Unlock()
	delete(l.m, 1)
	l.m[1] = true
}

// A pool gives any of its objects or none, and none twice.
//
// outcome: nil, nil
// outcome: nil, 1
// outcome: nil, 2
// outcome: 1, nil
// outcome: 2, nil
// outcome: 1, 2
// outcome: 2, 1
type Pool struct{ pool sync.Pool }

func (l *Pool) A() (any, any) { l.pool.Put(1); l.pool.Put(2); return l.pool.Get(), l.pool.Get() }

// outcome: ⊥ | 0 | 0
// outcome: ⊥ | 1 | 0
// outcome: ⊥ | 0 | 1
type PoolAcrossThreads struct{ pool sync.Pool }

func (l *PoolAcrossThreads) A()     { l.pool.Put(1) }
func (l *PoolAcrossThreads) B() int { n, _ := l.pool.Get().(int); return n }
func (l *PoolAcrossThreads) C() int { return l.B() }

// outcome: 0
// outcome: 1
// outcome: 2
// outcome: 10
// outcome: 11
// outcome: 12
type Random struct{}

func (*Random) A() int { return rand.Intn(3) + 10*randv2.N(2) }

// outcome: 0
// outcome: 1
// outcome: 2
// outcome: 3
type RandomCutDown struct{}

func (*RandomCutDown) A() uint32 { return rand.Uint32()%2 + randv2.Uint32()&2 }

// outcome: true
// outcome: false
type RandomFraction struct{}

func (*RandomFraction) A() bool { return rand.Float64() < 0.25 }

// outcome: panic
type RandomOfNothing struct{}

func (*RandomOfNothing) A() int { return rand.Intn(0) }
