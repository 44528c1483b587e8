package lin_test

import (
	"context"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/lin/internal/historytest"
	"github.com/linrefine/linrefine/model/verdict"
)

func checkOperations[S, I, O any](
	t *testing.T, object lin.Object[S, I, O], operations []lin.Operation[I, O],
) *verdict.Check {
	t.Helper()
	r, err := lin.CheckOperations(t.Context(), object, operations, lin.HistoryOptions{Linearization: true})
	if err != nil {
		t.Fatal(err)
	}
	return r.Checks[verdict.Linearizability]
}

func TestObjectsAgreeWithBruteForce(t *testing.T) {
	for _, seed := range testkit.SeedList(t, 400) {
		random := rand.New(rand.NewPCG(seed, 9))
		spec := []string{"cas-register", "stack", "kv", "counter"}[seed%4]
		h := historytest.Random(random, historytest.RandomShape(random, spec, 10))
		object := lin.Object[[]string, historytest.Call, string]{
			Initial: h.Initial,
			Step: func(s []string, c historytest.Call) ([]string, string) {
				next, out, _ := historytest.Apply(h.Spec, s, c)
				return next, out
			},
			ReadOnly: func(c historytest.Call) bool { return c.F == "read" && seed%8 < 4 },
		}
		var operations []lin.Operation[historytest.Call, string]
		for _, c := range slices.Backward(h.Calls) {
			operations = append(operations, lin.Operation[historytest.Call, string]{
				Input: historytest.Call{F: c.F, Args: c.Args}, Output: c.Out,
				Start: int64(c.Start), End: int64(c.End), Pending: c.End < 0,
			})
		}
		if got := checkOperations(t, object, operations).Verdict; (got == verdict.Holds) != h.Linearizable() {
			t.Fatalf("seed %d: %s for\n%v", seed, got, h)
		}
	}
}

func TestNondeterministicObjectWithKeys(t *testing.T) {
	// A bag for each key: "k+v" puts v in, and "k-" takes any one out.
	bag := lin.Object[map[string]bool, string, string]{
		Initial: map[string]bool{},
		Key:     func(in string) string { return in[:1] },
		Steps: func(s map[string]bool, in string) iter.Seq2[map[string]bool, string] {
			return func(yield func(map[string]bool, string) bool) {
				if in[1] == '+' {
					next := maps.Clone(s)
					next[in[2:]] = true
					yield(next, "")
					return
				}
				for v := range s {
					next := maps.Clone(s)
					delete(next, v)
					if !yield(next, v) {
						return
					}
				}
			}
		},
	}
	history := func(last string) (operations []lin.Operation[string, string]) {
		for i, call := range [][2]string{{"a+1"}, {"a+2"}, {"b+3"}, {"a+4"}, {"a-", "2"}, {"a-", last}} {
			operations = append(operations, lin.Operation[string, string]{
				Input: call[0], Output: call[1], Start: int64(2 * i), End: int64(2*i + 1),
			})
		}
		return operations
	}
	if check := checkOperations(t, bag, history("1")); check.Verdict != verdict.Holds {
		t.Errorf("%+v", check)
	}
	check := checkOperations(t, bag, history("3"))
	if check.Verdict != verdict.Fails || !slices.Equal(check.Witnesses[0].Allowed, []string{"1", "4"}) ||
		!strings.Contains(check.Witnesses[0].Summary, "on key a") {
		t.Errorf("%+v", check.Witnesses)
	}
}

var increments = lin.Object[int64, struct{}, int64]{
	Step: func(n int64, _ struct{}) (int64, int64) { return n + 1, n + 1 },
}

func TestBadObjectsAndOperations(t *testing.T) {
	if _, err := lin.CheckOperations(t.Context(), lin.Object[int, int, int]{}, nil, lin.HistoryOptions{}); err == nil {
		t.Error("an object without Step was taken")
	}
	backwards := []lin.Operation[struct{}, int64]{{Start: 2, End: 1}}
	if _, err := lin.CheckOperations(t.Context(), increments, backwards, lin.HistoryOptions{}); err == nil {
		t.Error("an operation that ends before it starts was taken")
	}
}

// A check that is stopped between two steps must not take the missing step for a failure.
func TestCancellingGivesUnknown(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	object := increments
	object.Step = func(n int64, in struct{}) (int64, int64) { cancel(); return increments.Step(n, in) }
	operations := []lin.Operation[struct{}, int64]{{Output: 1, End: 1}, {Output: 2, Start: 2, End: 3}}
	r, err := lin.CheckOperations(ctx, object, operations, lin.HistoryOptions{})
	if err != nil || r.Overall(verdict.Linearizability) != verdict.Unknown {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestRecorderNeverBlamesACorrectObject(t *testing.T) {
	var recorder lin.Recorder[struct{}, int64]
	var counter atomic.Int64
	var group sync.WaitGroup
	for process := range 4 {
		group.Go(func() {
			for range 2000 {
				recorder.Record(process, struct{}{}, func() int64 { return counter.Add(1) })
			}
		})
	}
	for range 5 { // while calls are under way
		if check := checkOperations(t, increments, recorder.Operations()); check.Verdict != verdict.Holds {
			t.Fatalf("%+v", check.Witnesses[0])
		}
	}
	group.Wait()
	operations := recorder.Operations()
	if len(operations) != 8000 || checkOperations(t, increments, operations).Verdict != verdict.Holds {
		t.Errorf("%d operations do not hold", len(operations))
	}
}

func TestRecorderOutcomes(t *testing.T) {
	var recorder lin.Recorder[struct{}, int64]
	recorder.Invoke(0, struct{}{}).Fail()
	recorder.Invoke(1, struct{}{}) // times out
	answered := recorder.Invoke(2, struct{}{})
	answered.Return(2)
	operations := recorder.Operations()
	if len(operations) != 2 || !operations[0].Pending ||
		checkOperations(t, increments, operations).Verdict != verdict.Holds {
		t.Errorf("%+v", operations)
	}
	defer func() {
		if recover() == nil {
			t.Error("a call returned twice")
		}
	}()
	answered.Return(3)
}
