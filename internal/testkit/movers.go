package testkit

import (
	"fmt"
	"strings"
)

// MoverProgram returns a small random Go model that is its own specification
// and is dense in what reductions act on: several mutexes, guarded, frozen and
// write-once fields, private nodes, goroutines and channels, and mutexes that
// are copied or overwritten.
func MoverProgram(seed uint64) []byte {
	d := newDice(seed)
	g := &generator{dice: d, wildness: 1 << 30, simple: moverBasics}
	families := [][]string{
		guardedStatements, onceStatements, lockStatements, goroutineStatements, moverBasics, mutexWordStatements,
	}
	first := d.IntN(len(families))
	for i, family := range families {
		if i == first || d.oneIn(4) {
			g.statements = append(g.statements, family...)
		}
	}
	var b strings.Builder
	client := pick(d, "threads=2 ops=1 values=2", "threads=2 ops=2 values=1", "threads=3 ops=1 values=1")
	fmt.Fprintf(&b, moverPreamble, client, d.IntN(2))
	for _, name := range []string{"A", "B"} {
		body := strings.Join(g.some(1, 3), "\n\t")
		// A mark goes between statements or inside one, but only once.
		parts := strings.Split("MARK;"+body+";MARK;", "MARK;")
		if at := d.IntN(len(parts) + 1); at > 0 && at < len(parts) {
			parts[at] = "if !seen { seen, out = true, r; model.Observe(out) };" + parts[at]
		}
		fmt.Fprintf(&b, moverOperation, name, strings.Join(parts, ""))
	}
	return []byte(b.String())
}

const moverPreamble = `package m

import (
	"sync"
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

var _ = model.Choose

type node struct {
	mu    sync.Mutex
	val   int32
	fixed int32
	next  atomic.Pointer[node]
}

//linrefine:impl %s
type Impl struct {
	c0, c1 atomic.Int32
	a, b   sync.Mutex
	p, q   int32
	once   atomic.Int32
	first  *node
	ch     chan int32
	locks  []sync.Mutex
}

func NewImpl() *Impl {
	return &Impl{first: &node{fixed: 1}, ch: make(chan int32, %d), locks: make([]sync.Mutex, 1)}
}
`

const moverOperation = `
func (o *Impl) %s(v int32) (out int32) {
	r, seen := int32(0), false
	%s
	if !seen {
		out = r
	}
	return out
}
`

// MARK; is a place where the call may be observed.
var (
	moverBasics = []string{
		"r = CELL.Load()",
		"CELL.Store(NUM)",
		"r = (r + o.first.fixed) % 3",
		"r = o.q",
		"if r == 1 && o.first.fixed == 1 && v == 2 { panic(0) }",
	}
	guardedStatements = []string{
		"o.a.Lock(); MARK; r = o.p; MARK; o.p = NUM; o.a.Unlock(); MARK;",
		"o.a.Lock(); r = o.p; SIMPLE; MARK; r = (r + o.p) % 3; o.a.Unlock()",
		"o.a.Lock(); CELL.Store(NUM); o.a.Unlock(); MARK; SIMPLE",
		"o.first.mu.Lock(); o.first.val = NUM; o.first.mu.Unlock()",
		"o.first.mu.Lock(); r = o.first.val; MARK; o.first.mu.Unlock()",
		"r = o.p; MARK;",
		"o.b.Lock(); r = o.p; o.b.Unlock()",
		"SIMPLE; MARK;",
	}
	onceStatements = []string{
		"o.once.CompareAndSwap(0, v); MARK;",
		"r = o.once.Load(); MARK;",
		"if !o.first.next.CompareAndSwap(nil, &node{fixed: v}) { MARK; r = o.first.next.Load().fixed; MARK; }",
		"if n := o.first.next.Load(); n != nil { n.mu.Lock(); r = n.val; n.val = NUM; n.mu.Unlock() }",
		"{ n := new(node); n.mu.Lock(); o.first.next.CompareAndSwap(nil, n); n.val = 1; n.mu.Unlock() }",
		"if r == 1 { o.once.Store(NUM) }",
		"for o.once.Load() == 2 { }",
	}
	lockStatements = []string{
		"o.a.Lock(); o.b.Lock(); MARK; SIMPLE; o.b.Unlock(); o.a.Unlock()",
		"o.b.Lock(); o.a.Lock(); SIMPLE; o.b.Unlock(); MARK; o.a.Unlock()",
		"o.b.Lock(); o.q = NUM; o.b.Unlock()",
		"o.b.Lock(); model.Await(func() bool { return o.c0.Load() != 1 }); o.b.Unlock()",
		"if o.c1.CompareAndSwap(0, 1) { o.b.Lock() } else if o.c1.CompareAndSwap(1, 2) { o.b.Unlock() }",
		"for { o.a.Lock(); r = o.p; o.a.Unlock(); if r != 1 { break } }",
		"if o.b.TryLock() { o.b.Unlock() } else { r = 2 }",
	}
	goroutineStatements = []string{
		"go func(r int32) { SIMPLE }(r); MARK; SIMPLE",
		"{ x := int32(0); go func() { x = 1 }(); r = x }",
		"select { case o.ch <- v: default: r = 2 }; MARK;",
		"select { case r = <-o.ch: default: }",
		"if r == NUM { r = <-o.ch; MARK; }",
		"if r == NUM { o.ch <- 1 }",
		"o.q = 1; select { case o.ch <- v: default: }",
		"if len(o.ch) > 0 { r = o.q }",
	}
	mutexWordStatements = []string{
		"o.locks[0].Lock(); CELL.Store(NUM); o.locks[0].Unlock()",
		"o.locks[0].Lock(); r = CELL.Load(); o.locks[0].Unlock(); MARK;",
		"{ n := new(node); n.mu.Lock(); if r == NUM { *n = node{} }; n.mu.Unlock() }",
		"{ own := make([]sync.Mutex, 2); own[1].Lock(); if r == NUM { clear(own) }; own[1].Unlock() }",
		"{ own := make([]sync.Mutex, 1); own[0].Lock(); copy(own, o.locks); own[0].Unlock() }",
		"{ own := append(o.locks, sync.Mutex{}); own[0].Lock() }",
		"{ own := o.locks[0]; own.Lock() }",
		"clear(o.locks)",
		"o.locks[0] = sync.Mutex{}",
	}
)
