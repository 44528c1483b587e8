package main

// This file holds the prove command. Each method of proof is a prover, which a
// file of its own adds.

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/model/verdict"
)

// A prover is a method of proof for one kind of MODEL.
type prover struct {
	// claims reports whether the argument is of this prover's kind. The prover
	// that leaves it nil gets what no other claims.
	claims func(arg string) bool
	// setUp adds the prover's flags and help, and returns the function that runs it.
	setUp func(c *proveCommand) func(ctx context.Context, arg string) error
}

var provers []prover

type proveCommand struct {
	*cobra.Command
	out    *console
	model  *modelFlags
	output *outputFlags

	vetoes []func(arg string) error
}

// ownFlags has the named flags refused with a MODEL that is not of one kind.
func (c *proveCommand) ownFlags(isOfKind func(arg string) bool, kind string, names ...string) {
	c.vetoes = append(c.vetoes, func(arg string) error {
		if i := slices.IndexFunc(names, c.Flags().Changed); i >= 0 && !isOfKind(arg) {
			return usageErrorf(c.Command, "--%s applies only to %s", names[i], kind)
		}
		return nil
	})
}

func init() {
	register(newProveCommand)
	checkTexts = append(checkTexts, checkText{verdict.Atomicity, "atomicity",
		"every run can be reordered so that calls do not overlap", "some run has no equivalent without overlap"})
}

func newProveCommand(out *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "prove MODEL",
		GroupID: groupCheck,
		Short:   "Argue for any number of threads, by reordering steps",
		Long: `prove looks for an argument that every run can be reordered into one whose
calls do not overlap. It lists the premises of the argument, and calls it a
proof only if each was established for all states.

Exit status: 0 if an argument is found, 1 if a bounded search finds a real
failure, and otherwise 3, because the methods are incomplete.`,
		Example: "  linrefine prove pairs/msqueue",
	}
	c := &proveCommand{Command: cmd, out: out, model: addModelFlags(cmd, out), output: addOutputFlags(cmd, out)}
	runs := make([]func(context.Context, string) error, len(provers))
	for i, p := range provers {
		runs[i] = p.setUp(c)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		for _, veto := range c.vetoes {
			if err := veto(args[0]); err != nil {
				return err
			}
		}
		i := slices.IndexFunc(provers, func(p prover) bool { return p.claims != nil && p.claims(args[0]) })
		if i < 0 {
			i = slices.IndexFunc(provers, func(p prover) bool { return p.claims == nil })
		}
		if i < 0 {
			return usageErrorf(cmd, "prove has no method for %s", args[0])
		}
		return runs[i](cmd.Context(), args[0])
	}
	return cmd
}

// finish prints a report that has a Proof, by calling text or as JSON, writes
// its files, and returns the exit status: that of Atomicity, unless a check fails.
func (c *proveCommand) finish(ctx context.Context, arg string, r *verdict.Report, text func()) error {
	if !c.output.json {
		text()
	} else if err := c.out.JSON(r); err != nil {
		return err
	}
	files, err := c.output.write(ctx, outputName(arg), nil, r)
	c.output.announce(files)
	if err != nil {
		return err
	}
	if r.Overall(inPrintOrder(r.Checks)...) == verdict.Fails {
		return exitFails
	}
	return exitFor(r.Overall(verdict.Atomicity))
}
