package compare_test

import (
	"context"
	"fmt"
	"log"

	"github.com/linrefine/linrefine/compare"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

// Treiber's stack, observed when its calls return, is linearizable but no trace refinement.
func ExampleCheck() {
	ctx := context.Background()
	m, err := load.Path(ctx, "../examples/example4/example4.go")
	if err != nil {
		log.Fatal(err)
	}
	report, err := compare.Check(ctx, m, compare.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Bounds)
	for _, name := range []verdict.Name{verdict.Linearizability, verdict.TraceRefinement, verdict.Constraint3} {
		fmt.Println(name, report.Checks[name].Verdict)
	}
	fmt.Println(report.Checks[verdict.TraceRefinement].Witnesses[0].Trace)
	// Output:
	// 2 threads, up to 2 calls each, values 1..2
	// linearizability holds
	// trace_refinement fails
	// constraint3 fails
	// [Push("a") Pop() → "empty"]
}
