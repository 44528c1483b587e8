package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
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
	}, lin.Check)
	c.decisive = func(m *system.Model, _ *verdict.Report) []verdict.Name { return lin.Decisive(m) }
	c.model.add(modelFlag{section: sectionDefault, name: "strict", usage: "let a hang or a data race fail the check too"})
	deepen := c.Flags().Bool("deepen", false, "raise the bounds until a failure or the --timeout (default 1m)")
	reload := func(ctx context.Context, b verdict.Bounds) (*system.Model, error) {
		return c.model.load(ctx, c.Flags().Arg(0), load.Threads(b.Threads), load.Ops(int(b.Ops)), load.Values(b.Values))
	}
	c.check = func(ctx context.Context, m *system.Model) (r *verdict.Report, err error) {
		if *deepen {
			r, err = lin.Deepen(ctx, m, reload)
		} else {
			r, err = lin.Check(ctx, m)
		}
		if r != nil && !m.Settings.Strict {
			noteLeniency(r)
		}
		return r, err
	}
	return c.extended()
}

// noteLeniency explains an exit status of 0 beside a check that fails.
func noteLeniency(r *verdict.Report) {
	for _, name := range []verdict.Name{verdict.HangFreedom, verdict.RaceFreedom} {
		if r.Overall(name) == verdict.Fails && r.Overall(verdict.Linearizability) == verdict.Holds {
			r.Checks[name].Notes = append(r.Checks[name].Notes, "Only --strict lets this change the exit status.")
		}
	}
}
