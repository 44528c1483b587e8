package refine_test

import (
	"context"
	"fmt"
	"log"

	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
)

// Treiber's stack, observed when its calls return, has a trace that a stack lacks.
func ExampleCheck() {
	ctx := context.Background()
	m, err := load.Path(ctx, "../examples/example4/example4.go")
	if err != nil {
		log.Fatal(err)
	}
	report, err := refine.Check(ctx, m)
	if err != nil {
		log.Fatal(err)
	}
	check := report.Checks[verdict.TraceRefinement]
	fmt.Println(check.Verdict)
	for _, witness := range check.Witnesses {
		fmt.Println(witness.Kind, witness.Trace, "in place of", witness.Allowed)
	}
	// Output:
	// fails
	// trace [Push("a") Pop() → "empty"] in place of [Pop() → "a"]
}
