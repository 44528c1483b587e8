package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/internal/shard"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/target"
	"github.com/linrefine/linrefine/model/verdict"
)

// This file holds what lin, refine and compare have in common.

// A checkCommand loads one model, checks it, and prints the report.
type checkCommand struct {
	*cobra.Command
	model  *modelFlags
	output *outputFlags
	shard  *shardFlags // nil if the check cannot be divided
}

// A check is what a checkCommand does with its model.
type check struct {
	run target.Check
	// decisive names the checks whose verdicts give the exit status. The report is
	// nil for a shard, whose header must say so before the search.
	decisive func(*system.Model, *verdict.Report) []verdict.Name
	oneTable bool // see report.Options
}

func newCheckCommand(out *console, cmd *cobra.Command) *checkCommand {
	cmd.GroupID = groupCheck
	c := &checkCommand{Command: cmd, model: addModelFlags(cmd, out), output: addOutputFlags(cmd, out)}
	c.model.add(coverageFlag)
	return c
}

func (c *checkCommand) run(ctx context.Context, arg string, check check) error {
	if c.shard.given() {
		return c.runShard(ctx, arg, check)
	}
	t := c.model.target(arg)
	m, err := t.Load(ctx)
	if err != nil {
		return err
	}
	if err := c.output.prepare(); err != nil {
		return err
	}
	r, checkErr := t.Run(ctx, m, check.run)
	if r == nil {
		return checkErr
	}
	options := report.Options{OneTable: check.oneTable}
	if m.Machines == nil { // a machine file has no client, and so takes no --scenario
		options.Reproduce = report.WithScenario(c.rerun(arg))
	}
	err = c.output.emit(ctx, outputName(arg), m, r, options)
	return cmp.Or(checkErr, err, exitFor(r.Overall(check.decisive(m, r)...)))
}

func (c *checkCommand) runShard(ctx context.Context, arg string, check check) error {
	header, err := c.shard.header(append([]string{arg}, c.model.words()...))
	if err != nil {
		return err
	}
	t := c.model.target(arg)
	m, err := t.Load(ctx)
	if err != nil {
		return err
	}
	if err := shard.Divisible(m); err != nil {
		return err
	}
	header.Fingerprint, header.Decisive = shard.Fingerprint(m), check.decisive(m, nil)
	header.Name, header.Reproduce = outputName(arg), c.rerun(arg)
	return c.shard.run(header, func() ([]shard.Result, error) {
		reload := func() (*system.Model, error) { return t.Load(ctx) }
		run := func(ctx context.Context, m *system.Model) (*verdict.Report, error) { return t.Run(ctx, m, check.run) }
		r, err := shard.Check(ctx, m, reload, run, header.Share)
		return []shard.Result{{Report: r, Shard: header}}, err
	})
}

// rerun returns the command line that a witness's --scenario is added to.
func (c *checkCommand) rerun(arg string) []string {
	// A scenario fixes the threads and their calls, and needs no limits.
	dropped := []string{"scenario", "threads", "ops", "roles", "coverage"}
	words := append([]string{c.Root().Name(), c.Name(), arg}, c.model.words(append(dropped, effortFlags...)...)...)
	for _, flag := range []string{"all-notions", "literal", "histories"} {
		if on, _ := c.Flags().GetBool(flag); on {
			words = append(words, "--"+flag)
		}
	}
	return words
}
