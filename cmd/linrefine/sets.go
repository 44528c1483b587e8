package main

// This file holds what the commands traces and histories have in common.

import (
	"context"
	"fmt"
	"math/big"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/internal/sets"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation"
)

const defaultListLimit = 100

// A setCommand lists or counts one set of a model.
type setCommand struct {
	*cobra.Command
	out       *console
	model     *modelFlags
	one, many string // what the set holds
	unfold    sets.Unfolder

	query sets.Query
	of    string
	count bool
	json  *bool

	// If they are not nil, prepare runs before the search and draw after it.
	prepare func() error
	draw    func(ctx context.Context, name string, m *system.Model) error
}

func newSetCommand(out *console, one, many string, unfold sets.Unfolder, cmd *cobra.Command) *setCommand {
	c := &setCommand{Command: cmd, out: out, model: addModelFlags(cmd, out), one: one, many: many, unfold: unfold}
	flags := cmd.Flags()
	flags.StringVar(&c.of, "of", "impl", "the `SIDE` to unfold: impl or spec")
	flags.BoolVar(&c.query.Minus, "minus", false, "only what the implementation has and the specification does not allow")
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
		return usageErrorf(c.Command, "--minus takes the specification's set from the implementation's, so it cannot go with --of spec")
	case q.Minus && q.Raw:
		return usageErrorf(c.Command, "--minus cannot go with --raw: the two sides are compared only once stuttering is removed")
	}
	return nil
}

func (c *setCommand) run(ctx context.Context, arg string) error {
	if err := c.checkFlags(); err != nil {
		return err
	}
	if c.query.Raw {
		c.one, c.many = "behaviour", "behaviours"
	}
	m, err := c.model.load(ctx, arg)
	if err == nil && c.prepare != nil {
		err = c.prepare()
	}
	if err != nil {
		return err
	}
	m = simulation.ObserveAuto(m, system.NewMeter(ctx, m.Settings))
	show := c.showListing
	if c.count {
		show = c.showCounts
	}
	scope, empty, err := show(ctx, m)
	if err == nil && c.draw != nil && scope.Stopped == "" {
		err = c.draw(ctx, outputName(arg), m)
	}
	switch {
	case err != nil:
		return err
	case c.query.Minus && !empty:
		return exitFor(verdict.Fails)
	case scope.Stopped != "":
		return exitFor(verdict.Unknown)
	}
	return nil
}

func (c *setCommand) showListing(ctx context.Context, m *system.Model) (_ sets.Scope, empty bool, _ error) {
	listing, err := sets.List(ctx, m, c.query, c.unfold)
	if err != nil {
		return sets.Scope{}, false, err
	}
	if empty = len(listing.Sequences) == 0; *c.json {
		return listing.Scope, empty, c.out.JSON(listing)
	}
	c.printHeading(listing.Scope)
	width := 0
	for _, s := range listing.Sequences {
		if n := visibleWidth(c.out.symbols(s.Text)); n < 70 && remark(s) != "" {
			width = max(width, n)
		}
	}
	for _, s := range listing.Sequences {
		line := c.out.symbols(withoutControls(s.Text))
		if note := remark(s); note != "" {
			line = padRight(line, width) + "   " + c.out.styled(faint, withoutControls(note))
		}
		c.out.Printf("  %s\n", line)
	}
	if !empty {
		c.out.Printf("\n")
	}
	total := c.counted(big.NewInt(int64(len(listing.Sequences))))
	if listing.More {
		total += " listed, and there are more (--limit 0 lists all, --count counts them)"
	}
	c.printTotal(total, listing.Scope)
	return listing.Scope, empty, nil
}

// remark says how a sequence ends, unless it just does.
func remark(s sets.Sequence) string {
	switch {
	case s.Ending == sets.Stops || s.Ending == sets.Repeats:
		return ""
	case s.Ending == sets.Forbidden:
		return "not allowed"
	case len(s.Calls) > 0:
		return fmt.Sprintf("%s in %s", s.Ending, strings.Join(s.Calls, " or "))
	}
	return string(s.Ending)
}

func (c *setCommand) showCounts(ctx context.Context, m *system.Model) (_ sets.Scope, empty bool, _ error) {
	counts, err := sets.Count(ctx, m, c.query, c.unfold)
	if err != nil {
		return sets.Scope{}, false, err
	}
	if empty = counts.Total.Sign() == 0; *c.json {
		return counts.Scope, empty, c.out.JSON(counts)
	}
	c.printHeading(counts.Scope)
	total := c.counted(counts.Total)
	if counts.Total.Cmp(counts.Finite) != 0 {
		total += fmt.Sprintf(" (%s finite, %s diverging, %s aborting)", counts.Finite, counts.Diverging, counts.Aborting)
	}
	if counts.Stopped != "" {
		total = "at least " + total
	}
	c.printTotal(total, counts.Scope)
	if counts.Lassos {
		c.out.Printf("those that repeat for ever are listed, but not counted\n")
	}
	return counts.Scope, empty, nil
}

func (c *setCommand) counted(n *big.Int) string {
	if n.IsInt64() && n.Int64() == 1 {
		return "1 " + c.one
	}
	return n.String() + " " + c.many
}

func (c *setCommand) printHeading(scope sets.Scope) {
	spec, impl := c.out.styled(bold, withoutControls(scope.Spec)), c.out.styled(bold, withoutControls(scope.Impl))
	switch {
	case c.query.Minus:
		c.out.Printf("%s of %s that %s does not allow\n", c.many, impl, spec)
	case c.query.Spec:
		c.out.Printf("%s of %s\n", c.many, spec)
	default:
		c.out.Printf("%s of %s\n", c.many, impl)
	}
	if scope.Bounds != nil {
		c.out.Paragraph("bounds: ", scope.Bounds.String())
	}
	c.out.Printf("\n")
}

func (c *setCommand) printTotal(total string, scope sets.Scope) {
	if scope.Depth > 0 {
		total += fmt.Sprintf(" up to length %d; there may be longer ones (--depth)", scope.Depth)
	}
	c.out.Printf("%s\n", total)
	if scope.Stopped != "" {
		c.out.Paragraph("incomplete: ", scope.Stopped)
	}
}
