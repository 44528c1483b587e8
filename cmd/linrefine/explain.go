package main

// This file holds the explain command.

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation"
)

type explainCommand struct {
	*cobra.Command
	out    *console
	model  *modelFlags
	output *outputFlags

	certificate, verify, history string
	tree                         bool
	observers                    []string
}

func newExplainCommand(out *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "explain MODEL",
		GroupID: groupExplore,
		Short:   "Say why it is linearizable: find its points and simulations",
		Long: `Find out when calls take effect, within the bounds. The class is one of:

  fixed   at a step of their own, known by its place and their local state
  helped  at another thread's step, or as shared state decides
  future  only later steps decide, so there is no forward simulation
  none    the model is not linearizable

The source is printed with the points marked, and the obligations of forward
simulation are checked: for the model's own marks if it has any, and with the
method marked //linrefine:abstraction if there is one.

Exit status: 0 if the model is linearizable and its marks and abstraction method
are right, 1 if not, and 3 if a limit leaves any of that unknown.`,
		Example: `  linrefine explain treiber                        # fixed: the points in the source
  linrefine explain hwqueue --out pictures         # future: the run that forks
  linrefine explain example4 --certificate proof.json
  linrefine explain example4 --verify proof.json
  linrefine explain hwqueue --history 'T0 Enqueue(1); T1 Enqueue(2); T1 return' --tree`,
	}
	c := &explainCommand{Command: cmd, out: out, model: addModelFlags(cmd, out), output: addOutputFlags(cmd, out)}
	flags := cmd.Flags()
	flags.StringVar(&c.certificate, "certificate", "",
		"also write a backward simulation, which proves linearizability, to `FILE`")
	flags.StringVar(&c.verify, "verify", "", "only check the certificate in `FILE` against the model")
	flags.StringVar(&c.history, "history", "",
		"only list the possibilities of these `EVENTS`, such as 'T0 Push(1); T1 Pop(); T1 return 1, true'")
	flags.BoolVar(&c.tree, "tree", false, "with --history, add the observation tree of the state after it")
	flags.StringSliceVar(&c.observers, "observers", nil,
		"the `METHODS` that --tree calls (default those with results and no parameters)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := c.checkFlags(); err != nil {
			return err
		}
		if flags.Changed("history") {
			return c.runHistory(cmd.Context(), args[0])
		}
		return c.run(cmd.Context(), args[0])
	}
	return cmd
}

func (c *explainCommand) checkFlags() error {
	given := givenFlags(c.Command, "certificate", "verify", "history")
	switch {
	case len(given) > 1:
		return usageErrorf(c.Command, "--%s cannot go with --%s", given[0], given[1])
	case len(given) == 1 && given[0] != "history" && c.certificate+c.verify == "":
		return usageErrorf(c.Command, "--%s needs the name of a file", given[0])
	case c.tree && !c.Flags().Changed("history"):
		return usageErrorf(c.Command, "--tree needs --history, to say which state it starts from")
	case c.observers != nil && !c.tree:
		return usageErrorf(c.Command, "--observers says what --tree calls, so it needs --tree")
	}
	return nil
}

func (c *explainCommand) run(ctx context.Context, arg string) error {
	m, err := c.model.load(ctx, arg)
	if err != nil {
		return err
	}
	if err := c.output.prepare(); err != nil {
		return err
	}
	if c.verify != "" {
		return c.runVerify(ctx, arg, m)
	}
	if err := c.checkCertificatePath(); err != nil {
		return err
	}
	r, err := simulation.Explain(ctx, m, lin.Check)
	if err != nil {
		return err
	}
	certifyErr := c.certify(ctx, m, r)
	err = c.output.show(ctx, outputName(arg), m, r, c.out.Explanation)
	return cmp.Or(err, certifyErr, exitForExplanation(r))
}

// exitForExplanation wants the model linearizable, its class known, and every simulation in the report right.
func exitForExplanation(r *verdict.Report) error {
	verdicts := []verdict.Verdict{r.Overall(verdict.Linearizability)}
	if r.Class == verdict.ClassUnknown {
		verdicts = append(verdicts, verdict.Unknown)
	}
	for _, name := range []verdict.Name{verdict.ForwardSimulation, verdict.BackwardSimulation} {
		if check := r.Checks[name]; check != nil {
			verdicts = append(verdicts, check.Verdict)
		}
	}
	return exitFor(verdicts...)
}

// runHistory lists the possibilities of the events that --history gives.
func (c *explainCommand) runHistory(ctx context.Context, arg string) error {
	script, err := simulation.ParseScript(c.history)
	if err != nil {
		return err
	}
	m, err := c.model.target(arg).LoadForScript(ctx, script.Threads())
	if err != nil {
		return err
	}
	if err := c.output.prepare(); err != nil {
		return err
	}
	r, err := simulation.Possibilities(ctx, m, script, simulation.TreeOptions{Wanted: c.tree, Observers: c.observers})
	if err != nil {
		return err
	}
	err = c.output.show(ctx, outputName(arg), nil, r, c.out.Possibilities)
	return cmp.Or(err, exitFor(r.Overall(verdict.Linearizability)))
}
