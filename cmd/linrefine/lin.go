package main

import (
	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/target"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/verdict"
)

func newLinCommand(out *console) *cobra.Command {
	c := newCheckCommand(out, &cobra.Command{
		Use:   "lin MODEL",
		Short: "Check linearizability, and look for hangs and data races",
		Long: `Check that every history is linearizable, and stop at the first that is not.
Hangs and data races are reported beside the verdict. The code needs no marks
and no specification: by default it is checked against its own methods, run one
at a time.`,
		Example: `  linrefine lin ./queue --impl Queue
  linrefine lin ./ring --new 'NewRing[int](2)' --roles 'Put | Get' --ops 4
  linrefine lin ./queue --impl Queue --spec queue --deepen --timeout 5m
  linrefine lin treiber --scenario 'Push(1); Pop() | Pop()'`,
	})
	c.model.add(modelFlag{section: sectionDefault, name: "strict", usage: "let a hang or a data race fail the check too"})
	deepen := c.Flags().Bool("deepen", false, "raise the bounds until a failure or the --timeout (default 1m)")
	c.shard = addShardFlags(c.Command, c.output)
	c.RunE = func(cmd *cobra.Command, args []string) error {
		return c.run(cmd.Context(), args[0], check{
			run:      target.Lin(*deepen),
			decisive: func(m *system.Model, _ *verdict.Report) []verdict.Name { return lin.Decisive(m) },
		})
	}
	return c.Command
}
