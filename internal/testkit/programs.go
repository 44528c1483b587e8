package testkit

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Program returns the source of a small random Go model, with its bounds on the
// //linrefine:impl line. It may use atomics, plain fields, a mutex, a heap,
// loops, Choose, Await, Atomic, Finitely, Thread, goroutines, marks and panics. It is
// finite under its bounds, and its marks are in order.
func Program(seed uint64) []byte {
	d := newDice(seed)
	g := &generator{dice: d, wildness: pick(d, 2, 3, 6, 40), usesThread: d.oneIn(12)}
	client := pick(d, "threads=2 ops=1", "threads=2 ops=2", "threads=2 ops=2", "threads=3 ops=1",
		"threads=1 ops=3", "threads=1 ops=unbounded", "threads=2 ops=unbounded")
	g.bounded = !strings.HasSuffix(client, "unbounded")
	client += pick(d, " values=1", " values=1", " values=2")
	client += pick(d, "", "", "", " observe=return") + pick(d, "", "", " fair")
	for _, family := range [][]string{atomicStatements, plainStatements, heapStatements, choiceStatements} {
		if len(g.statements) == 0 || d.oneIn(3) {
			g.statements = append(g.statements, family...)
		}
	}
	g.simple = g.statements
	if g.bounded && d.oneIn(3) {
		g.statements = append(g.statements, stackStatements...)
	}
	operations := [][]string{g.body(), g.body()}
	implementation := slices.Clone(operations)
	if d.oneIn(4) { // a fault that the specification does not share
		implementation[0] = g.withOneOf(implementation[0], wildStatements)
	} else if g.bounded && !g.usesThread && d.oneIn(8) {
		implementation[0] = g.withOneOf(implementation[0], spawnStatements)
	}

	var b strings.Builder
	b.WriteString(preamble)
	if !d.oneIn(6) || !slices.Equal(implementation[0], operations[0]) { // otherwise it is its own specification
		writeType(&b, "spec", "Spec", [][]string{g.specification(operations[0]), g.specification(operations[1])})
	}
	writeType(&b, "impl "+client, "Impl", implementation)
	return []byte(b.String())
}

const preamble = `package m

import (
	"sync"
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

var _ = model.Choose

type node struct {
	val  int32
	next *node
}
`

const typeText = `
//linrefine:%s
type %s struct {
	c0, c1 atomic.Int32
	p      int32
	mu     sync.Mutex
	head   atomic.Pointer[node]
}
`

const operationText = `
func (o *%s) %c(v int32) int32 {
	var r, out int32
	_, _ = r, out
	%s
}
`

func writeType(b *strings.Builder, directive, name string, operations [][]string) {
	fmt.Fprintf(b, typeText, directive, name)
	for i, body := range operations {
		fmt.Fprintf(b, operationText, name, 'A'+i, strings.Join(body, "\n\t"))
	}
}

// In a statement, CELL is an atomic, NUM a small number, and SIMPLE another
// statement. The result so far is in r. Every value stays within 0..2.
var (
	atomicStatements = []string{
		"r = CELL.Load()",
		"r = CELL.Load()",
		"CELL.Store(NUM)",
		"r = CELL.Swap(NUM)",
		"if !CELL.CompareAndSwap(NUM, NUM) { r = 2 }",
		"for { r = o.c0.Load(); if o.c0.CompareAndSwap(r, (r+1)%3) { break } }",
		"if r == NUM { SIMPLE }",
	}
	plainStatements = []string{
		"r = o.p",
		"o.p = NUM",
		"o.mu.Lock(); r = o.p; o.p = NUM; o.mu.Unlock()",
		"o.mu.Lock(); o.p = (o.p + 1) % 3; o.mu.Unlock()",
		"model.Atomic(func() { r = o.p; o.p = NUM })",
	}
	heapStatements = []string{
		"o.head.Store(&node{val: NUM})",
		"if n := o.head.Load(); n != nil { r = n.val }",
		"if n := o.head.Load(); n != nil { n.val = NUM }",
		"if n := o.head.Swap(nil); n != nil { r = n.val }",
		"{ n := new(node); o.head.Store(n); n.val = NUM }",
		"if n := o.head.Load(); o.head.CompareAndSwap(n, &node{val: NUM}) && n != nil { r = n.val }",
	}
	stackStatements = []string{
		"for n := (&node{val: v}); ; { n.next = o.head.Load(); if o.head.CompareAndSwap(n.next, n) { break } }",
		"for { n := o.head.Load(); if n == nil { r = 0; break }; " +
			"if o.head.CompareAndSwap(n, n.next) { r = n.val; break } }",
	}
	choiceStatements = []string{
		"r = int32(model.Choose(2))",
		"if model.Choose(2) == 0 { SIMPLE }",
	}
	// Wild statements can block, spin or panic.
	wildStatements = []string{
		"{ x := int32(NUM); model.Await(func() bool { return CELL.Load() == x }) }",
		"model.Await(func() bool { return CELL.Load() != 1 })",
		"model.Atomic(func() { model.Await(func() bool { return o.c1.Load() == 0 }); o.c1.Store(NUM) })",
		"for CELL.Load() == NUM { }",
		"for !o.c1.CompareAndSwap(0, 1) { }; SIMPLE; o.c1.Store(0)",
		"for o.c0.Swap(NUM) == 1 { o.c0.Store(NUM) }",
		"for model.Choose(2) == 0 { SIMPLE }",
		"if r == NUM { for { } }",
		"if r == NUM { o.mu.Lock() }",
		"if o.mu.TryLock() { SIMPLE; o.mu.Unlock() } else { r = 2 }",
		`if r == NUM { panic("undefined") }`,
		`if CELL.Load() == 1 { panic("undefined") }`,
		`if model.Choose(2) == 0 { panic("undefined") }`,
		"r = o.head.Load().val",
	}
	spawnStatements = []string{
		"go func(r int32) { SIMPLE; _ = r }(r)",
		"{ done := make(chan int32); go func(r int32) { SIMPLE; done <- r }(r); r = <-done }",
		"go func() { for o.c0.Load() == 0 { } }()",
	}
	finitelyStatements = []string{
		"if model.Finitely() { SIMPLE }",
		"if r == NUM && !model.Finitely() { r = 2 }",
		"model.Await(func() bool { return r != 0 || model.Finitely() })",
	}
)

const mark = "out = r; model.Observe(out)"

type generator struct {
	dice
	statements []string
	simple     []string // those that a loop can repeat without growing the heap
	wildness   int      // one statement in so many is wild
	bounded    bool
	usesThread bool
}

var placeholder = regexp.MustCompile(`CELL|NUM|SIMPLE`)

func (g *generator) expand(statement string) string {
	return placeholder.ReplaceAllStringFunc(statement, func(word string) string {
		switch {
		case word == "CELL":
			return pick(g.dice, "o.c0", "o.c0", "o.c1")
		case word == "SIMPLE":
			return g.expand(pick(g.dice, g.simple...))
		case g.usesThread && g.oneIn(2):
			return "int32(model.Thread())"
		}
		return pick(g.dice, "0", "1", "1", "v", "v", "r")
	})
}

func (g *generator) some(least, most int) []string {
	statements := make([]string, least+g.IntN(most-least+1))
	for i := range statements {
		statements[i] = g.expand(pick(g.dice, g.statements...))
		if g.oneIn(g.wildness) {
			statements[i] = g.expand(pick(g.dice, wildStatements...))
		}
	}
	return statements
}

// body returns the statements of an operation, and ends with its return.
func (g *generator) body() []string {
	before, observe, after := g.some(1, 3), []string{"out = r"}, []string(nil)
	if g.oneIn(10) {
		before = nil
	}
	if !g.oneIn(4) {
		observe, after = []string{mark}, g.some(0, 1)
	}
	if g.oneIn(8) {
		before = append(before, g.expand("if r == NUM { return r }"))
	}
	if g.oneIn(4) && !strings.Contains(strings.Join(slices.Concat(before, after), ""), "o.mu") {
		before = slices.Insert(before, 0, "o.mu.Lock()", "defer o.mu.Unlock()")
	}
	return slices.Concat(before, observe, after, []string{"return out"})
}

// specification returns the body without its mark, and sometimes changes it.
func (g *generator) specification(body []string) []string {
	body = slices.Clone(body)
	if i := slices.Index(body, mark); i >= 0 {
		body[i] = "out = r"
	}
	switch {
	case g.oneIn(8):
		return g.withOneOf(body, g.statements)
	case g.oneIn(8):
		return g.withOneOf(body, slices.Concat(choiceStatements, wildStatements))
	case !g.bounded && g.oneIn(3), g.oneIn(30):
		return g.withOneOf(body, finitelyStatements)
	}
	return body
}

// withOneOf returns a body with one more statement, anywhere before its return.
func (g *generator) withOneOf(body, statements []string) []string {
	return slices.Insert(slices.Clone(body), g.IntN(len(body)), g.expand(pick(g.dice, statements...)))
}
