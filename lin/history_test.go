package lin_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/lin/internal/historytest"
	"github.com/linrefine/linrefine/model/verdict"
)

// sequential writes calls, each "f input output", as a history of one process.
func sequential(calls ...string) string {
	var text strings.Builder
	for _, call := range calls {
		f, values, _ := strings.Cut(call, " ")
		in, out, answered := strings.Cut(values, " → ")
		if !answered {
			out = in
		}
		fmt.Fprintf(&text, "{:process 0 :type :invoke :f :%s :value %s}\n", f, in)
		fmt.Fprintf(&text, "{:process 0 :type :ok :f :%s :value %s}\n", f, out)
	}
	return text.String()
}

func checkText(
	t *testing.T, text string, spec lin.HistorySpec, o lin.HistoryOptions,
) (*verdict.Report, *verdict.Check) {
	t.Helper()
	r, err := lin.CheckHistory(t.Context(), historytest.Read(t, text), spec, o)
	if err != nil {
		t.Fatalf("%v in\n%.2000s", err, text)
	}
	return r, r.Checks[verdict.Linearizability]
}

// Section 3.1 of Schellhorn, Derrick and Wehrheim, "A sound and complete proof
// technique for linearizability of concurrent data structures".
func TestThePapersHistories(t *testing.T) {
	const h = "inv(3, enq, a), inv(1, enq, b), inv(2, deq, ), inv(4, enq, c), " +
		"ret(3, enq, ), ret(4, enq, ), ret(2, deq, c), ret(1, enq, )"
	r, check := checkText(t, h, lin.HistorySpec{}, lin.HistoryOptions{Linearization: true})
	if check.Verdict != verdict.Holds || r.Spec != "queue" || len(r.Recorded.Linearization) != 4 ||
		r.Recorded.Linearization[0].Call != "enqueue(c)" {
		t.Errorf("h: %s against %s, by %+v", check.Verdict, r.Spec, r.Recorded.Linearization)
	}
	const h1 = "inv(1, enq, a), ret(1, enq, ), inv(2, enq, b), inv(3, deq, ), ret(3, deq, b)"
	_, check = checkText(t, h1, lin.HistorySpec{}, lin.HistoryOptions{})
	if check.Verdict != verdict.Fails {
		t.Fatalf("h1: %s", check.Verdict)
	}
	if w := check.Witnesses[0]; len(w.History) != 5 || *w.Culprit != 4 || !slices.Equal(w.Allowed, []string{"a"}) {
		t.Errorf("h1: %+v", w)
	}
}

func TestHowHistoriesAreRead(t *testing.T) {
	const failedCAS = "0 :invoke :cas [nil 1]\n0 :fail :cas [nil 1]\n"
	for _, c := range []struct {
		text  string
		spec  lin.HistorySpec
		parts int
		want  verdict.Verdict
	}{
		{sequential("write 42", "read nil → 42.0"), lin.HistorySpec{}, 1, verdict.Holds},
		{sequential("write 9007199254740993", "read nil → 9007199254740992"), lin.HistorySpec{}, 1, verdict.Fails},
		{sequential("write 1", `read nil → "1"`), lin.HistorySpec{}, 1, verdict.Fails},
		{sequential("read nil → 0"), lin.HistorySpec{Initial: "0"}, 1, verdict.Holds},
		{sequential("write [1 2]", "write [3 4]", "read nil → [1 2]"), lin.HistorySpec{}, 1, verdict.Fails},
		{sequential("write [1 2]", "write [3 4]", "read [1 nil] → [1 2]"), lin.HistorySpec{}, 2, verdict.Holds},
		{sequential("write [1 2]", "write [3 4]", "read [1 nil] → [1 2]"),
			lin.HistorySpec{Independent: new(false)}, 1, verdict.Fails},
		{sequential("write [:k 2]", "cas [:k [2 3]]", "cas [:j [3 4]]"), lin.HistorySpec{}, 2, verdict.Fails},
		{sequential("add [:k 1] → [:k [1 true]]", "add [:j 1] → [:j [1 true]]"), lin.HistorySpec{}, 2, verdict.Holds},
		{sequential("acquire [1 nil]", "acquire [2 nil]"), lin.HistorySpec{}, 2, verdict.Holds},
		{sequential("release nil"), lin.HistorySpec{Initial: "locked"}, 1, verdict.Holds},
		{failedCAS, lin.HistorySpec{}, 1, verdict.Holds},
		{failedCAS, lin.HistorySpec{FailedCAS: true}, 1, verdict.Fails},
		{"0 :invoke :cas [nil 1]\n0 :fail :cas :timed-out\n", lin.HistorySpec{FailedCAS: true}, 1, verdict.Holds},
		{"inv(p, cas, nil, 1) ret(p, cas, false)", lin.HistorySpec{}, 1, verdict.Fails},
		{"inv(p, pop) ret(p, pop, empty)", lin.HistorySpec{}, 1, verdict.Holds},
		{sequential("txn [[:w :x 1]]", "txn [[:r :y nil]] → [[:r :y 5]]"),
			lin.HistorySpec{Initial: `{"y": 5}`}, 2, verdict.Holds},
		{sequential("txn [[:w :x 1] [:w :y 1]]", "txn [[:r :y nil]] → [[:r :y 5]]"),
			lin.HistorySpec{Initial: "5"}, 1, verdict.Fails},
		{sequential("put 1 :key :a", "get nil :key :a → 1", "get nil :key :b"), lin.HistorySpec{}, 2, verdict.Holds},
		{sequential("add 1 → [1 false]", "contains [2 nil] → [2 false]", "remove 1 → true"),
			lin.HistorySpec{Initial: "#{1}"}, 2, verdict.Holds},
		{sequential("insert 10", "insert 9.5", "poll nil → 9.5"), lin.HistorySpec{}, 1, verdict.Holds},
		{sequential("add 9223372036854775807", "add 2", "read nil → 9223372036854775809"),
			lin.HistorySpec{}, 1, verdict.Holds},
		{sequential("add 0.1", "add 0.2", "read nil → 0.3"), lin.HistorySpec{}, 1, verdict.Holds},
		{sequential("put 1 :key :a", "delete nil :key :a", "get nil :key :a"), lin.HistorySpec{}, 1, verdict.Holds},
		{sequential("set 1 :key :a", "del nil :key :a", "get nil :key :a → 1"),
			lin.HistorySpec{Name: "Map"}, 1, verdict.Fails},
		{sequential("push 1", "push 2", "pop nil → 2"), lin.HistorySpec{}, 1, verdict.Holds},
		{sequential("push 1", "push 2", "pop nil → 2"), lin.HistorySpec{Name: "queue"}, 1, verdict.Fails},
		{sequential("push_back 1", "pushFront 2", "pop-front nil → 2"), lin.HistorySpec{}, 1, verdict.Holds},
		{sequential("put 1", "take nil → 1", "take nil"), lin.HistorySpec{}, 1, verdict.Fails},
		{sequential("offer 1", "offer 2 → false"), lin.HistorySpec{Name: "bounded-queue:1"}, 1, verdict.Holds},
		{sequential("offer 1", "offer 2"), lin.HistorySpec{Name: "bounded-queue:1"}, 1, verdict.Fails},
		// Intervals are closed: a read that starts as a write ends may miss it.
		{`{:f :write :value 1 :start 0 :end 5} {:f :read :value nil :start 5 :end 6}`,
			lin.HistorySpec{}, 1, verdict.Holds},
		{`{:f :write :value 1 :start 0 :end 5} {:f :read :value nil :start 5.1 :end 6}`,
			lin.HistorySpec{}, 1, verdict.Fails},
	} {
		r, check := checkText(t, c.text, c.spec, lin.HistoryOptions{})
		if check.Verdict != c.want || r.Recorded.Parts != c.parts {
			t.Errorf("%s with %d parts; want %s with %d, for %+v and\n%s",
				check.Verdict, r.Recorded.Parts, c.want, c.parts, c.spec, c.text)
		}
	}
}

func TestHistoriesThatDoNotFit(t *testing.T) {
	for _, c := range []struct{ text, spec, initial, want string }{
		{sequential("write 1", "peek nil"), "register", "",
			`test:3: unknown operation "peek"; register has read, write, cas`},
		{sequential("push 1", "dequeue nil"), "", "",
			`test:3: unknown operation "dequeue": no built-in specification has "push" and "dequeue"`},
		{sequential("write 1"), "regster", "", `unknown specification "regster"`},
		{sequential("write 1 → 2"), "", "", "test:2: write completes with 2, but was invoked with 1 on line 1"},
		{sequential("enqueue 1 → false"), "", "", "test:2: enqueue completes with false"},
		{sequential("cas 1"), "", "", "test:1: cas needs [from to], not 1"},
		{sequential("get nil"), "", "", "test:1: get has no key"},
		{sequential("append 1 :key 1"), "", "", "test:1: the value is 1, but a history with append must have strings"},
		{sequential("enqueue nil"), "", "", "test:1: enqueue has no value"},
		{sequential("contains 1"), "", "", "test:2: contains completes with 1; want [1 true] or [1 false]"},
		{sequential("add 1 → [2 true]"), "set", "", "test:2: add completes with [2 true]"},
		{sequential("add 1", "read nil → #{1}"), "", "", "test:4: read of a counter needs a number, not #{1}"},
		{sequential("txn [[:swap 1 2]]"), "", "", "test:1: txn needs a list"},
		{sequential("txn [[:w 1 2]] → [[:w 1 3]]"), "", "", "test:2: txn completes with other steps"},
		{sequential("read [1 nil] → [1 2]", "read [1 nil] → [2 2]"), "", "",
			"test:4: the value is [2 2], but the invocation on line 3 has the key 1"},
		{sequential("enqueue 1"), "bounded-queue", "",
			"the built-in specification bounded-queue needs a positive capacity"},
		{sequential("enqueue 1"), "queue:2", "", "the built-in specification queue takes no capacity"},
		{sequential("enqueue 1"), "bounded-queue:1", "[1 2]",
			"the initial value of a bounded-queue:1 must be a list within"},
		{sequential("offer false"), "bounded-queue:1", "", "test:2: enqueue of false completes with false"},
		{sequential("put 1 → false"), "blocking-queue:1", "", "test:2: put completes with false"},
		{sequential("size nil → -1"), "", "", "test:2: size completes with -1; want a count"},
		{sequential("is-empty nil"), "", "", "test:2: is-empty completes with nil; want true or false"},
		{sequential("delete nil :key 1 → true"), "", "", "test:2: delete completes with true"},
		{sequential("delete 2 :key 1"), "", "", "test:1: delete takes no value"},
		{sequential("push 1"), "", "3", "the initial value of a stack must be a list"},
		{sequential("push 1"), "", "[3", `the initial value "[3" is neither EDN nor JSON`},
	} {
		spec := lin.HistorySpec{Name: c.spec, Initial: c.initial}
		_, err := lin.CheckHistory(t.Context(), historytest.Read(t, c.text), spec, lin.HistoryOptions{})
		_, located := errors.AsType[*recorded.Error](err)
		if err == nil || !strings.HasPrefix(err.Error(), c.want) || located != strings.HasPrefix(c.want, "test:") {
			t.Errorf("got  %v\nwant %s", err, c.want)
		}
	}
}

func TestABuriedFaultHasASmallCore(t *testing.T) {
	for _, spec := range []string{"register", "queue", "stack", "priority-queue"} {
		random := rand.New(rand.NewPCG(1, 5))
		h := historytest.Random(random, historytest.Shape{Spec: spec, Calls: 20_000, Threads: 30})
		r := checkRandom(t, h, lin.HistoryOptions{})
		if r.Overall(verdict.Linearizability) != verdict.Holds || r.Stats.States > 0 {
			t.Errorf("%s: %s after %d states", spec, r.Overall(verdict.Linearizability), r.Stats.States)
		}
		// Two results from far apart change places.
		results := func(from int) *historytest.Call {
			hasValue := func(c historytest.Call) bool { return c.Out != "" && c.Out != "nil" }
			return &h.Calls[from+slices.IndexFunc(h.Calls[from:], hasValue)]
		}
		a, b := results(15_000), results(19_000)
		a.Out, b.Out = b.Out, a.Out
		w := checkRandom(t, h, lin.HistoryOptions{}).Checks[verdict.Linearizability].Witnesses[0]
		line := w.History[*w.Culprit].Line
		if len(w.History) > 16 || line < a.Start || !strings.HasPrefix(w.Summary, "The first return") {
			t.Errorf("%s: %d events, up to line %d: %s", spec, len(w.History), line, w.Summary)
		}
	}
}

func TestTimedOutWritesAreCheap(t *testing.T) {
	text := sequential("write 0", "write 1", "read nil → 1", "write 0", "write 1")
	for i := range 100 {
		text += fmt.Sprintf("{:process %d :type :invoke :f :write :value %[1]d}\n", 2+i)
		text += fmt.Sprintf("{:process %d :type :info :f :write}\n", 2+i)
	}
	for i := range 40 {
		text += sequential(fmt.Sprintf("read nil → %d", 2+i*37%100))
	}
	for ending, want := range map[string]verdict.Verdict{
		"": verdict.Holds, sequential("read nil → 2"): verdict.Fails, sequential("read nil → 0"): verdict.Fails,
	} {
		r, check := checkText(t, text+ending, lin.HistorySpec{}, lin.HistoryOptions{})
		if check.Verdict != want || r.Stats.States > 100_000 {
			t.Errorf("%s after %d states, want %s", check.Verdict, r.Stats.States, want)
		}
	}
}

// hardHistory has 40 additions open at once, no subset of which gives what is read.
func hardHistory(key string) string {
	var text strings.Builder
	for i := range 40 {
		fmt.Fprintf(&text, "{:process %d :type :invoke :f :add :value %d :key %s}\n", 1+i, 2<<i, key)
	}
	return text.String() + sequential("read nil :key "+key+" → 1")
}

func TestLimitsGiveUnknown(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for want, c := range map[string]struct {
		ctx    context.Context
		limits system.Limits
	}{
		"--timeout":    {t.Context(), system.Limits{Timeout: 20e6}},
		"--max-memory": {t.Context(), system.Limits{MaxMemory: 1 << 20}},
		"--max-states": {t.Context(), system.Limits{MaxStates: 1000}},
		"interrupted":  {cancelled, system.Limits{}},
	} {
		h := historytest.Read(t, hardHistory("1"))
		r, err := lin.CheckHistory(c.ctx, h, lin.HistorySpec{}, lin.HistoryOptions{Limits: c.limits})
		if err != nil {
			t.Fatal(err)
		}
		check := r.Checks[verdict.Linearizability]
		if check.Verdict != verdict.Unknown || !strings.Contains(check.Reason, want) {
			t.Errorf("%s: %s, %s", want, check.Verdict, check.Reason)
		}
	}
}

func TestAHardKeyDoesNotHideAFailure(t *testing.T) {
	_, check := checkText(t, hardHistory("1")+sequential("read nil :key 2 → 1"), lin.HistorySpec{}, lin.HistoryOptions{})
	if check.Verdict != verdict.Fails || !strings.Contains(check.Witnesses[0].Summary, "cut short") {
		t.Errorf("%+v", check)
	}
}

func TestKeysCanBeCheckedApart(t *testing.T) {
	asJSON := func(r *verdict.Report) string {
		r.Stats = verdict.Stats{}
		data, err := json.Marshal(r)
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 6))
		shape := historytest.Shape{Spec: "set", Calls: 60, Threads: 4, Values: 7, Faults: random.IntN(6)}
		text := historytest.Random(random, shape).String()
		keys, err := lin.HistoryKeys(historytest.Read(t, text), lin.HistorySpec{})
		whole, _ := checkText(t, text, lin.HistorySpec{}, lin.HistoryOptions{})
		if err != nil || len(keys) != whole.Recorded.Parts {
			t.Fatalf("keys %v, error %v", keys, err)
		}
		var shards []*verdict.Report
		for _, shard := range random.Perm(3) {
			r, _ := checkText(t, text, lin.HistorySpec{}, lin.HistoryOptions{Keys: func(i int) bool { return i%3 == shard }})
			shards = append(shards, r)
		}
		combined, err := lin.CombineHistories(shards...)
		if err != nil || asJSON(combined) != asJSON(whole) {
			t.Fatalf("seed %d: %v\n got %s\nwant %s", seed, err, asJSON(combined), asJSON(whole))
		}
		if some, _ := lin.CombineHistories(shards[:2]...); some.Overall(verdict.Linearizability) == verdict.Holds {
			t.Fatalf("seed %d: it holds with a shard missing", seed)
		}
		if _, err := lin.CombineHistories(append(shards, shards[0])...); err == nil {
			t.Fatalf("seed %d: a shard was taken twice", seed)
		}
	}
}

// No input may crash a check, or make it contradict itself.
func FuzzCheckHistory(f *testing.F) {
	for i, spec := range historytest.Specs {
		random := rand.New(rand.NewPCG(uint64(i), 7))
		f.Add(historytest.Random(random, historytest.Shape{Spec: spec, Calls: 5, Threads: 2, Faults: 1}).String(), "")
	}
	f.Add("inv(p, pop) inv(q, push, 2) ret(p, pop, 1)", "[1]")
	f.Add(sequential("write [1 2]", "cas [1 [2 3]]", "read [1 nil] → [1 2]"), "0")
	f.Fuzz(func(t *testing.T, text, initial string) {
		h, err := recorded.Read(strings.NewReader(text), "")
		if err != nil || len(h.Operations) > 12 {
			return
		}
		var verdicts []verdict.Verdict
		for _, noReduce := range []bool{false, true} {
			spec := lin.HistorySpec{Initial: initial, FailedCAS: len(text)%2 == 0}
			r, err := lin.CheckHistory(t.Context(), h, spec, lin.HistoryOptions{NoReduce: noReduce, Timeline: true})
			if _, isFault := errors.AsType[*system.Fault](err); isFault {
				t.Fatal(err)
			} else if err != nil {
				return
			}
			verdicts = append(verdicts, r.Overall(verdict.Linearizability))
		}
		if verdicts[0] != verdicts[1] {
			t.Fatalf("directly it %s, and by search it %s", verdicts[0], verdicts[1])
		}
	})
}
