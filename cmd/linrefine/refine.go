package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
)

func newRefineCommand(out *console) *cobra.Command {
	c := newCheckCommand(out, &cobra.Command{
		Use:   "refine MODEL",
		Short: "Check trace refinement",
		Long: `Check that the specification has every trace of the implementation, finite or
infinite. Each kind of failure that occurs gets a witness: trace, abort,
deadlock, livelock or infinite.`,
		Example: `  linrefine refine treiber-marks                    # holds
  linrefine refine treiber-marks --observe return   # fails, as in Example 4
  linrefine refine machine.json --json
  linrefine refine treiber --histories --impl Stack --spec Broken`,
	})
	histories := c.Flags().Bool("histories", false, "compare sequences of calls and returns instead, with those of "+
		"the program that --spec names (a type or a .go file), which also runs concurrently")
	setSection(c.Flags(), sectionTraces, "histories")
	c.shard = addShardFlags(c.Command, c.output)
	c.RunE = func(cmd *cobra.Command, args []string) error {
		if *histories {
			return refineHistories(cmd.Context(), c, args[0])
		}
		return c.run(cmd.Context(), args[0], check{
			run: func(ctx context.Context, m *system.Model, _ lin.Reloader) (*verdict.Report, error) {
				return refine.Check(ctx, m)
			},
			decisive: func(*system.Model, *verdict.Report) []verdict.Name {
				return []verdict.Name{verdict.TraceRefinement}
			},
		})
	}
	return c.Command
}

func refineHistories(ctx context.Context, c *checkCommand, arg string) error {
	if c.shard.given() {
		return c.shard.refuse("histories")
	}
	if given := givenFlags(c.Command, "observe", "fair", "abort", "coverage"); len(given) > 0 {
		return usageErrorf(c.Command, "--%s does not apply with --histories", given[0])
	}
	other := c.Flags().Lookup("spec").Value.String()
	if other == "" || other == "self" {
		return usageErrorf(c.Command, "--histories compares two concurrent programs: name the other with --spec, "+
			"as a type or a .go file\nto compare with the methods run atomically, use 'linrefine lin --spec self'")
	}
	concrete, abstract, err := c.model.target(arg).LoadBoth(ctx, other)
	if err != nil {
		return err
	}
	if err := c.output.prepare(); err != nil {
		return err
	}
	r, err := refine.Histories(ctx, concrete, abstract)
	if err != nil {
		return err
	}
	err = c.output.emit(ctx, outputName(arg), nil, r, report.Options{Reproduce: report.WithScenario(c.rerun(arg))})
	return cmp.Or(err, exitFor(r.Overall(verdict.HistoryInclusion)))
}
