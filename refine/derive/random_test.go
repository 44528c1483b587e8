package derive

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
)

// A grammar gives the texts that each hole, a word in capitals, may be filled with.
type grammar map[string][]string

var hole = regexp.MustCompile(`[A-Z]{3,}`)

// expand fills the holes of a text at random.
func (g grammar) expand(dice *rand.Rand, text string) string {
	return hole.ReplaceAllStringFunc(text, func(name string) string {
		return g.expand(dice, g[name][dice.IntN(len(g[name]))])
	})
}

// rulesProgram returns a random model that is dense in what the rules act on:
// retry loops, helping, locks, and near misses of each.
func rulesProgram(seed uint64) []byte {
	dice := rand.New(rand.NewPCG(seed, 1))
	families := [][]string{
		{ // retry loops
			"for { x := CELL.Load(); EXTRA; if CELL.CompareAndSwap(x, (x+NUM)%3) { r = x; break }; EXTRA }",
			"for x := CELL.Load(); !CELL.CompareAndSwap(x, NUM); x = CELL.Load() { EXTRA }",
			"for { x := o.a.Load(); y := CELL.Load(); if x == o.a.Load() { r = (x + y) % 3; break } }",
			"for { x := CELL.Load(); if x == NUM { break }; if CELL.CompareAndSwap(x, v) { r = 1; break } }",
			"r = CELL.Swap(NUM)",
		},
		{ // helping
			"for { x := o.a.Load(); if x != 0 { o.a.CompareAndSwap(x, 0); continue }; " +
				"if o.a.CompareAndSwap(0, v) { EXTRA; o.a.CompareAndSwap(v, 0); break } }",
			"for CELL.Load() != 0 { CELL.Store(0) }; r = o.b.Swap(v)",
			"CELL.CompareAndSwap(NUM, NUM); r = CELL.Load()",
			"r = CELL.Load(); CELL.CompareAndSwap(0, 1)",
		},
		{ // a heap
			"n := &node{val: v}; " +
				"for { n.next = o.top.Load(); if o.top.CompareAndSwap(n.next, n) { break }; LINK }; LINK",
			"for { n := o.top.Load(); if n == nil { break }; LINK; " +
				"if o.top.CompareAndSwap(n, n.next) { r = n.val; break } }",
			"if n := o.top.Load(); n != nil { r = n.val; LINK }",
		},
		{ // locks
			"o.mu.Lock(); r = o.p; EXTRA; o.p = NUM; o.mu.Unlock(); EXTRA",
			"EXTRA; o.mu.Lock(); defer o.mu.Unlock(); for o.p != v { o.p = (o.p + 1) % 3; r++ }",
			"o.mu.Lock(); if o.p == NUM { o.mu.Unlock(); EXTRA; return 2 }; o.p = NUM; o.mu.Unlock()",
			"for !o.b.CompareAndSwap(0, 1) { EXTRA }; r = o.p; o.p = NUM; o.b.Store(0)",
		},
	}
	holes := grammar{
		"CELL":  {"o.a", "o.a", "o.a", "o.b"},
		"NUM":   {"0", "1", "v", "r"},
		"EXTRA": {"", "", "", "", "", "", "r = 1", "r = o.p", "r = o.b.Load()", "o.b.Store(0)", "o.p = v", "r = o.fixed"},
		"LINK":  {"", "", "", "", "", "n.val = 0", "r = n.val", "n.next = nil"},
	}
	var b strings.Builder
	b.WriteString("package m\n\nimport (\n\t\"sync\"\n\t\"sync/atomic\"\n)\n\n" +
		"type node struct {\n\tval int32\n\tnext *node\n}\n\n" +
		"type Impl struct {\n\ta, b atomic.Int32\n\ttop atomic.Pointer[node]\n\tmu sync.Mutex\n\tp, fixed int32\n}\n")
	family := families[dice.IntN(len(families))]
	for _, name := range []string{"A", "B"} {
		body := holes.expand(dice, family[dice.IntN(len(family))])
		fmt.Fprintf(&b, "\nfunc (o *Impl) %s(v int32) (r int32) {\n\t%s\n\treturn r\n}\n", name, body)
		if dice.IntN(4) == 0 {
			family = families[dice.IntN(len(families))]
		}
	}
	return []byte(b.String())
}
