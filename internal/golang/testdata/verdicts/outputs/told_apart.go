// lin --impl ShortPage --spec FullPage => linearizability=fails
// lin --impl OtherKind --spec OneKind => linearizability=fails
// lin --impl WrongEntry --spec RightEntry => linearizability=fails
// lin --impl TornClone --ops 1 => linearizability=fails
// lin --impl HalfBuilt --ops 1 => linearizability=fails
// lin --impl TornSnapshot --ops 1 => linearizability=fails
// lin --impl TornPrivate --ops 1 => linearizability=fails
// lin --impl RacyClosure --ops 1 => linearizability=fails
// lin --impl WrongPromise --spec RightPromise => linearizability=fails

// Results that a caller can tell apart do not compare equal.
package outputs

import (
	"sync"
	"sync/atomic"
)

// The slice points at the start of its own struct.
type Page struct {
	inline [2]int
	Items  []int
}

func page(n int) *Page { p := new(Page); p.Items = p.inline[:n]; return p }

type (
	FullPage  struct{}
	ShortPage struct{}
)

func (*FullPage) List() *Page  { return page(1) }
func (*ShortPage) List() *Page { return page(0) }

// The values differ only in their types.
type (
	Hit       struct{ N int }
	Miss      struct{ N int }
	OneKind   struct{}
	OtherKind struct{}
)

func (*OneKind) Get() any   { return Hit{1} }
func (*OtherKind) Get() any { return Miss{1} }

// The handles differ in a field that never changes.
type Entry struct {
	mu        sync.Mutex
	key, hits int
}

func (e *Entry) touch() *Entry { e.mu.Lock(); e.hits++; e.mu.Unlock(); return e }

type (
	RightEntry struct{ e *Entry }
	WrongEntry struct{ e *Entry }
)

func NewRightEntry() *RightEntry   { return &RightEntry{&Entry{key: 1}} }
func NewWrongEntry() *WrongEntry   { return &WrongEntry{&Entry{key: 2}} }
func (t *RightEntry) Find() *Entry { return t.e.touch() }
func (t *WrongEntry) Find() *Entry { return t.e.touch() }

// A clone has a lock, but nobody shares it.
type TornClone struct {
	mu   sync.Mutex
	a, b int
}

func (t *TornClone) Inc()              { t.mu.Lock(); t.a++; t.b++; t.mu.Unlock() }
func (t *TornClone) Clone() *TornClone { return &TornClone{a: t.a, b: t.b} }

// The result is published before it is initialised.
type Config struct{ size int }

type HalfBuilt struct{ p atomic.Pointer[Config] }

func (t *HalfBuilt) Get() *Config {
	if c := new(Config); t.p.CompareAndSwap(nil, c) {
		c.size += 8
	}
	return t.p.Load()
}

// A snapshot is changed in place, and the caller reads it with no lock: through a method, or in its own package.
type (
	Pair         struct{ a, b int }
	pair         struct{ a, b int }
	TornSnapshot struct{ p Pair }
	TornPrivate  struct{ p pair }
)

func (p *Pair) Equal() bool        { return p.a == p.b }
func (t *TornSnapshot) Inc()       { t.p.a++; t.p.b++ }
func (t *TornSnapshot) Get() *Pair { return &t.p }
func (t *TornPrivate) Inc()        { t.p.a++; t.p.b++ }
func (t *TornPrivate) Get() *pair  { return &t.p }

// Two closures can capture one number.
type RacyClosure struct{ n atomic.Int32 }

func (t *RacyClosure) Next() func() int32 {
	n := t.n.Load()
	t.n.Store(n + 1)
	return func() int32 { return n }
}

// The channel is shared, but was filled before that.
type (
	RightPromise struct{ last chan int }
	WrongPromise struct{ last chan int }
)

func promise(n int) chan int            { c := make(chan int, 1); c <- n; return c }
func (t *RightPromise) Get() <-chan int { c := promise(1); t.last = c; return c }
func (t *WrongPromise) Get() <-chan int { c := promise(2); t.last = c; return c }
