package testkit

import (
	"fmt"
	"strings"
)

// LockedProgram returns a small random Go model that is its own specification,
// and is linearizable by construction: each operation but Touch is deterministic
// and runs under one mutex, and Touch changes nothing that lasts.
//
// It is dense in what a state or an output leaves out: the spare capacity of
// slices, the addresses of their elements, and the locks inside a result.
func LockedProgram(seed uint64) []byte {
	d := newDice(seed)
	g := &generator{dice: d, wildness: 1 << 30, statements: sliceStatements}
	var b strings.Builder
	client := pick(d, "threads=1 ops=3", "threads=1 ops=3", "threads=2 ops=1")
	fmt.Fprintf(&b, lockedPreamble, client, 1+d.IntN(2), 2+d.IntN(3))
	for _, name := range []string{"A", "B"} {
		result := pick(d, "r", "r", "r", "o.s", "&o.cell", "[]*cell{&o.cell}", "o.cells[:1]")
		fmt.Fprintf(&b, lockedOperation, name, strings.Join(g.some(1, 3), "\n\t"), result)
	}
	return []byte(b.String())
}

const lockedPreamble = `package m

import "sync"

type cell struct {
	mu sync.Mutex
	rw sync.RWMutex
}

//linrefine:impl %s values=1
type Impl struct {
	mu    sync.Mutex
	s, t  []int32
	p     *int32
	cell  cell
	cells [1]cell
}

func NewImpl() *Impl { return &Impl{s: make([]int32, %d, %d)} }

func (o *Impl) Touch() {
	for _, c := range []*cell{&o.cell, &o.cells[0]} {
		c.mu.Lock()
		c.rw.RLock()
		c.rw.RUnlock()
		c.mu.Unlock()
	}
}

func number(b bool) int32 {
	if b {
		return 1
	}
	return 0
}
`

const lockedOperation = `
func (o *Impl) %s(v int32) any {
	o.mu.Lock()
	defer o.mu.Unlock()
	r := int32(0)
	%s
	_ = r
	return %s
}
`

// None of these leaves o.s empty.
var sliceStatements = []string{
	"o.s = append(o.s, NUM)",
	"o.s[0] = NUM",
	"r = o.s[len(o.s)-1]",
	"if len(o.s) > 1 { o.s = o.s[:len(o.s)-1] }",
	"if len(o.s) > 1 { o.s = o.s[1:] }",
	"r = int32(cap(o.s))",
	"{ first := &o.s[0]; o.s = append(o.s, NUM); r = number(first == &o.s[0]) }",
	"{ first := &o.s[0]; o.s = append(o.s, NUM); *first = 2; r = o.s[0] }",
	"{ longer := append(o.s, 1); longer[0] = 2; r = o.s[0] }",
	"{ a, b := append(o.s, 1), append(o.s, 2); r = number(a[len(a)-1] == b[len(b)-1]) }",
	"{ seen := map[*int32]int32{&o.s[0]: 1}; o.s = append(o.s, NUM); r = seen[&o.s[0]] }",
	"{ var first any = &o.s[0]; o.s = append(o.s, NUM); r = number(first == any(&o.s[0])) }",
	"r, o.p = number(o.p == &o.s[0]), &o.s[0]",
	"o.t = append(o.s, NUM)",
	"if len(o.t) > 0 { r = o.t[len(o.t)-1] }",
}
