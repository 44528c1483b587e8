package testkit

import (
	"fmt"
	"strings"
)

// MoverProgram returns a small random Go model that is its own specification
// and is dense in what reductions act on: several mutexes, guarded, frozen and
// write-once fields, private nodes, goroutines and channels.
func MoverProgram(seed uint64) []byte {
	d := newDice(seed)
	g := &generator{dice: d, wildness: 1 << 30, simple: moverBasics}
	for _, family := range [][]string{guardedStatements, onceStatements, lockStatements, goroutineStatements, moverBasics} {
		if len(g.statements) == 0 || d.oneIn(3) {
			g.statements = append(g.statements, family...)
		}
	}
	var b strings.Builder
	fmt.Fprintf(&b, moverPreamble, pick(d, "threads=2 ops=1 values=2", "threads=2 ops=2 values=1", "threads=3 ops=1 values=1"), d.IntN(2))
	for _, name := range []string{"A", "B"} {
		body := strings.Join(g.some(1, 3), "\n\t")
		// A mark goes between statements or inside one, but only once.
		parts := strings.Split("MARK;"+body+";MARK;", "MARK;")
		if at := d.IntN(len(parts) + 1); at > 0 && at < len(parts) {
			parts[at] = "if !seen { seen, out = true, r; model.Observe(out) };" + parts[at]
		}
		fmt.Fprintf(&b, "\nfunc (o *Impl) %s(v int32) (out int32) {\n\tr, seen := int32(0), false\n\t%s\n\tif !seen {\n\t\tout = r\n\t}\n\treturn out\n}\n", name, strings.Join(parts, ""))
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
}

func NewImpl() *Impl { return &Impl{first: &node{fixed: 1}, ch: make(chan int32, %d)} }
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
	}
)
