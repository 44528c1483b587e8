package main

// This file holds what lin, refine and compare have in common.

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// A checkFunc checks a model. It may return a report beside an error, as when
// the verdicts contradict a theorem; both are then shown.
type checkFunc func(context.Context, *system.Model) (*verdict.Report, error)

// A checkCommand loads one model, checks it, and prints the report.
type checkCommand struct {
	*cobra.Command
	out    *console
	model  *modelFlags
	output *outputFlags

	check checkFunc
	// decisive names the checks whose verdicts give the exit status.
	decisive func(*system.Model, *verdict.Report) []verdict.Name
	oneTable bool // see printOptions
}

var extensions = map[string][]func(*checkCommand){}

// extend lets a feature's own file add to the named commands, from an init
// function. The hook can declare flags, wrap c.check to change the model or the
// report, or wrap c.RunE to take over the whole command.
func extend(hook func(c *checkCommand), names ...string) {
	for _, name := range names {
		extensions[name] = append(extensions[name], hook)
	}
}

func newCheckCommand(out *console, cmd *cobra.Command, check checkFunc, decisive ...verdict.Name) *checkCommand {
	c := &checkCommand{Command: cmd, out: out, check: check, model: addModelFlags(cmd, out), output: addOutputFlags(cmd, out)}
	c.GroupID = groupCheck
	c.decisive = func(*system.Model, *verdict.Report) []verdict.Name { return decisive }
	c.RunE = func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args[0]) }
	return c
}

// extended applies the hooks of other files, and returns the finished command.
func (c *checkCommand) extended() *cobra.Command {
	for _, hook := range extensions[c.Name()] {
		hook(c)
	}
	return c.Command
}

func (c *checkCommand) run(ctx context.Context, arg string) error {
	m, err := c.model.load(ctx, arg)
	if err != nil {
		return err
	}
	if err := c.output.prepare(); err != nil {
		return err
	}
	report, err := c.check(ctx, m)
	if report == nil {
		return err
	}
	return cmp.Or(err, c.finish(ctx, arg, m, report))
}

// finish prints and writes the report, and returns the command's exit status.
func (c *checkCommand) finish(ctx context.Context, arg string, m *system.Model, r *verdict.Report) error {
	if err := c.output.emit(ctx, outputName(arg), m, r, printOptions{OneTable: c.oneTable, Reproduce: withScenario(c.rerun(arg))}); err != nil {
		return err
	}
	return exitFor(r.Overall(c.decisive(m, r)...))
}

// rerun returns the command line that a witness's --scenario is added to.
func (c *checkCommand) rerun(arg string) []string {
	// A scenario fixes the threads and their calls, and needs no limits.
	given := c.model.words("scenario", "threads", "ops", "roles", "max-states", "max-memory", "timeout", "workers", "coverage")
	for _, flag := range []string{"all-notions", "literal"} {
		if on, _ := c.Flags().GetBool(flag); on {
			given = append(given, "--"+flag)
		}
	}
	return append([]string{c.Root().Name(), c.Name(), arg}, given...)
}
