package counterexamples

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

const stackSource = `func (s *Treiber) Push(v int) {
	n := &node{val: v}
	for {
		n.next = s.head.Load()
		if s.head.CompareAndSwap(n.next, n) {
			return
		}
	}
}

func (s *Treiber) Pop() int {
	model.Await(func() bool { return s.head.Load() != nil && !s.closed })
	top := s.head.Load()
	return top.val
}
`

// A runBuilder builds a witness step by step.
type runBuilder struct {
	*verdict.Witness
	pending map[int]system.Call
}

func newRun(kind verdict.Kind, summary string) *runBuilder {
	return &runBuilder{pending: map[int]system.Call{}, Witness: &verdict.Witness{
		Kind: kind, Summary: summary, Threads: []string{"T0", "T1"},
		Sources: map[string]string{"stack.go": stackSource},
		Start:   &system.Snapshot{Shared: []system.Variable{{Name: "s.head", Value: "nil"}}},
	}}
}

func sourceAt(line int) (system.Position, string) {
	return system.Position{File: "stack.go", Line: line}, strings.TrimSpace(strings.Split(stackSource, "\n")[line-1])
}

func (s *runBuilder) last() *verdict.Step { return &s.Steps[len(s.Steps)-1] }

func (s *runBuilder) step(thread, line int, action string) *runBuilder {
	after := s.Start
	if len(s.Steps) > 0 {
		after = s.last().After
	}
	position, source := sourceAt(line)
	s.Steps = append(s.Steps,
		verdict.Step{Thread: thread, Position: position, Source: source, Action: action, After: after})
	return s
}

func (s *runBuilder) call(thread, line int, op string, args ...string) *runBuilder {
	call := system.Call{Op: op, Args: args}
	s.pending[thread] = call
	s.History = append(s.History, verdict.Event{Type: verdict.Invoke, Thread: thread, Call: call, Step: len(s.Steps)})
	s.step(thread, line, "call "+call.String()).last().Called = true
	return s
}

func (s *runBuilder) observe(output ...string) *runBuilder {
	step := s.last()
	step.Observed = true
	s.Trace = append(s.Trace,
		verdict.Observation{Call: s.pending[step.Thread], Output: output, Thread: step.Thread, Step: len(s.Steps) - 1})
	return s
}

func (s *runBuilder) ret(thread, line int, output ...string) *runBuilder {
	s.History = append(s.History, verdict.Event{Type: verdict.Return, Thread: thread, Call: s.pending[thread],
		Output: output, Step: len(s.Steps)})
	s.step(thread, line, strings.TrimSpace("return "+strings.Join(output, ", "))).last().Returned = true
	return s
}

func (s *runBuilder) block(thread, line int) *runBuilder {
	position, source := sourceAt(line)
	s.Blocked = append(s.Blocked, verdict.Blocked{Thread: thread, Position: position, Source: source})
	return s
}

// push makes a whole call of Push, observed at its return.
func (s *runBuilder) push(thread int, value string) *runBuilder {
	s.call(thread, 1, "Push", value).step(thread, 4, "load s.head = nil").step(thread, 5, "CAS s.head succeeds")
	s.last().Changes = []system.Change{{Name: "s.head", From: "nil", To: "node1"}}
	s.last().Possible = []string{"[]", "[" + value + "]"}
	s.last().After = &system.Snapshot{
		Shared: []system.Variable{{Name: "s.head", Value: "node1", Refs: []string{"node1"}}},
		Heap: []system.Object{{ID: "node1",
			Fields: []system.Variable{{Name: "val", Value: value}, {Name: "next", Value: "nil"}}}},
	}
	return s.ret(thread, 6).observe()
}

// lateEmpty is the paper's Example 4, with the given value pushed.
func lateEmpty(kind verdict.Kind, value string) *verdict.Witness {
	s := newRun(kind, "After Push("+value+"), Pop() is observed to find the stack empty.")
	s.call(0, 11, "Pop").step(0, 13, "load s.head = nil").push(1, value).ret(0, 14, "empty").observe("empty")
	s.SpecStates = [][]string{{"[]"}, {"[" + value + "]"}}
	s.Allowed = []string{"Pop() → " + value}
	s.Linearization = []verdict.Effect{{Call: 0, Output: system.Output{"empty"}, State: "[]"},
		{Call: 1, State: "[" + value + "]"}}
	return s.Witness
}

func failing(witnesses ...*verdict.Witness) *verdict.Check {
	return &verdict.Check{Verdict: verdict.Fails, Witnesses: witnesses}
}

func reportWith(checks map[verdict.Name]*verdict.Check) *verdict.Report {
	return &verdict.Report{Schema: verdict.Schema, Spec: "Stack", Impl: "Treiber",
		Bounds: &verdict.Bounds{Threads: 2, Ops: 2, Values: 2}, Checks: checks}
}

func overlapReport(value string) *verdict.Report {
	holds := &verdict.Check{Verdict: verdict.Holds}
	r := reportWith(map[verdict.Name]*verdict.Check{
		verdict.Linearizability: holds, verdict.TraceRefinement: failing(lateEmpty(verdict.KindTrace, value)),
		verdict.Constraint1: holds, verdict.Constraint2: holds, verdict.Constraint4: holds,
		verdict.Constraint3: failing(lateEmpty(verdict.KindOverlap, value)),
	})
	r.Explanation = []string{"Treiber is linearizable, yet it does not refine Stack.",
		"Overlapping calls are observed in another order than the one in which they take effect."}
	return r
}

// everyKindReport has a witness of each kind but those of overlapReport.
func everyKindReport() *verdict.Report {
	deadlock := newRun(verdict.KindDeadlock, "Both calls wait for ever.").push(0, "1").call(0, 11, "Pop").
		call(1, 11, "Pop").block(0, 12).block(1, 12)
	deadlock.SpecStates = [][]string{{"[]"}, {"[1]"}}

	livelock := newRun(verdict.KindLivelock, "Push(1) retries for ever.").call(0, 1, "Push", "1").
		step(0, 4, "load s.head = nil").step(0, 5, "CAS s.head fails")
	livelock.Cycle, livelock.SpecStates = 2, [][]string{{"[]"}}

	infinite := newRun(verdict.KindInfinite, "Pop() gives true for ever.")
	for range 2 {
		infinite.call(0, 11, "Pop").ret(0, 14, "true").observe("true")
	}
	infinite.Cycle, infinite.SpecStates = 2, [][]string{{"fresh"}, {"counting", "done"}, {"counting", "done"}}

	abort := newRun(verdict.KindAbort, "Pop() panics.").call(1, 11, "Pop").step(1, 14, "panic: nil dereference")
	abort.last().Panicked = true

	history := newRun(verdict.KindHistory, "Pop() returns 2, which nobody pushed.").push(0, "1").
		call(0, 1, "Push", "1").call(1, 11, "Pop").ret(1, 14, "2")
	history.Trace, history.Culprit, history.Allowed = nil, new(4), []string{"1"}
	history.Linearization = []verdict.Effect{{Call: 0, State: "[1]"}}

	stuck := newRun(verdict.KindStuck, "Pop() is observed and then waits for ever.").
		call(0, 11, "Pop").observe("1").block(0, 12)
	race := newRun(verdict.KindRace, "T0 writes n.next while T1 reads it.").call(0, 1, "Push", "1").call(1, 11, "Pop").
		step(0, 4, "write n.next").step(1, 14, "read top.next")
	hang := newRun(verdict.KindHang, "Pop() never returns.").push(0, "1").call(1, 11, "Pop").block(1, 12)
	leak := newRun(verdict.KindLeak, "g1 waits for ever.").push(0, "1").step(2, 11, "start").block(2, 12)
	leak.Threads = append(leak.Threads, "g1")
	branching := &verdict.Witness{
		Kind: verdict.KindBranching, Summary: "The specification calls model.Finitely at stack.go:3.",
	}

	return reportWith(map[verdict.Name]*verdict.Check{
		verdict.Linearizability: failing(history.Witness),
		verdict.TraceRefinement: failing(abort.Witness, deadlock.Witness, livelock.Witness, infinite.Witness),
		verdict.Constraint2:     failing(stuck.Witness),
		verdict.Constraint3:     {Verdict: verdict.Unknown, Reason: "the time ran out"},
		verdict.Constraint4:     failing(branching),
		verdict.RaceFreedom:     failing(race.Witness),
		verdict.HangFreedom:     failing(hang.Witness),
		verdict.LeakFreedom:     failing(leak.Witness),
		"novel_notion":          failing(lateEmpty("novel", "1")),
	})
}

// awkward is text that DOT, XML, HTML or TeX would each like to obey.
const awkward = `<nil> a&b &lt; "q" \N\ </script> $_{%`

// recordedReport is a history of a register on the given number of threads,
// whose call number culprit, unless that is negative, fails.
func recordedReport(calls, threads, culprit int, value func(call int) string) *verdict.Report {
	random := rand.New(rand.NewPCG(1, 2))
	t := &verdict.Timeline{}
	open := make([]int, threads) // index in Calls, plus 1
	for thread := range threads {
		t.Threads = append(t.Threads, fmt.Sprint("p", thread))
	}
	for event := 0; len(t.Calls) < calls; event++ {
		thread, i := random.IntN(threads), len(t.Calls)
		if open[thread] > 0 {
			t.Calls[open[thread]-1].End, open[thread] = event, 0
			continue
		}
		v := value(i)
		t.Calls = append(t.Calls,
			verdict.TimelineCall{Thread: thread, Call: "write(" + v + ")", Start: event, End: -1, Line: event + 1})
		open[thread] = i + 1
		if culprit < 0 || i < culprit {
			t.Calls[i].State, t.Linearization = "holds "+v, append(t.Linearization, i)
		}
	}
	r := &verdict.Report{
		Spec: "register", Recorded: &verdict.Recorded{File: "logs/run.edn", Operations: calls}, Timeline: t,
		Checks: map[verdict.Name]*verdict.Check{verdict.Linearizability: {Verdict: verdict.Holds}},
	}
	if culprit >= 0 {
		t.Culprit, t.Core = &culprit, []int{culprit - 3, culprit}
		t.Calls[culprit].Call, t.Calls[culprit].Output = "read()", awkward
		read := system.Call{Op: "read"}
		r.Checks[verdict.Linearizability] = failing(&verdict.Witness{
			Kind: verdict.KindHistory, Threads: t.Threads, Culprit: new(1), Allowed: []string{"7"},
			History: []verdict.Event{{Type: verdict.Invoke, Call: read, Line: 40},
				{Type: verdict.Return, Call: read, Output: system.Output{awkward}}},
		})
	}
	return r
}
