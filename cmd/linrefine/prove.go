package main

// This file holds the prove command.

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/examples/subops"
	"github.com/linrefine/linrefine/internal/prove"
	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/refine/pairs"
)

type proveCommand struct {
	*cobra.Command
	out    *console
	model  *modelFlags
	output *outputFlags

	pairs  pairs.Options
	source bool
}

func newProveCommand(out *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "prove MODEL",
		GroupID: groupCheck,
		Short:   "Argue for any number of threads, by reordering steps",
		Long: `prove looks for an argument that every run can be reordered into one whose
calls do not overlap. It lists the premises of the argument, and calls it a
proof only if each was established for all states.

For a model in Go it applies refinement rules: locality, cancellation,
absorption and commutation. Premises that the text does not settle are checked
on the states of a small client, or on all those within --threads and --ops if
either is given. lin searches for a failure beside it.

For a .subops file, which lists operations as guarded atomic steps (see
docs/pairs.md), the argument is Singh, Neamtiu and Gupta's, from relations
between pairs of steps. 'linrefine prove pairs/' lists the built-in ones. Of the
model flags these take --threads (calls at a time, default 3), --values and the
limits.

Exit status: 0 if an argument is found, 1 if a bounded search finds a real
failure, and 3 if there is neither or a limit cuts lin's search short.`,
		Example: `  linrefine prove treiber    # a proof
  linrefine prove msqueue    # a derivation, with premises checked on states
  linrefine prove pairs/msqueue --source > queue.subops
  linrefine prove queue.subops --instances 6`,
	}
	c := &proveCommand{Command: cmd, out: out, model: addModelFlags(cmd, out), output: addOutputFlags(cmd, out)}
	flags := cmd.Flags()
	flags.IntVar(&c.pairs.Instances, "instances", 0, ".subops: enumerate the runs of up to `N` calls in all (default 4)")
	flags.StringVar((*string)(&c.pairs.Relations), "relations", "",
		".subops: `HOW` to take the file's relations: checked, trusted or ignored (default checked)")
	flags.BoolVar(&c.source, "source", false, ".subops: print the specification, and check nothing")
	completeFlag(cmd, "relations", string(pairs.Checked), string(pairs.Trusted), string(pairs.Ignored))
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args[0]) }
	return cmd
}

func (c *proveCommand) run(ctx context.Context, arg string) error {
	for _, name := range []string{"instances", "relations", "source"} {
		if c.Flags().Changed(name) && !prove.IsSubOperations(arg) {
			return usageErrorf(c.Command, "--%s applies only to a .subops specification", name)
		}
	}
	switch {
	case c.Flags().Changed("instances") && c.pairs.Instances == 0:
		return usageErrorf(c.Command, "--instances must be at least 2")
	case arg == prove.BuiltIn && prove.IsSubOperations(arg):
		return c.listBuiltIns()
	case c.source:
		_, text, err := prove.ReadSubOperations(arg)
		if err == nil {
			_, err = c.out.Write(text)
		}
		return err
	}
	if err := c.output.prepare(); err != nil {
		return err
	}
	c.pairs.Limits.Progress = c.out.Progress
	r, err := prove.Check(ctx, prove.Request{
		Model: arg, Options: c.model.options, Pairs: c.pairs,
		Load: func(ctx context.Context, extra ...load.Option) (*system.Model, error) {
			return c.model.load(ctx, arg, extra...)
		},
	})
	if err != nil {
		return err
	}
	return cmp.Or(c.output.show(ctx, outputName(arg), nil, r, c.out.Proof), exitFor(prove.Verdict(r)))
}

func (c *proveCommand) listBuiltIns() error {
	for _, e := range subops.All() {
		name := prove.BuiltIn + e.Name
		if !c.output.json {
			c.out.Paragraph(report.PadRight(name, 28), e.Title)
		} else if err := c.out.JSON(map[string]string{"name": name, "title": e.Title}); err != nil {
			return err
		}
	}
	return nil
}
