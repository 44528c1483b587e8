package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/compare"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/verdict"
)

func newCompareCommand(out *console) *cobra.Command {
	var options compare.Options
	c := newCheckCommand(out, &cobra.Command{
		Use:   "compare MODEL",
		Short: "Check both notions, and say why they agree or differ",
		Long: `Check linearizability, trace refinement, and the four constraints under which
Smith and Winter show that the two agree. The exit status is 0 if both notions
hold within the bounds.`,
		Example: `  linrefine compare example4                 # linearizable, yet no refinement
  linrefine compare seqlock --fair           # fairness removes its livelock
  linrefine compare stack.go --threads 3 --out pictures`,
	})
	flags := c.Flags()
	flags.BoolVar(&options.Literal, "literal", false, "also check the formula of Constraint 3 as the paper prints it")
	flags.BoolVar(&options.AllNotions, "all-notions", false,
		"add strong linearizability, sequential and quiescent consistency, and the progress conditions")
	allWitnesses := flags.Bool("all-witnesses", false, "print every witness, not only the first")
	setSection(flags, sectionOutput, "all-witnesses")
	c.RunE = func(cmd *cobra.Command, args []string) error {
		return c.run(cmd.Context(), args[0], check{
			run: func(ctx context.Context, m *system.Model, _ lin.Reloader) (*verdict.Report, error) {
				return compare.Check(ctx, m, options)
			},
			decisive: bothNotions,
			oneTable: !*allWitnesses,
		})
	}
	return c.Command
}

func bothNotions(_ *system.Model, r *verdict.Report) []verdict.Name {
	// Other readings of abort, and machines without events, have no histories to check.
	if r.Checks[verdict.Linearizability] == nil {
		return []verdict.Name{verdict.TraceRefinement}
	}
	return []verdict.Name{verdict.Linearizability, verdict.TraceRefinement}
}
