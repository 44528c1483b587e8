package counterexamples_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/linrefine/linrefine/counterexamples"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/refine"
)

// A failure of trace refinement is drawn in three ways, and put on a page.
func ExampleWrite() {
	ctx := context.Background()
	m, err := load.Path(ctx, "../examples/example4/example4.go")
	if err != nil {
		log.Fatal(err)
	}
	report, err := refine.Check(ctx, m)
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "pictures")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	formats := []counterexamples.Format{counterexamples.SVG, counterexamples.HTML}
	files, err := counterexamples.Write(dir, "stack", report, formats)
	if err != nil {
		log.Fatal(err)
	}
	for _, file := range files {
		fmt.Println(filepath.Base(file))
	}
	// Output:
	// stack-trace_refinement-trace-divergence.svg
	// stack-trace_refinement-trace-timeline.svg
	// stack-trace_refinement-trace-steps.svg
	// stack.html
}
