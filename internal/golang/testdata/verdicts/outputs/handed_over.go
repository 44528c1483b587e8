// lin --impl Torn --methods Inc,Range --ops 1 => linearizability=fails 'says=f: [{'
// lin --impl Torn --methods Inc,ForEach --ops 1 => linearizability=fails
// lin --impl Torn --scenario 'Inc() | Range(nil)' => linearizability=holds
// lin --impl Lossy --methods Read --ops 1 => linearizability=fails 'says=p: [0]'
// lin --impl Lossy --methods Next --ops 1 => linearizability=fails 'says=out: &0'
// lin --impl Lossy --methods Copy --ops 1 => linearizability=fails
// lin --impl Lossy --methods Collect --ops 1 => linearizability=fails
// lin --impl Lossy --methods Export --ops 1 => linearizability=fails
// lin --impl Lossy --methods Next --ops 1 --spurious Next=false => 'says=written through an argument, in Next'
// lin --impl Lossy --methods Next --ops 1 --spec Exact => 'says=written through an argument, in Next'
// lin --impl Table --methods Put,Range => linearizability=holds 'omits=Not checked'
// lin --impl Table --methods Put,All => 'says=never called, in All'
// lin --impl Slot --methods Set,Take => linearizability=holds 'says=leaves in its argument, in Take'
// lin --impl Slot --methods Read --ops 1 => linearizability=holds 'omits=Not checked'
// lin --impl Slot --methods Set,Update => linearizability=holds 'says=callback is given, in Update'
// lin --impl Hooks --ops 1 => linearizability=holds 'says=callback is given, in Later, Subscribe; what is written'
// lin --impl Marked --ops 1 => linearizability=holds 'says=written through an argument, in Next'

// What a call hands over through its arguments is compared, or a note says that it is not.
package outputs

import (
	"iter"
	"maps"
	"sync"
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

type Torn struct{ a, b atomic.Int32 }

func (t *Torn) Inc() { t.a.Add(1); t.b.Add(1) }

func (t *Torn) Range(f func(a, b int32) bool) {
	if f != nil {
		f(t.a.Load(), t.b.Load())
	}
}

func (t *Torn) all() iter.Seq[int32] {
	return func(yield func(int32) bool) { _ = yield(t.a.Load()) && yield(t.b.Load()) }
}

func (t *Torn) ForEach(f func(int32)) {
	for v := range t.all() {
		f(v)
	}
}

type (
	Lossy struct{ n atomic.Int32 }
	Exact struct{ n int32 }
	Stats struct{ N int32 }
)

func (t *Lossy) next() int32                { v := t.n.Load(); t.n.Store(v + 1); return v }
func (t *Lossy) Read(p []byte) (int, error) { return copy(p, []byte{byte(t.next())}), nil }
func (t *Lossy) Next(out *int32) bool       { *out = t.next(); return true }
func (t *Lossy) Copy(s *Stats)              { defer func() { s.N = t.next() }() }
func (t *Lossy) Collect(to *[]int32)        { *to = append(*to, t.next()) }
func (t *Lossy) Export(m map[string]any)    { m["n"] = t.next() }
func (t *Exact) Next(out *int32) bool       { *out = t.n; t.n++; return true }

// A map is visited in any order.
type Table struct {
	mu sync.Mutex
	m  map[int]int
}

func NewTable() *Table              { return &Table{m: map[int]int{}} }
func (t *Table) Put(k int)          { t.mu.Lock(); t.m[k] = k; t.mu.Unlock() }
func (t *Table) All() iter.Seq[int] { return maps.Keys(t.m) }

func (t *Table) Range(f func(k, v int) bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for k, v := range t.m {
		if !f(k, v) {
			return
		}
	}
}

// An attempt that is lost leaves something in out, or has called f.
type Slot struct{ v atomic.Int32 }

func (t *Slot) Set(v int32)                { t.v.Store(v) }
func (t *Slot) Read(p []byte) (int, error) { p[0] = byte(t.v.Load() + 1); t.v.Store(1); return 0, nil }

func (t *Slot) Take(out *int32) bool {
	for v := t.v.Load(); v != 0; v = t.v.Load() {
		*out = v
		if t.v.CompareAndSwap(v, 0) {
			return true
		}
	}
	return false
}

func (t *Slot) Update(f func(int32) int32) {
	for v := t.v.Load(); !t.v.CompareAndSwap(v, f(v)); {
		v = t.v.Load()
	}
}

// Other threads use the arguments.
type Hooks struct {
	mu   sync.Mutex
	hook func(int)
}

func (t *Hooks) Subscribe(f func(int)) { t.mu.Lock(); t.hook = f; t.mu.Unlock(); f(0) }
func (t *Hooks) Later(f func(int))     { go f(1) }
func (t *Hooks) Load(out *int)         { go func() { *out = 2 }() }

func (t *Hooks) Fire() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.hook != nil {
		t.hook(1)
	}
}

type Marked struct{ n atomic.Int32 }

func (t *Marked) Next(out *int32) bool { *out = t.n.Add(1); model.Observe(true); return true }
