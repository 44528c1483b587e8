package derive

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

// flowGrammar makes bodies that are dense in control flow, round few enough
// accesses that many are atomic and many only nearly so.
var flowGrammar = grammar{
	"BODY": {
		// Loops with two entries, in which an instruction runs twice.
		"if v == 1 { goto test }; top: MAKE; if again { LATE; return }; STEP; KEEP; again = true; " +
			"test: if again { goto top }",
		"if v == 1 { goto test }; top: p = new(cell); if again { LATE; return }; o.top.Store(p); q = p; again = true; " +
			"test: if again { goto top }",
		"if COND { goto one }; two: STEP; if COND { return }; one: LOCAL; if COND { goto two }",
		// Natural loops, made of gotos, labels and switches.
		"retry: x = o.a.Load(); LOCAL; if !o.a.CompareAndSwap(x, (x+v)%3) { LOCAL; goto retry }; r = x",
		"outer: for { x = o.a.Load(); for COND { LOCAL; if COND { continue outer }; break }; " +
			"if o.a.CompareAndSwap(x, v) { r = x; break outer } }",
		"for { MAKE; q = o.top.Load(); LOCAL; if o.top.CompareAndSwap(q, p) { break }; KEEP }; LATE",
		"switch v { case 1: STEP; fallthrough; case 2: LOCAL; default: STEP }",
		"for range 2 { LOCAL }; STEP",
		// Deferred calls, panics, closures, iterators, channels and goroutines.
		"defer func() { LOCAL }(); STEP",
		"defer func() { recover(); STEP }(); STEP; if COND { panic(0) }",
		"func() { STEP }(); func() { LOCAL }()",
		"for range twice { STEP; if COND { break } }",
		"select { case o.c <- v: STEP; case r = <-o.c: }",
		"go o.a.Store(v); LOCAL",
		// The same under a lock, where a helper is summarised.
		"o.mu.Lock(); defer o.mu.Unlock(); GUARDED; if COND { return }; GUARDED",
		"o.mu.Lock(); defer o.mu.Unlock(); GUARDED; if COND { return }; GUARDED",
		"o.mu.Lock(); GUARDED; if COND { goto out }; GUARDED; out: o.mu.Unlock(); LOCAL",
		"o.mu.Lock(); GUARDED; r, _ = o.n, func() bool { o.mu.Unlock(); return true }()",
		"o.mu.Lock(); func() { defer o.mu.Unlock(); GUARDED }(); LOCAL",
	},
	"GUARDED": {
		"r = o.n; o.n = v", "r = o.swap(v)", "r = o.rescued(v)", "r = o.tangled(v)", "r = o.yields(v)",
		"func() { r = o.n; o.n = v }()", "for range twice { o.n = (o.n + v) % 3 }", "STEP",
	},
	"MAKE":  {"p = new(cell)", "p = new(cell)", "x = o.a.Load()", "p = &cell{v}"},
	"KEEP":  {"q = p", "q = p", "y = x", "LOCAL"},
	"LATE":  {"q.val = v", "q.val = v", "p.val = v", "r = q.val", "o.a.CompareAndSwap(y, v)", "LOCAL"},
	"STEP":  {"o.top.Store(p)", "o.top.Store(p)", "r = o.a.Swap(v)", "r = o.a.Load()", "r = o.top.Load().val"},
	"LOCAL": {"_ = 0", "_ = 0", "_ = 0", "_ = 0", "r = 1", "y = x", "again = true", "p.val = v", "STEP"},
	"COND":  {"v == 1", "x == 1", "again", "r == 0", "o.fixed"},
}

const flowPrelude = `package m

import (
	"sync"
	"sync/atomic"
)

type cell struct{ val int32 }

type Impl struct {
	a     atomic.Int32
	top   atomic.Pointer[cell]
	mu    sync.Mutex
	n     int32
	c     chan int32
	fixed bool
}

func NewImpl() *Impl {
	o := &Impl{c: make(chan int32, 1)}
	o.top.Store(&cell{1})
	return o
}

func twice(yield func() bool) { _ = yield() && yield() }

func (o *Impl) swap(v int32) (r int32)    { r, o.n = o.n, v; return r }
func (o *Impl) rescued(v int32) (r int32) { defer func() { recover(); o.n = v }(); r = o.n; panic(0) }
func (o *Impl) yields(v int32) int32      { r := o.n; o.mu.Unlock(); o.mu.Lock(); o.n = v; return r }
func (o *Impl) tangled(v int32) (r int32) {
	if v == 1 { goto test }
top:
	r++
test:
	if r < o.n { goto top }
	o.n = v
	return r
}
`

// flowProgram returns a model with one random method, and one that looks at what it does.
func flowProgram(seed uint64) []byte {
	dice := rand.New(rand.NewPCG(seed, 2))
	body := flowGrammar.expand(dice, "BODY")
	look := "return o.top.Load().val"
	switch {
	case strings.Contains(body, "o.mu"):
		look = "o.mu.Lock(); defer o.mu.Unlock(); return o.n"
	case !strings.Contains(body, "o.top"):
		look = "return o.a.Load()"
	}
	return fmt.Appendf([]byte(flowPrelude), `
func (o *Impl) Look() int32 { %s }

func (o *Impl) Do(v int32) (r int32) {
	p, q, x, y, again := new(cell), new(cell), int32(0), int32(0), false
	_, _, _, _, _ = p, q, x, y, again
	%s
	return r
}
`, look, body)
}

// Only the text is tried, and no search by lin stands behind it.
func TestNoProofFromTheTextIsRefuted(t *testing.T) {
	counts := map[string]int{}
	testkit.Seeds(t, 80, func(t *testing.T, seed uint64) {
		text := flowProgram(seed)
		m := must(load.Source(t.Context(), "m.go", text, load.Spec("self")))(t)
		s := newSearch(t, m)
		proved := must(system.Settled(func() (bool, error) {
			paths, whyNot, err := s.code.Outline()
			if whyNot != "" || err != nil {
				return false, err
			}
			if proof, _ := fromText(m, paths); proof == nil {
				return false, nil
			}
			_, obstacle, err := s.sequential()
			return obstacle == "", err
		}))(t)
		if !proved {
			counts["none"]++
			return
		}
		counts["proof"]++
		if linearizability(t, m) != verdict.Holds {
			t.Fatalf("a proof was found, but lin refutes it:\n%s", text)
		}
	})
	t.Log(counts)
	if testkit.Long(t) && os.Getenv("LINREFINE_SEED") == "" && min(counts["proof"], counts["none"]) < 10 {
		t.Errorf("the models are one-sided: %v", counts)
	}
}

func TestAnArgumentMayNotTouchSharedMemory(t *testing.T) {
	const text = `package m
var g int
func next() int { g = 1 - g; return 0 }
type T struct{}
func (*T) Same(v int) bool { a := g; return a == g }
`
	m := must(load.Source(t.Context(), "m.go", []byte(text), load.Option{Name: "domain", Value: "v=next()"}))(t)
	if proof := must(Check(t.Context(), m, Options{}))(t).Proof; proof.Conclusive() {
		t.Errorf("%+v", proof)
	}
}

// Each of these is atomic as far as its methods' accesses to the field go. It
// uses something that the reading of the text does not know, and so is refused.
func TestWhatIsNotKnownIsRefused(t *testing.T) {
	for _, c := range []struct{ imports, declarations, body, want string }{
		{`"runtime"`, "", "runtime.GC()", "runtime.GC is called"},
		{`"math/rand"`, "", "_ = rand.Intn(2)", "math/rand.Intn is called"},
		{`"fmt"`, "func say() { fmt.Print() }", "say()", "fmt.Print is called"},
		{`"runtime"`, "func quit() { runtime.Goexit() }", "if o.n < 0 { quit() }", "runtime.Goexit is called"},
		{`"time"`, "func now() { time.Now() }", "now()", "time.Now is called"},
		{`"time"`, "func NewT() *T { o := new(T); time.AfterFunc(1, func() { o.n = 0 }); return o }", "",
			"starts with a goroutine"},
		{`"log"`, "func say() { log.Print() }", "say()", "log.Print is called"},
		{`"hash/maphash"`, "var seed = maphash.MakeSeed()", `maphash.String(seed, "")`, "maphash.String is called"},
		{`"maps"`, "var m map[int]int", "_ = maps.Clone(m)", "no rule covers"},
		{`"reflect"`, "var _ = reflect.Int", "", "imports reflect"},
		{`"context"`, "", "_ = context.Background()", "context.Background is called"},
		{`"sync/atomic"`, "var v atomic.Value", "v.Store(1)", "sync/atomic.Value.Store is called"},
		{"", "var once sync.Once; func first() { once.Do(func() {}) }", "first()", "sync.Once.Do is called"},
		{"", "func try(o *T) { o.mu.TryLock() }", "try(o)", "sync.Mutex.TryLock is called"},
		{"", "var c chan int; func size() int { return len(c) }", "size()", "a channel is used"},
		{"", "func idle(o *T) bool { return o.mu == sync.Mutex{} }", "idle(o)", "a mutex may be copied"},
		{"", "func each(yield func() bool) { yield() }", "for range each { o.n = 1 }", "a function value is called"},
		{`"unsafe"`, "const size = unsafe.Sizeof(0)", "", "imports unsafe"},
		{`"context"`, "var _, stop = context.WithCancel(context.TODO())", "", "before the first call"},
		{"", "var later bool; func NewT() *T { if later { go func() {}() }; return new(T) }", "", "a goroutine may be"},
		{"", "var later bool; func init() { if later { go func() {}() } }", "", "a goroutine may be"},
	} {
		text := fmt.Sprintf("package m\nimport (\"sync\"; %s)\ntype T struct { mu sync.Mutex; n int }\n%s\n"+
			"func (o *T) Inc() int { o.mu.Lock(); defer o.mu.Unlock(); %s; o.n++; return o.n }\n",
			c.imports, c.declarations, c.body)
		m := must(load.Source(t.Context(), "m.go", []byte(text), load.Impl("T")))(t)
		whyNot := must(system.Settled(func() (string, error) {
			_, whyNot, err := newSearch(t, m).code.Outline()
			return whyNot, err
		}))(t)
		if !strings.Contains(whyNot, c.want) {
			t.Errorf("refused for %q, want %q:\n%s", whyNot, c.want, text)
		}
	}
}
