package litmus

import (
	"sync"
	"sync/atomic"
)

// Atomics are sequentially consistent: both cannot read 0.
//
// outcome: 0 | 1
// outcome: 1 | 0
// outcome: 1 | 1
type StoreBuffering struct{ x, y atomic.Int32 }

func (l *StoreBuffering) A() int32 { l.x.Store(1); return l.y.Load() }
func (l *StoreBuffering) B() int32 { l.y.Store(1); return l.x.Load() }

// outcome: ⊥ | -1
// outcome: ⊥ | 7
type Publication struct{ p atomic.Pointer[int] }

func (l *Publication) A() { n := new(int); *n = 7; l.p.Store(n) }
func (l *Publication) B() int {
	if n := l.p.Load(); n != nil {
		return *n
	}
	return -1
}

// outcome: ⊥ | -1
// outcome: ⊥ | 0
// outcome: ⊥ | 7
// outcome: race
type WriteAfterPublication struct{ p Publication }

func (l *WriteAfterPublication) A()     { n := new(int); l.p.p.Store(n); *n = 7 }
func (l *WriteAfterPublication) B() int { return l.p.B() }

// An object is shared once anything that leads to it is.
//
// outcome: ⊥ | -1
// outcome: ⊥ | 0
// outcome: ⊥ | 1
// outcome: ⊥ | 2
type DeepPublication struct{ v atomic.Value }

func (l *DeepPublication) A() {
	n := new(atomic.Int32)
	l.v.Store(map[int][]func() int32{0: {n.Load}})
	n.Store(1)
	n.Store(2)
}

func (l *DeepPublication) B() int32 {
	if m, ok := l.v.Load().(map[int][]func() int32); ok {
		return m[0][0]()
	}
	return -1
}

// An object stays shared while two threads hold it, though the root does not.
//
// outcome: ⊥ | -1
// outcome: ⊥ | 0
// outcome: ⊥ | 1
// outcome: ⊥ | 2
type Unpublished struct{ p atomic.Pointer[atomic.Int32] }

func (l *Unpublished) A() {
	n := new(atomic.Int32)
	l.p.Store(n)
	l.p.Store(nil)
	n.Store(1)
	n.Store(0)
	n.Store(2)
}

func (l *Unpublished) B() int32 {
	if n := l.p.Load(); n != nil {
		return n.Load()
	}
	return -1
}

// outcome: ⊥ | 0
// outcome: ⊥ | 1
// outcome: race
type AtomicAndPlain struct{ n int32 }

func (l *AtomicAndPlain) A()       { atomic.StoreInt32(&l.n, 1) }
func (l *AtomicAndPlain) B() int32 { return l.n }

// A write races even if it changes nothing.
//
// outcome: ⊥ | 0
// outcome: race
type SilentWrite struct{ n int }

func (l *SilentWrite) A()     { l.n = 0 }
func (l *SilentWrite) B() int { return l.n }

// outcome: 1 | 2
type Neighbours struct{ cells [2]struct{ a, b int } }

func (l *Neighbours) A() int { l.cells[0].b = 1; return l.cells[0].b + l.cells[1].b }
func (l *Neighbours) B() int { l.cells[0].a, l.cells[1].a = 2, 2; return l.cells[1].a }

// outcome: ⊥ | 0
// outcome: ⊥ | 2
// outcome: race
type StructOverField struct{ p struct{ a, b int } }

func (l *StructOverField) A()     { l.p = struct{ a, b int }{1, 2} }
func (l *StructOverField) B() int { return l.p.b }

// outcome: ⊥ | 0
// outcome: ⊥ | 2
// outcome: race
type CopyOverElement struct{ a [2]int }

func (l *CopyOverElement) A()     { copy(l.a[:], []int{1, 2}) }
func (l *CopyOverElement) B() int { return l.a[1] }

// outcome: ⊥ | 0
// outcome: ⊥ | 5
// outcome: race
type AppendInPlace struct{ a [2]int }

func (l *AppendInPlace) A()     { _ = append(l.a[:1], 5) }
func (l *AppendInPlace) B() int { return l.a[1] }

// outcome: ⊥ | "\x00"
// outcome: ⊥ | "a"
// outcome: race
type ConversionReads struct{ a [1]byte }

func (l *ConversionReads) A()        { l.a[0] = 'a' }
func (l *ConversionReads) B() string { return string(l.a[:]) }

// A map is one location, whatever the keys.
//
// outcome: ⊥ | 0
// outcome: race
type MapWriteAndRead struct{ m map[int]int }

func NewMapWriteAndRead() *MapWriteAndRead { return &MapWriteAndRead{map[int]int{}} }

func (l *MapWriteAndRead) A()     { l.m[1] = 1 }
func (l *MapWriteAndRead) B() int { return l.m[2] }

var global int

// outcome: ⊥ | 0
// outcome: ⊥ | 1
// outcome: race
type PackageVariable struct{}

func (*PackageVariable) A()     { global = 1 }
func (*PackageVariable) B() int { return global }

// outcome: true | false
// outcome: false | true
type ValueHasOneWinner struct{ v atomic.Value }

func (l *ValueHasOneWinner) A() bool { return l.v.CompareAndSwap(nil, "a") }
func (l *ValueHasOneWinner) B() bool { return l.v.CompareAndSwap(nil, "b") }

// Range is not a snapshot: it can see the later store without the earlier.
//
// outcome: ⊥ | 0
// outcome: ⊥ | 1
// outcome: ⊥ | 2
// outcome: ⊥ | 3
type SyncMapRange struct{ m sync.Map }

func NewSyncMapRange() *SyncMapRange {
	l := new(SyncMapRange)
	l.m.Store("a", 0)
	l.m.Store("b", 0)
	return l
}

func (l *SyncMapRange) A() { l.m.Store("a", 1); l.m.Store("b", 2) }

func (l *SyncMapRange) B() (sum int) {
	l.m.Range(func(_, v any) bool { sum += v.(int); return true })
	return sum
}

// Range can miss a key that is removed and put back, and yet see a later store.
//
// outcome: ⊥ | false
// outcome: ⊥ | true
type SyncMapRangeMisses struct{ m sync.Map }

func NewSyncMapRangeMisses() *SyncMapRangeMisses {
	l := new(SyncMapRangeMisses)
	l.m.Store("a", 0)
	l.m.Store("b", 0)
	return l
}

func (l *SyncMapRangeMisses) A() { l.m.Delete("a"); l.m.Store("a", 0); l.m.Store("b", 1) }

func (l *SyncMapRangeMisses) B() bool {
	seen := map[any]any{}
	l.m.Range(func(key, value any) bool { seen[key] = value; return true })
	return seen["a"] == nil && seen["b"] == 1
}
