package main

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/counterexamples"
	"github.com/linrefine/linrefine/examples"
	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/internal/target"
	"github.com/linrefine/linrefine/model/verdict"
)

type examplesCommand struct {
	out    *console
	search *modelFlags
	output *outputFlags

	// The flags.
	all, list, allNotions bool
	source                string
}

func newExamplesCommand(out *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "examples [NAME...]",
		GroupID: groupStart,
		Short:   "Run the built-in examples",
		Long: `Check the examples of Smith and Winter, "Relating trace refinement and
linearizability", and set each computed verdict beside the expected one. The exit
status is 0 if all agree. Any other command takes an example's name as its MODEL.`,
		Example: `  linrefine examples --out pictures    # then open pictures/index.html
  linrefine examples --all             # also the catalogue of algorithms and bugs
  linrefine examples --source seqlock > seqlock.go`,
	}
	cmd.ValidArgsFunction = func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		return completeExample(typed), cobra.ShellCompDirectiveNoFileComp
	}
	c := &examplesCommand{out: out, search: addFlagSections(cmd, out, sectionSearch), output: addOutputFlags(cmd, out)}
	cmd.Flags().BoolVar(&c.all, "all", false, "add the catalogue: well-known algorithms, their broken twins, and bugs")
	cmd.Flags().BoolVar(&c.allNotions, "all-notions", false, "print the matrix of the examples against every notion")
	cmd.Flags().BoolVar(&c.list, "list", false, "name every example, and check none")
	cmd.Flags().StringVar(&c.source, "source", "", "print the Go source of the example `NAME`")
	completeFlag(cmd, "source", target.ExampleNames()...)
	cmd.RunE = c.run
	return cmd
}

func (c *examplesCommand) run(cmd *cobra.Command, names []string) error {
	if cmd.Flags().Changed("source") {
		if len(names) > 0 || c.all || c.list || c.allNotions || c.output.json || c.output.dir != "" {
			return usageErrorf(cmd, "--source prints one example, and takes no other name or flag")
		}
		return c.printSource()
	}
	chosen, err := c.choose(names)
	switch {
	case err != nil:
		return err
	case c.all && len(names) > 0:
		return usageErrorf(cmd, "give either --all or names")
	case c.list && c.output.dir != "":
		return usageErrorf(cmd, "--list checks nothing, so --out has nothing to write")
	}
	if err := c.output.prepare(); err != nil {
		return err
	}
	if c.list {
		return c.printList(chosen)
	}
	return c.checkAll(cmd.Context(), chosen)
}

func (c *examplesCommand) choose(names []string) ([]examples.Example, error) {
	switch {
	case len(names) > 0:
		return target.Examples(names...)
	case c.all || c.list:
		return examples.All(), nil
	}
	return examples.Paper(), nil
}

func (c *examplesCommand) printSource() error {
	found, err := target.Examples(c.source)
	if err != nil {
		return err
	}
	source, err := target.ExampleSource(found[0])
	io.WriteString(c.out, source)
	return err
}

// An exampleResult is a line of --json. With --list it has no report.
type exampleResult struct {
	Schema     int                              `json:"schema"`
	Example    string                           `json:"example"`
	Title      string                           `json:"title"`
	Expected   map[verdict.Name]verdict.Verdict `json:"expected"`
	Mismatches []string                         `json:"mismatches,omitempty"`
	*verdict.Report
}

func newExampleResult(e examples.Example, r *verdict.Report) exampleResult {
	result := exampleResult{Schema: verdict.Schema, Example: e.Name, Title: e.Title, Expected: e.Want, Report: r}
	if r != nil {
		result.Mismatches = e.Mismatches(r)
	}
	return result
}

func (c *examplesCommand) printList(chosen []examples.Example) error {
	width := 0
	for _, e := range chosen {
		width = max(width, len(e.Name))
	}
	for _, e := range chosen {
		err := c.output.print(newExampleResult(e, nil), func() { c.out.Printf("%-*s  %s\n", width, e.Name, e.Title) })
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *examplesCommand) checkAll(ctx context.Context, chosen []examples.Example) error {
	table := &report.ExamplesTable{Printer: &c.out.Printer, Matrix: c.allNotions}
	for _, e := range chosen {
		expected := report.Expectation{Name: e.Name, Want: e.Want, Kinds: e.Kinds, Mismatches: e.Mismatches}
		table.Examples = append(table.Examples, expected)
	}
	var agreements []verdict.Verdict
	var exhibits []counterexamples.Exhibit
	var files []string
	for i, e := range chosen {
		if ctx.Err() != nil {
			agreements = append(agreements, verdict.Unknown)
			break
		}
		exhibit, err := c.check(ctx, e, table)
		if err != nil {
			return err
		}
		agreements = append(agreements, table.Examples[i].Agreement(exhibit.Report))
		exhibits = append(exhibits, *exhibit)
		files = append(files, exhibit.Files...)
	}
	if !c.output.json {
		table.Footer()
	}
	if slices.Contains(c.output.formats, counterexamples.HTML) {
		index, err := counterexamples.WriteGallery(c.output.dir, exhibits)
		if err != nil {
			return err
		}
		files = append(files, index)
	}
	c.output.announce(files)
	return exitFor(agreements...)
}

// check checks one example, prints its row and writes its files.
func (c *examplesCommand) check(
	ctx context.Context, e examples.Example, table *report.ExamplesTable,
) (*counterexamples.Exhibit, error) {
	source, err := e.Source()
	if err != nil {
		return nil, err
	}
	m, err := e.Load(ctx, c.search.options...)
	if err != nil {
		return nil, err
	}
	m.Settings.Limits.Progress = c.out.Progress
	check := e.Check
	if c.allNotions {
		check = e.CheckAllNotions
	}
	r, err := check(ctx, m)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", e.Name, err)
	}
	if err := c.output.print(newExampleResult(e, r), func() { table.Row(r) }); err != nil {
		return nil, err
	}
	files, err := c.output.write(ctx, e.Name, m, r)
	return &counterexamples.Exhibit{
		Name: e.Name, Title: e.Title, Lesson: target.Lesson(source), Source: string(source), Report: r, Files: files,
	}, err
}
