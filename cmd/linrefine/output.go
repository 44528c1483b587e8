package main

// This file holds --json, --out and --format, and sends a report where they say.

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/counterexamples"
	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation"
)

// outputFlags say where a command's results go.
type outputFlags struct {
	cmd     *cobra.Command
	out     *console
	json    bool
	dir     string // empty without --out
	format  string
	formats []counterexamples.Format // set by prepare
}

// addJSONFlag gives cmd --json alone.
func addJSONFlag(cmd *cobra.Command, out *console) *outputFlags {
	o := &outputFlags{cmd: cmd, out: out}
	cmd.Flags().BoolVar(&o.json, "json", false, "print the result as JSON")
	setSection(cmd.Flags(), sectionOutput, "json")
	return o
}

// addOutputFlags gives cmd --json, --out and --format.
func addOutputFlags(cmd *cobra.Command, out *console) *outputFlags {
	o := addJSONFlag(cmd, out)
	all := formatNames(counterexamples.Formats())
	flags := cmd.Flags()
	flags.StringVar(&o.dir, "out", "", "write pictures and a report page into `DIR`")
	flags.StringVar(&o.format, "format", "", fmt.Sprintf("what --out writes: a `LIST` of %s (default %s)",
		strings.Join(all, ", "), strings.Join(formatNames(counterexamples.DefaultFormats()), ",")))
	setSection(flags, sectionOutput, "out", "format")
	completeFlag(cmd, "format", all...)
	must(cmd.MarkFlagDirname("out"))
	return o
}

func formatNames(formats []counterexamples.Format) []string {
	var names []string
	for _, f := range formats {
		names = append(names, string(f))
	}
	return names
}

// prepare checks the flags and makes the directory. Call it before a search,
// so that a mistake here does not waste one.
func (o *outputFlags) prepare() error {
	switch {
	case o.dir == "" && o.cmd.Flags().Changed("out"):
		return usageErrorf(o.cmd, "--out needs the name of a directory")
	case o.dir == "" && o.format != "":
		return usageErrorf(o.cmd, "--format says what --out writes, so it needs --out DIR")
	case o.dir == "":
		return nil
	}
	formats, err := counterexamples.ParseFormats(o.format)
	if err != nil {
		return err
	}
	o.formats = formats
	if err := os.MkdirAll(o.dir, 0o777); err != nil {
		return fmt.Errorf("cannot use --out: %w", err)
	}
	// A reader that leaves early, such as head, must not cost the files.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	return nil
}

// print prints a result: as JSON if that was asked for, and otherwise by calling text.
func (o *outputFlags) print(result any, text func()) error {
	if o.json {
		return o.out.JSON(result)
	}
	text()
	return nil
}

// show prints a report, by calling text or as JSON, and then writes its files
// under the given name. The model may be nil.
func (o *outputFlags) show(
	ctx context.Context, name string, m *system.Model, r *verdict.Report, text func(*verdict.Report),
) error {
	if err := o.print(r, func() { text(r) }); err != nil {
		return err
	}
	files, err := o.write(ctx, name, m, r)
	o.announce(files)
	return err
}

// emit is show with the usual text.
func (o *outputFlags) emit(
	ctx context.Context, name string, m *system.Model, r *verdict.Report, p report.Options,
) error {
	return o.show(ctx, name, m, r, func(r *verdict.Report) { o.out.Report(r, p) })
}

// write writes a report's files, if --out was given.
func (o *outputFlags) write(ctx context.Context, name string, m *system.Model, r *verdict.Report) ([]string, error) {
	if o.dir == "" {
		return nil, nil
	}
	files, err := counterexamples.Write(o.dir, name, r, o.formats)
	if err != nil || m == nil || !slices.Contains(o.formats, counterexamples.Aut) {
		return files, err
	}
	m = simulation.ObserveAuto(m, system.NewMeter(ctx, m.Settings))
	graphs, err := counterexamples.WriteStateGraphs(ctx, o.dir, name, m)
	if err != nil {
		err = fmt.Errorf("cannot write the state graphs: %w", err)
	}
	return append(files, graphs...), err
}

// announce says what was written, and points to the last page among the files.
func (o *outputFlags) announce(files []string) {
	if o.json || len(files) == 0 {
		return
	}
	page := ""
	for _, file := range slices.Backward(files) {
		if filepath.Ext(file) == ".html" {
			page = "; open " + file
			break
		}
	}
	o.out.Printf("wrote %s to %s%s\n", report.Plural(len(files), "file"), o.dir, page)
}

// outputName returns the stem of the files written for a MODEL or FILE argument.
func outputName(arg string) string {
	if absolute, err := filepath.Abs(arg); err == nil {
		arg = absolute // so that "." has a name
	}
	base := filepath.Base(arg)
	if stem := strings.TrimSuffix(base, filepath.Ext(base)); stem != "" && stem != string(filepath.Separator) {
		return stem
	}
	return "model"
}
