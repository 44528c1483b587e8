package lin_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/verdict"
)

func ExampleCheckHistory() {
	const text = `{"process": 0, "type": "invoke", "f": "enqueue", "value": 1}
{"process": 0, "type": "ok", "f": "enqueue", "value": 1}
{"process": 0, "type": "invoke", "f": "enqueue", "value": 2}
{"process": 1, "type": "invoke", "f": "dequeue", "value": null}
{"process": 1, "type": "ok", "f": "dequeue", "value": 2}`
	h, err := recorded.Read(strings.NewReader(text), "history.jsonl")
	if err != nil {
		log.Fatal(err)
	}
	report, err := lin.CheckHistory(context.Background(), h, lin.HistorySpec{Name: "queue"}, lin.HistoryOptions{})
	if err != nil {
		log.Fatal(err)
	}
	check := report.Checks[verdict.Linearizability]
	fmt.Println(check.Verdict)
	fmt.Println(check.Witnesses[0].Summary)
	fmt.Println("allowed:", check.Witnesses[0].Allowed)
	// Output:
	// fails
	// The first return that cannot be explained is dequeue() → 2, by P1, on line 5.
	// allowed: [1]
}

func ExampleCheckOperations() {
	// Run the code under test, and record its calls.
	var counter atomic.Int64
	var recorder lin.Recorder[int64, int64]
	var group sync.WaitGroup
	for process := range 4 {
		group.Go(func() {
			for n := range int64(100) {
				recorder.Record(process, n, func() int64 { return counter.Add(n) })
			}
		})
	}
	group.Wait()

	// Say what one call does when it runs alone.
	object := lin.Object[int64, int64, int64]{
		Step:          func(sum, n int64) (int64, int64) { return sum + n, sum + n },
		DescribeInput: func(n int64) string { return fmt.Sprintf("Add(%d)", n) },
	}
	report, err := lin.CheckOperations(context.Background(), object, recorder.Operations(), lin.HistoryOptions{})
	if err != nil {
		log.Fatal(err)
	}
	check := report.Checks[verdict.Linearizability]
	fmt.Println(check.Verdict)
	for _, w := range check.Witnesses {
		fmt.Print(w.Summary, "\n", w.Table(verdict.TableOptions{}))
	}
	// Output: holds
}
