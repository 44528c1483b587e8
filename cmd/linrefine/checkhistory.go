package main

// This file holds check-history.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/spell"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

// A historyCommand is check-history, with its flags.
type historyCommand struct {
	*cobra.Command
	out    *console
	output *outputFlags

	specName, maxMemory string
	independent         bool
	spec                lin.HistorySpec    // complete after prepare
	options             lin.HistoryOptions // likewise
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
FILE the history is read from standard input. The built-in specifications are
cas-register, register, multi-register, kv, mutex, queue, stack, set,
priority-queue and counter.`,
		Example: `  linrefine check-history history.edn
  linrefine check-history --spec queue --initial '[1 2]' runs/*.jsonl
  linrefine check-history --spec bank.go --out pictures history.jsonl.gz`,
	}}
	flags := c.Flags()
	flags.SortFlags = false
	flags.StringVar(&c.specName, "spec", "", "the specification: a built-in `NAME`, or a Go file or directory, as FILE or FILE:TYPE (default: the first built-in one that has the history's operations)")
	flags.StringVar(&c.spec.Initial, "initial", "", "the initial `VALUE`, in EDN or JSON (default nil, empty, zero or unlocked)")
	flags.BoolVar(&c.spec.FailedCAS, "failed-cas", false, "read a failed cas as having seen another value, not as a call without effect")
	flags.BoolVar(&c.independent, "independent", false, "each value is [key value]; =false if not (default: told by the values' shape)")
	flags.DurationVar(&c.options.Limits.Timeout, "timeout", 0, "give up on a file after this `DURATION`, such as 30s")
	flags.StringVar(&c.maxMemory, "max-memory", "", "give up at this `SIZE`, such as 2GB (default half the machine's, at most 8GB)")
	flags.Int64Var(&c.options.Limits.MaxStates, "max-states", 0, "give up if the search must hold `N` states at once (default 200 million)")
	flags.BoolVar(&c.options.NoReduce, "no-reduce", false, "use the general search even where a faster algorithm applies")
	flags.Int("workers", 0, "has no effect: a history is checked by one goroutine")
	flags.Lookup("workers").Hidden = true
	setSection(flags, sectionSearch, "timeout", "max-memory", "max-states", "no-reduce")
	flags.BoolVar(&c.options.Linearization, "linearization", false, "show a linearization, if there is one")
	flags.BoolVar(&c.options.VerdictOnly, "verdict-only", false, "do not explain a failure")
	setSection(flags, sectionOutput, "linearization", "verdict-only")
	c.output = addOutputFlags(c.Command, out)
	if err := c.RegisterFlagCompletionFunc("spec", cobra.FixedCompletions(lin.HistorySpecs(), cobra.ShellCompDirectiveDefault)); err != nil {
		panic(err)
	}
	c.RunE = func(cmd *cobra.Command, files []string) error {
		files, err := c.prepare(cmd.Context(), files)
		if err != nil {
			return err
		}
		return c.checkAll(cmd.Context(), files)
	}
	addHistorySharding(c)
	return c.Command
}

// prepare checks the flags, loads the specification, and returns the files to read.
func (c *historyCommand) prepare(ctx context.Context, files []string) (_ []string, err error) {
	if _, interactive := terminalWidth(os.Stdin); len(files) == 0 && interactive {
		return nil, usageErrorf(c.Command, "check-history needs a FILE, or a history on standard input")
	} else if len(files) == 0 {
		files = []string{"-"}
	}
	if first := slices.Index(files, "-"); first >= 0 && slices.Contains(files[first+1:], "-") {
		return nil, usageErrorf(c.Command, "standard input can be read only once")
	}
	limits := &c.options.Limits
	if limits.Progress = c.out.Progress; limits.Timeout < 0 || limits.MaxStates < 0 {
		return nil, usageErrorf(c.Command, "--timeout and --max-states cannot be negative")
	}
	if c.maxMemory != "" {
		if limits.MaxMemory, err = load.ParseSize(c.maxMemory); err != nil {
			return nil, usageErrorf(c.Command, "bad value %q for --max-memory: %v", c.maxMemory, err)
		}
	}
	if c.Flags().Changed("independent") {
		c.spec.Independent = &c.independent
	}
	if err := c.chooseSpec(ctx); err != nil {
		return nil, err
	}
	c.options.Timeline = c.output.dir != ""
	return files, c.output.prepare()
}

func (c *historyCommand) chooseSpec(ctx context.Context) (err error) {
	if c.specName == "" || slices.Contains(lin.HistorySpecs(), strings.ToLower(c.specName)) {
		c.spec.Name = c.specName
		return nil
	}
	path, options := c.specName, []load.Option(nil)
	if i := strings.LastIndexByte(path, ':'); i > 1 && !strings.ContainsAny(path[i:], `/\.`) {
		path, options = path[:i], []load.Option{load.Spec(path[i+1:])}
	}
	if _, err := os.Stat(path); err != nil && !strings.HasSuffix(path, ".go") {
		hint := "want a .go file or one of " + strings.Join(lin.HistorySpecs(), ", ")
		if near := spell.Nearest(path, lin.HistorySpecs()); len(near) > 0 {
			hint = "did you mean " + strings.Join(near, " or ") + "?"
		}
		return usageErrorf(c.Command, "unknown specification %q; %s", c.specName, hint)
	}
	c.spec.Model, err = load.SpecFile(ctx, path, options...)
	return err
}

// checkAll goes on after a bad file, whose status then outweighs the verdicts.
func (c *historyCommand) checkAll(ctx context.Context, files []string) error {
	var verdicts []verdict.Verdict
	status := exitHolds
	for i, name := range historyOutputNames(files) {
		file := files[i]
		r, err := c.checkFile(ctx, file)
		if err == nil {
			verdicts = append(verdicts, r.Overall(verdict.Linearizability))
			err = c.emit(ctx, name, r, len(files) > 1)
		}
		if e, ok := errors.AsType[*recorded.Error](err); ok { // file:line first, for editors
			c.out.Errorf("%s\n", withoutControls(e.Error()))
			err = exitUsage
		}
		status = max(status, reportError(c.out, err))
	}
	if len(files) > 1 && !c.output.json {
		c.printTally(len(files), verdicts)
	}
	if status != exitHolds {
		return status
	}
	return exitFor(verdicts...)
}

// historyOutputNames returns a different stem for the pictures of each file.
func historyOutputNames(files []string) []string {
	var names []string
	counts := map[string]int{}
	for _, file := range files {
		name := "history"
		if file != "-" {
			name = outputName(strings.TrimSuffix(file, ".gz"))
		}
		if counts[name]++; counts[name] > 1 {
			name += "~" + strconv.Itoa(counts[name])
		}
		names = append(names, name)
	}
	return names
}

// grace is how long a check may take to report once its time is up.
const grace = 500 * time.Millisecond

// checkFile keeps to the time limit even while input does not come, or a step of the check is slow.
func (c *historyCommand) checkFile(ctx context.Context, file string) (*verdict.Report, error) {
	if c.options.Limits.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.options.Limits.Timeout)
		defer cancel()
	}
	meter := system.NewMeter(ctx, system.Settings{Limits: c.options.Limits})
	type result struct {
		report *verdict.Report
		err    error
		panic  any
	}
	done := make(chan result, 1)
	go func() {
		var r result
		defer func() { r.panic = recover(); done <- r }()
		var h *recorded.History
		if h, r.err = readHistory(file, meter); r.err == nil {
			r.report, r.err = lin.CheckHistory(ctx, h, c.spec, c.options)
		}
	}()
	var r result
	select {
	case r = <-done:
	case <-ctx.Done():
		select {
		case r = <-done:
		case <-time.After(grace):
			r.err = meter.Check("reading", 0)
		}
	}
	if r.panic != nil {
		panic(r.panic)
	}
	if limit, ok := errors.AsType[*system.LimitError](r.err); ok {
		r.report, r.err = &verdict.Report{
			Schema: verdict.Schema, Spec: cmp.Or(c.specName, "a built-in specification"), Recorded: &verdict.Recorded{File: historyName(file)},
			Checks: map[verdict.Name]*verdict.Check{verdict.Linearizability: {Verdict: verdict.Unknown, Reason: limit.Reason}},
		}, nil
	}
	if r.err == nil {
		r.report.Stats.Seconds = meter.Elapsed().Seconds()
	}
	return r.report, r.err
}

func historyName(file string) string {
	if file == "-" {
		return "<stdin>"
	}
	return file
}

func readHistory(file string, meter *system.Meter) (*recorded.History, error) {
	in := os.Stdin
	if file != "-" {
		var err error
		if in, err = os.Open(file); err != nil {
			return nil, err
		}
		defer in.Close()
		if info, err := in.Stat(); err == nil && info.IsDir() {
			return nil, fmt.Errorf("%s is a directory; name the history in it, such as history.edn", file)
		}
	}
	return recorded.Read(meteredReader{in, meter}, historyName(file))
}

// A meteredReader fails at the limits.
type meteredReader struct {
	io.Reader
	meter *system.Meter
}

func (r meteredReader) Read(p []byte) (int, error) {
	if err := r.meter.Check("reading", 0); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}

// emit prints a report and writes its files. Among several, one without details gets a line.
func (c *historyCommand) emit(ctx context.Context, name string, r *verdict.Report, several bool) error {
	check := r.Checks[verdict.Linearizability]
	switch {
	case c.output.json:
		if err := c.out.JSON(r); err != nil {
			return err
		}
	case several && len(check.Witnesses) == 0 && len(r.Recorded.Linearization) == 0:
		c.out.Printf("%s %s\n", padRight(c.out.verdictWord(check.Verdict), len(verdict.Unknown)), withoutControls(r.Recorded.File))
		for _, note := range append(slices.Clone(check.Notes), check.Reason) {
			if note != "" {
				c.out.Paragraph(padRight("", len(verdict.Unknown)+1), note)
			}
		}
	case several:
		c.out.Printf("\n")
		c.out.printHistoryReport(r)
		c.out.Printf("\n")
	default:
		c.out.printHistoryReport(r)
	}
	files, err := c.output.write(ctx, name, nil, r)
	c.output.announce(files)
	return err
}

func (c *historyCommand) printTally(files int, verdicts []verdict.Verdict) {
	counts := map[verdict.Verdict]int{}
	for _, v := range verdicts {
		counts[v]++
	}
	tally := fmt.Sprintf("%d linearizable, %d not", counts[verdict.Holds], counts[verdict.Fails])
	if counts[verdict.Unknown] > 0 {
		tally += fmt.Sprintf(", %d unknown", counts[verdict.Unknown])
	}
	if files > len(verdicts) {
		tally += fmt.Sprintf(", %d in error", files-len(verdicts))
	}
	c.out.Printf("%s: %s\n", plural(files, "file"), tally)
}
