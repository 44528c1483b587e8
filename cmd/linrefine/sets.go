package main

// This file holds what the commands traces and histories have in common.

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/internal/sets"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/refine/simulation"
)

const defaultListLimit = 100

// A setCommand lists or counts one set of a model.
type setCommand struct {
	*cobra.Command
	out    *console
	model  *modelFlags
	output *outputFlags // the command adds those that it has

	// What the set holds, and how to get it.
	one, many string
	unfold    sets.Unfolder
	// draw writes the files of --out, if the command has that flag, and returns their names.
	draw func(ctx context.Context, name string, m *system.Model) ([]string, error)

	// The flags.
	query sets.Query
	of    string
	count bool
}

func newSetCommand(out *console, one, many string, unfold sets.Unfolder, cmd *cobra.Command) *setCommand {
	c := &setCommand{Command: cmd, out: out, model: addModelFlags(cmd, out), one: one, many: many, unfold: unfold}
	flags := cmd.Flags()
	flags.StringVar(&c.of, "of", "impl", "the `SIDE` to unfold: impl or spec")
	flags.BoolVar(&c.query.Minus, "minus", false,
		"only what the implementation has and the specification does not allow")
	flags.BoolVar(&c.count, "count", false, "count the "+many+" without listing them")
	flags.IntVar(&c.query.Depth, "depth", 0, "stop at length `N` (default none for a finite set, else a small one)")
	flags.IntVar(&c.query.Limit, "limit", defaultListLimit, "list at most `N`, or 0 for all")
	completeFlag(cmd, "of", "impl", "spec")
	cmd.GroupID = groupExplore
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args[0]) }
	return c
}

func (c *setCommand) checkFlags() error {
	c.query.Spec = c.of == "spec"
	switch q := c.query; {
	case c.of != "spec" && c.of != "impl":
		return usageErrorf(c.Command, "--of is impl or spec, not %q", c.of)
	case q.Depth < 1 && c.Flags().Changed("depth"):
		return usageErrorf(c.Command, "--depth must be at least 1")
	case q.Limit < 0:
		return usageErrorf(c.Command, "--limit must be a positive number, or 0 for all")
	case q.Minus && q.Spec:
		return usageErrorf(c.Command,
			"--minus takes the specification's set from the implementation's, so it cannot go with --of spec")
	case q.Minus && q.Raw:
		return usageErrorf(c.Command,
			"--minus cannot go with --raw: the two sides are compared only once stuttering is removed")
	}
	return nil
}

func (c *setCommand) run(ctx context.Context, arg string) error {
	if err := c.checkFlags(); err != nil {
		return err
	}
	m, err := c.model.load(ctx, arg)
	if err != nil {
		return err
	}
	if err := c.output.prepare(); err != nil {
		return err
	}
	m = simulation.ObserveAuto(m, system.NewMeter(ctx, m.Settings))
	scope, empty, err := c.answer(ctx, m)
	if err == nil && c.output.dir != "" && scope.Stopped == "" {
		var files []string
		files, err = c.draw(ctx, outputName(arg), m)
		c.output.announce(files)
	}
	switch {
	case err != nil:
		return err
	case c.query.Minus && !empty:
		return exitFails
	case scope.Stopped != "":
		return exitUnknown
	}
	return nil
}

// answer prints the listing or the counts, and says what they cover.
func (c *setCommand) answer(ctx context.Context, m *system.Model) (_ sets.Scope, empty bool, _ error) {
	text := sets.Text{Printer: &c.out.Printer, Query: c.query, One: c.one, Many: c.many}
	if c.query.Raw {
		text.One, text.Many = "behaviour", "behaviours"
	}
	if c.count {
		counts, err := sets.Count(ctx, m, c.query, c.unfold)
		if err != nil {
			return sets.Scope{}, false, err
		}
		return counts.Scope, counts.Total.Sign() == 0, c.output.print(counts, func() { text.Counts(counts) })
	}
	listing, err := sets.List(ctx, m, c.query, c.unfold)
	if err != nil {
		return sets.Scope{}, false, err
	}
	return listing.Scope, len(listing.Sequences) == 0, c.output.print(listing, func() { text.Listing(listing) })
}
