package main

// This file holds check-history.

import (
	"context"
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linrefine/linrefine/internal/historyfile"
	"github.com/linrefine/linrefine/internal/shard"
	"github.com/linrefine/linrefine/internal/specs"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

// A historyCommand is check-history, with its flags.
type historyCommand struct {
	*cobra.Command
	out    *console
	output *outputFlags
	shard  *shardFlags

	checker historyfile.Checker // complete after prepare
	// The flags that prepare puts into the checker.
	maxMemory   string
	independent bool
}

func newCheckHistoryCommand(out *console) *cobra.Command {
	c := &historyCommand{out: out, Command: &cobra.Command{
		Use:     "check-history FILE...",
		GroupID: groupCheck,
		Short:   "Check that a recorded history is linearizable",
		Long: `Check that a history which a test recorded is linearizable. If it is not, show
the first return that cannot be explained, and a few calls that prove it.

A FILE is Jepsen EDN, a Jepsen log, JSON Lines, a JSON array, operations with
start and end times, or inv(p, op, x) notation; it may be gzipped. With - or no
FILE the history is read from standard input. The built-in specifications are:

` + wrapped("  ", strings.Join(specs.Names(), ", ")),
		Example: `  linrefine check-history history.edn
  linrefine check-history --spec queue --initial '[1 2]' runs/*.jsonl
  linrefine check-history --spec bank.go --out pictures history.jsonl.gz`,
	}}
	c.addFlags()
	c.RunE = func(cmd *cobra.Command, files []string) error {
		if c.shard.given() {
			return c.runShard(cmd.Context(), files)
		}
		return c.run(cmd.Context(), files)
	}
	return c.Command
}

func (c *historyCommand) addFlags() {
	flags, spec, options := c.Flags(), &c.checker.Spec, &c.checker.Options
	flags.SortFlags = false
	flags.StringVar(&c.checker.SpecName, "spec", "", "the specification: a built-in `NAME`, or a Go file or directory, "+
		"as FILE or FILE:TYPE (default: the first built-in one that has the history's operations)")
	flags.StringVar(&spec.Initial, "initial", "",
		"the initial `VALUE`, in EDN or JSON (default nil, empty, zero or unlocked)")
	flags.BoolVar(&spec.FailedCAS, "failed-cas", false,
		"read a failed cas as having seen another value, not as a call without effect")
	flags.BoolVar(&c.independent, "independent", false,
		"each value is [key value]; =false if not (default: told by the values' shape)")
	completeSpec(c.Command)

	flags.DurationVar(&options.Limits.Timeout, "timeout", 0, "give up on a file after this `DURATION`, such as 30s")
	flags.StringVar(&c.maxMemory, "max-memory", "", maxMemoryUsage)
	flags.Int64Var(&options.Limits.MaxStates, "max-states", 0,
		"give up if the search must hold `N` states at once (default 200 million)")
	flags.BoolVar(&options.NoReduce, "no-reduce", false, "use the general search even where a faster algorithm applies")
	flags.Int("workers", 0, "has no effect: a history is checked by one goroutine")
	flags.Lookup("workers").Hidden = true
	setSection(flags, sectionSearch, "timeout", "max-memory", "max-states", "no-reduce")

	flags.BoolVar(&options.Linearization, "linearization", false, "show a linearization, if there is one")
	flags.BoolVar(&options.VerdictOnly, "verdict-only", false, "do not explain a failure")
	setSection(flags, sectionOutput, "linearization", "verdict-only")
	c.output = addOutputFlags(c.Command, c.out)
	c.shard = addShardFlags(c.Command, c.output)
}

// prepare checks the flags, and completes the checker.
func (c *historyCommand) prepare(ctx context.Context) error {
	limits := &c.checker.Options.Limits
	if limits.Timeout < 0 || limits.MaxStates < 0 {
		return usageErrorf(c.Command, "--timeout and --max-states cannot be negative")
	}
	if c.maxMemory != "" {
		size, err := load.ParseSize(c.maxMemory)
		if err != nil {
			return usageErrorf(c.Command, "bad value %q for --max-memory: %v", c.maxMemory, err)
		}
		limits.MaxMemory = size
	}
	limits.Progress = c.out.Progress
	if c.Flags().Changed("independent") {
		c.checker.Spec.Independent = &c.independent
	}
	c.checker.Options.Timeline = c.output.dir != ""
	err := c.checker.LoadSpec(ctx)
	if errors.Is(err, historyfile.ErrUnknownSpec) {
		return usageErrorf(c.Command, "%v", err)
	}
	return err
}

func (c *historyCommand) run(ctx context.Context, files []string) error {
	if len(files) == 0 {
		if _, interactive := terminalWidth(os.Stdin); interactive {
			return usageErrorf(c.Command, "check-history needs a FILE, or a history on standard input")
		}
		files = []string{historyfile.Stdin}
	}
	first := slices.Index(files, historyfile.Stdin)
	if first >= 0 && slices.Contains(files[first+1:], historyfile.Stdin) {
		return usageErrorf(c.Command, "standard input can be read only once")
	}
	if err := c.prepare(ctx); err != nil {
		return err
	}
	if err := c.output.prepare(); err != nil {
		return err
	}
	return c.checkAll(ctx, files)
}

// checkAll goes on after a bad file, whose status then outweighs the verdicts.
func (c *historyCommand) checkAll(ctx context.Context, files []string) error {
	var verdicts []verdict.Verdict
	status := exitHolds
	for i, name := range historyOutputNames(files) {
		r, err := c.checker.Check(ctx, files[i])
		if err == nil {
			verdicts = append(verdicts, r.Overall(verdict.Linearizability))
			err = c.output.show(ctx, name, nil, r, historyText(c.out, len(files)))
		}
		status = max(status, reportError(c.out, err))
	}
	if len(files) > 1 && !c.output.json {
		c.out.Tally(len(files), verdicts)
	}
	if status != exitHolds {
		return status
	}
	return exitFor(verdicts...)
}

// historyText returns the way to print the report on one of so many histories.
func historyText(out *console, files int) func(*verdict.Report) {
	if files > 1 {
		return out.OneOfHistories
	}
	return out.History
}

// historyOutputNames returns a different stem for the pictures of each file.
func historyOutputNames(files []string) []string {
	var names []string
	counts := map[string]int{}
	for _, file := range files {
		name := "history"
		if file != historyfile.Stdin {
			name = outputName(strings.TrimSuffix(file, ".gz"))
		}
		counts[name]++
		if counts[name] > 1 {
			name += "~" + strconv.Itoa(counts[name])
		}
		names = append(names, name)
	}
	return names
}

func (c *historyCommand) runShard(ctx context.Context, files []string) error {
	var given, deciding []string // the flags that are given, and those that can change a verdict
	c.Flags().Visit(func(f *pflag.Flag) {
		if slices.Contains([]string{"shard", "shard-header", "json", "out", "ascii"}, f.Name) {
			return
		}
		word := "--" + f.Name + "=" + f.Value.String()
		given = append(given, word)
		if !slices.Contains(effortFlags, f.Name) {
			deciding = append(deciding, word)
		}
	})
	header, err := c.shard.header(slices.Concat(files, given))
	if err != nil {
		return err
	}
	if len(files) == 0 || slices.Contains(files, historyfile.Stdin) {
		return usageErrorf(c.Command, "--shard needs files, since every shard reads them")
	}
	if err := c.prepare(ctx); err != nil {
		return err
	}
	header.Inputs, header.Decisive = len(files), []verdict.Name{verdict.Linearizability}
	header.Fingerprint, err = shard.HistoryFingerprint(c.checker, files, deciding)
	if err != nil {
		return err
	}
	return c.shard.run(header, func() ([]shard.Result, error) {
		return shard.CheckHistories(ctx, c.checker, header, files, historyOutputNames(files))
	})
}
