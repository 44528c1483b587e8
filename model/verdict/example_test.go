package verdict_test

import (
	"encoding/json"
	"fmt"
	"log"

	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

// What the command prints with --json reads back as a Report.
func ExampleReport_Overall() {
	const output = `{"schema": 1, "spec": "queue", "impl": "Ring", "checks": {
		"linearizability": {"verdict": "holds"},
		"hang_freedom": {"verdict": "unknown", "reason": "interrupted"},
		"race_freedom": {"verdict": "fails"}}}`
	var report verdict.Report
	if err := json.Unmarshal([]byte(output), &report); err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Overall(verdict.Linearizability))
	fmt.Println(report.Overall(verdict.Linearizability, verdict.HangFreedom))
	fmt.Println(report.Overall(verdict.Linearizability, verdict.HangFreedom, verdict.RaceFreedom))
	// Output:
	// holds
	// unknown
	// fails
}

// A read that starts after a write has returned must not miss it.
func ExampleWitness_Table() {
	write, read := lts.Call{Op: "Write", Args: []string{"1"}}, lts.Call{Op: "Read"}
	witness := verdict.Witness{
		Kind: verdict.KindHistory,
		History: []verdict.Event{
			{Type: verdict.Invoke, Thread: 0, Call: write},
			{Type: verdict.Return, Thread: 0, Call: write},
			{Type: verdict.Invoke, Thread: 1, Call: read},
			{Type: verdict.Return, Thread: 1, Call: read, Output: lts.Output{"0"}},
		},
		Culprit: new(3),
	}
	fmt.Print(witness.Table(verdict.TableOptions{}))
	// Output:
	//    T0             T1
	// 1  call Write(1)
	// 2  return
	// 3                 call Read()
	// 4                 return 0 ✗
}
