// lin --impl Table --ops 1 => linearizability=holds 'says=New[int, string](2)'
// lin --impl Permits => linearizability=fails says=NewPermits(2)
// lin --impl Counter --ops 1 => linearizability=holds 'says=starts as its zero value'
// lin --impl Ring --ops 1 => linearizability=holds says=NewRing(16)
// lin --impl Pool --ops 1 => linearizability=holds 'says=NewPool(Config{Size: 2'
// lin --impl Store --ops 1 => linearizability=holds says=NewMemory(Fast)
// lin --impl memory --ops 1 => linearizability=holds says=.(*memory)
// lin --impl Broken => 'refused=cannot make a Broken as NewBroken(2)'

// The client finds a constructor where the zero value does not work.
package client

import (
	"errors"
	"sync"
	"sync/atomic"
)

// On the zero value, Put panics.
type Table[K comparable, V ~string] struct {
	mu sync.Mutex
	m  map[K]V
}

func New[K comparable, V ~string](size int, options ...func(*Table[K, V])) (*Table[K, V], error) {
	return &Table[K, V]{m: make(map[K]V, size)}, nil
}

func (t *Table[K, V]) Put(k K, v V) { t.mu.Lock(); t.m[k] = v; t.mu.Unlock() }

// On the zero value, Take does nothing, and its fault would stay hidden.
type Permits struct {
	limit int32
	taken atomic.Int32
}

func NewPermits(limit int32) *Permits { return &Permits{limit: limit} }

func (p *Permits) Take() bool {
	if p.taken.Load() >= p.limit {
		return false
	}
	p.taken.Add(1)
	return true
}

// The zero value works, and in a model, which has a mark, it stays.
//
//linrefine:impl
type Counter struct{ n atomic.Int32 }

func NewCounter(start int32) *Counter { c := new(Counter); c.n.Store(start); return c }
func (c *Counter) Inc() int32         { return c.n.Add(1) }

// The first sizes are refused.
type Ring struct{ slots []atomic.Int32 }

func NewRing(size int) (*Ring, error) {
	if size < 4 {
		return nil, errors.New("too small")
	}
	return &Ring{make([]atomic.Int32, size)}, nil
}

func (r *Ring) Inc() int32 { return r.slots[3].Add(1) }

// The settings have no defaults.
type Config struct {
	Size int
	Dial func() (*Counter, error)
}

type Pool struct{ config Config }

func NewPool(config Config) *Pool { return &Pool{config} }
func (p *Pool) Get() int32        { c, _ := p.config.Dial(); return c.Inc() }

// The constructor returns an interface, and takes an enumeration.
type (
	Store  interface{ Next() int32 }
	memory struct{ c *Counter }
	Mode   int
)

const (
	Fast Mode = iota + 7
	Safe
)

func NewMemory(mode Mode) Store { return map[Mode]*memory{Fast: {new(Counter)}}[mode] }
func (m *memory) Next() int32   { return m.c.Inc() }

type Broken struct{ c *Counter }

func NewBroken(int) (*Broken, error) { return nil, errors.New("never") }
func (b *Broken) Next() int32        { return b.c.Inc() }
