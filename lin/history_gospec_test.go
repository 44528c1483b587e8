package lin_test

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/lin/internal/historytest"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

const historySpecSource = `package p

import (
	"context"
	"errors"

	"github.com/linrefine/linrefine/model"
)

//linrefine:spec
type Queue struct{ items []int }

func (q *Queue) Enqueue(v int) { q.items = append(q.items, v) }

func (q *Queue) Dequeue() (v int, ok bool) {
	if ok = len(q.items) > 0; ok {
		v, q.items = q.items[0], q.items[1:]
	}
	return v, ok
}

//linrefine:spec
type Odd struct {
	n     int
	names map[string]int
}

func (o *Odd) Flip() int                 { o.n = model.Choose(2); return 0 }
func (o *Odd) Peek() int                 { return o.n }
func (o *Odd) Wait()                     { model.Await(func() bool { return o.n == 1 }) }
func (o *Odd) Crash()                    { panic("undefined") }
func (o *Odd) Who() int                  { return model.Thread() }
func (o *Odd) List(n uint8) []int        { return []int{o.n, int(n)} }
func (o *Odd) Get(key string) int        { return o.names[key] }
func (o *Odd) Put(key string, v int)     { o.names = map[string]int{key: v} }
func (o *Odd) IsZero(v int) bool         { return v == 0 }
func (o *Odd) CAS(from, to int) bool     { return o.n == from }

func (o *Odd) Take(ctx context.Context, n int) (int, error) {
	if n > o.n {
		return 0, errors.New("too much")
	}
	return n, nil
}
`

func loadHistorySpec(t *testing.T, name string) *system.Model {
	t.Helper()
	path := filepath.Join(t.TempDir(), "spec.go")
	if err := os.WriteFile(path, []byte(historySpecSource), 0o666); err != nil {
		t.Fatal(err)
	}
	m, err := load.SpecFile(t.Context(), path, load.Spec(name))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// literally decides a witness's history on a queue by the paper's Definition 2.
func literally(t *testing.T, m *system.Model, w *verdict.Witness) bool {
	t.Helper()
	var h histories.History
	for _, e := range w.History {
		call := m.Alphabet.CallID(system.Call{Op: strings.ToUpper(e.Op[:1]) + e.Op[1:], Args: e.Args})
		output := e.Output
		switch {
		case e.Type == verdict.Invoke:
			h = append(h, histories.Inv(e.Thread, call))
			continue
		case slices.Equal(output, system.Output{"nil"}):
			output = system.Output{"0", "false"}
		case len(output) == 1:
			output = system.Output{output[0], "true"}
		}
		h = append(h, histories.Resp(e.Thread, call, m.Alphabet.OutputID(output)))
	}
	l, err := system.Settled(func() (*histories.Linearization, error) { return histories.Linearize(m, h) })
	if err != nil {
		t.Fatal(err)
	}
	return l != nil
}

func TestGoQueueAgreesWithTheBuiltInOne(t *testing.T) {
	m := loadHistorySpec(t, "Queue")
	for _, seed := range testkit.SeedList(t, 150) {
		random := rand.New(rand.NewPCG(seed, 8))
		shape := historytest.RandomShape(random, "queue", 10)
		shape.Initial, shape.Observers = false, false
		text := historytest.Random(random, shape).String()
		builtin, check := checkText(t, text, lin.HistorySpec{Name: "queue"}, lin.HistoryOptions{})
		inGo, goCheck := checkText(t, text, lin.HistorySpec{Model: m}, lin.HistoryOptions{Linearization: true})
		if check.Verdict != goCheck.Verdict ||
			check.Verdict == verdict.Fails && *builtin.Recorded.Unexplained != *inGo.Recorded.Unexplained {
			t.Fatalf("built in it %s, and in Go it %s:\n%s", check.Verdict, goCheck.Verdict, text)
		}
		if check.Verdict == verdict.Fails && literally(t, m, check.Witnesses[0]) {
			t.Fatalf("the core is linearizable:\n%s", text)
		}
	}
}

func TestGoSpecifications(t *testing.T) {
	m := loadHistorySpec(t, "Odd")
	const crash = "{:process 1 :type :invoke :f :crash}\n"
	for _, c := range []struct{ text, want string }{
		{sequential("flip nil → 0", "peek nil → 1", "wait nil"), "holds"},
		{sequential("flip nil → 0", "peek nil → 0", "wait nil"), "fails"},
		{"{:process 1 :type :invoke :f :wait}", "holds"},
		{crash + sequential("peek nil → 0"), "holds"},
		{crash + sequential("peek nil → 7"), "holds The verdict relies on an abort"},
		{sequential("peek nil → 7") + crash, "fails"},
		{"inv(3, who) ret(3, who, 3)", "holds"},
		{"inv(3, who) ret(3, who, 0)", "fails"},
		{sequential("LIST 5 → [0 5.0]"), "holds"},
		{sequential("put [:a 4]", "get :a → 4", `get "b" → 0`), "holds"},
		{sequential("put 4 :key :a", "put 5 :key :b", "get nil :key :a → 4"), "fails"},
		{sequential("is-zero? 0", "is_zero 1 → false", "isZero 1 → [1 false]", "cas [0 1]"), "holds"},
		{sequential("cas [1 2]"), "fails"},
		{sequential("take 0 → 0", `take 1 → [0 "too much"]`), "holds"},
		{sequential("take 1 → 1"), "fails"},
		{sequential("list 256 → []"), "test:1: List(uint8) []int cannot take 256"},
		{sequential("put 1"), "test:1: Put(string, int) needs a list of 2 arguments, not 1"},
		{sequential("peek nil"),
			"test:2: Peek() int cannot return nil; for a result that may be missing, return (int, bool)"},
		{sequential("pop nil"), `test:1: unknown operation "pop"; Odd has`},
	} {
		text, want := c.text, c.want
		r, err := lin.CheckHistory(t.Context(), historytest.Read(t, text), lin.HistorySpec{Model: m}, lin.HistoryOptions{})
		got := ""
		if err != nil {
			got = err.Error()
		} else {
			check := r.Checks[verdict.Linearizability]
			got = strings.Join(append([]string{string(check.Verdict)}, check.Notes...), " ")
		}
		if !strings.HasPrefix(got, want) || want == "holds" && got != want {
			t.Errorf("%s\ngot  %s\nwant %s", text, got, want)
		}
	}
}
