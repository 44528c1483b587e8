package main

// This file adds --histories to refine.

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
)

func init() {
	extend(addHistoryInclusion, "refine")
}

func addHistoryInclusion(c *checkCommand) {
	on := c.Flags().Bool("histories", false, "compare sequences of calls and returns instead, with those of the program that --spec names (a type or a .go file), which also runs concurrently")
	setSection(c.Flags(), sectionTraces, "histories")
	c.Example += "\n  linrefine refine treiber --histories --impl Stack --spec Broken"
	otherwise := c.RunE
	c.RunE = func(cmd *cobra.Command, args []string) error {
		if !*on {
			return otherwise(cmd, args)
		}
		for _, name := range []string{"observe", "fair", "abort", "shard", "coverage"} {
			if cmd.Flags().Changed(name) {
				return usageErrorf(cmd, "--%s does not apply with --histories", name)
			}
		}
		other := cmd.Flags().Lookup("spec").Value.String()
		if other == "" || other == "self" {
			return usageErrorf(cmd, "--histories compares two concurrent programs: name the other with --spec, as a type or a .go file\nto compare with the methods run atomically, use 'linrefine lin --spec self'")
		}
		return compareHistories(cmd.Context(), c, args[0], other)
	}
}

func compareHistories(ctx context.Context, c *checkCommand, arg, other string) error {
	concrete, err := c.model.load(ctx, arg, load.Spec("self"))
	if err != nil {
		return err
	}
	// The other program gets the same bounds and client, but is made its own way.
	options := slices.DeleteFunc(slices.Clone(c.model.options), func(o load.Option) bool { return o.Name == "impl" || o.Name == "new" })
	options = append(options, load.Spec("self"), load.Values(concrete.Settings.Values))
	if s := concrete.Settings; !s.Scenario {
		options = append(options, load.Threads(s.Threads), load.Ops(s.Ops))
	}
	var abstract *system.Model
	if strings.HasSuffix(other, ".go") {
		abstract, err = loadTarget(ctx, other, options)
	} else {
		abstract, err = loadTarget(ctx, arg, append(options, load.Impl(other)))
	}
	if err != nil {
		return err
	}
	if err := c.output.prepare(); err != nil {
		return err
	}
	report, err := refine.Histories(ctx, concrete, abstract)
	if err != nil {
		return err
	}
	if err := c.output.emit(ctx, outputName(arg), nil, report, printOptions{Reproduce: withScenario(append(c.rerun(arg), "--histories"))}); err != nil {
		return err
	}
	return exitFor(report.Overall(verdict.HistoryInclusion))
}
