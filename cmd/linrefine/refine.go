package main

import (
	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
)

func newRefineCommand(out *console) *cobra.Command {
	return newCheckCommand(out, &cobra.Command{
		Use:   "refine MODEL",
		Short: "Check trace refinement",
		Long: `Check that the specification has every trace of the implementation, finite or
infinite. Each kind of failure that occurs gets a witness: trace, abort,
deadlock, livelock or infinite.`,
		Example: `  linrefine refine treiber-marks                    # holds
  linrefine refine treiber-marks --observe return   # fails, as in Example 4
  linrefine refine machine.json --json`,
	}, refine.Check, verdict.TraceRefinement).extended()
}
