package main

import (
	"cmp"
	"context"
	"fmt"
	"go/parser"
	"go/token"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/counterexamples"
	"github.com/linrefine/linrefine/examples"
	"github.com/linrefine/linrefine/internal/spell"
	"github.com/linrefine/linrefine/model/verdict"
)

type examplesCommand struct {
	out        *console
	search     *modelFlags
	output     *outputFlags
	all, list  bool
	allNotions bool
	source     string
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
		ValidArgsFunction: func(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
			return completeExample(typed), cobra.ShellCompDirectiveNoFileComp
		},
	}
	c := &examplesCommand{out: out, search: addFlagSections(cmd, out, sectionSearch), output: addOutputFlags(cmd, out)}
	cmd.Flags().BoolVar(&c.all, "all", false, "add the catalogue: well-known algorithms, their broken twins, and bugs")
	cmd.Flags().BoolVar(&c.allNotions, "all-notions", false, "print the matrix of the examples against every notion")
	cmd.Flags().BoolVar(&c.list, "list", false, "name every example, and check none")
	cmd.Flags().StringVar(&c.source, "source", "", "print the Go source of the example `NAME`")
	completeFlag(cmd, "source", exampleNames()...)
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
	return c.check(cmd.Context(), chosen)
}

func findExample(name string) (examples.Example, error) {
	if e, ok := examples.Find(name); ok {
		return e, nil
	}
	hint := "'linrefine examples --list' names them all"
	if near := spell.Nearest(name, exampleNames()); len(near) > 0 {
		hint = "did you mean " + strings.Join(near, " or ") + "?"
	}
	return examples.Example{}, fmt.Errorf("there is no example named %q\n%s", name, hint)
}

func (c *examplesCommand) choose(names []string) ([]examples.Example, error) {
	switch {
	case len(names) == 0 && (c.all || c.list):
		return examples.All(), nil
	case len(names) == 0:
		return examples.Paper(), nil
	}
	var chosen []examples.Example
	for _, name := range distinct(names) {
		e, err := findExample(name)
		if err != nil {
			return nil, err
		}
		chosen = append(chosen, e)
	}
	return chosen, nil
}

func (c *examplesCommand) printSource() error {
	e, err := findExample(c.source)
	if err != nil {
		return err
	}
	source, err := e.Source()
	if err != nil {
		return err
	}
	if len(e.Options) > 0 {
		var flags []string
		for _, o := range e.Options {
			flags = append(flags, "--"+o.Name+"="+shellJoin(cmp.Or(o.Value, "true")))
		}
		fmt.Fprintf(c.out, "// The example %s is this file with %s.\n\n", e.Name, strings.Join(flags, " "))
	}
	fmt.Fprintf(c.out, "%s", source)
	return nil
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
	for _, e := range chosen {
		if !c.output.json {
			c.out.Printf("%s  %s\n", padRight(e.Name, longestName(chosen)), e.Title)
		} else if err := c.out.JSON(newExampleResult(e, nil)); err != nil {
			return err
		}
	}
	return nil
}

func longestName(chosen []examples.Example) int {
	return len(slices.MaxFunc(chosen, func(a, b examples.Example) int { return len(a.Name) - len(b.Name) }).Name)
}

func (c *examplesCommand) check(ctx context.Context, chosen []examples.Example) error {
	check, table := c.method(chosen)
	var outcomes []verdict.Verdict
	var exhibits []counterexamples.Exhibit
	var files []string
	for _, e := range chosen {
		if ctx.Err() != nil {
			outcomes = append(outcomes, verdict.Unknown)
			break
		}
		m, err := e.Load(ctx, c.search.options...)
		if err != nil {
			return err
		}
		m.Settings.Limits.Progress = c.out.Progress
		report, err := check(e, ctx, m)
		if err != nil {
			return fmt.Errorf("%s: %w", e.Name, err)
		}
		outcomes = append(outcomes, agreement(e, report))
		if !c.output.json {
			table.printRow(e, report)
		} else if err := c.out.JSON(newExampleResult(e, report)); err != nil {
			return err
		}
		written, err := c.output.write(ctx, e.Name, m, report)
		if err != nil {
			return err
		}
		source, err := e.Source()
		if err != nil {
			return err
		}
		files = append(files, written...)
		exhibits = append(exhibits, counterexamples.Exhibit{
			Name: e.Name, Title: e.Title, Lesson: lesson(source), Source: string(source), Report: report, Files: written,
		})
	}
	if !c.output.json {
		table.printFooter()
	}
	if slices.Contains(c.output.formats, counterexamples.HTML) {
		index, err := counterexamples.WriteGallery(c.output.dir, exhibits)
		if err != nil {
			return err
		}
		files = append(files, index)
	}
	c.output.announce(files)
	return exitFor(outcomes...)
}

// agreement says whether a report is the expected one. It is unknown if a limit
// came first and nothing decided so far is unexpected.
func agreement(e examples.Example, r *verdict.Report) verdict.Verdict {
	if len(e.Mismatches(r)) == 0 {
		return verdict.Holds
	}
	outcome := verdict.Fails
	for name, want := range e.Want {
		switch check := r.Checks[name]; {
		case check != nil && check.Verdict == verdict.Unknown:
			outcome = verdict.Unknown
		case check == nil || check.Verdict != want:
			return verdict.Fails
		}
	}
	return outcome
}

// lesson returns an example's package comment, less "Package name is".
func lesson(source []byte) string {
	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.PackageClauseOnly|parser.ParseComments)
	if err != nil {
		return ""
	}
	text := strings.TrimSpace(file.Doc.Text())
	if rest, ok := strings.CutPrefix(text, "Package "+file.Name.Name+" "); ok {
		return "This " + rest
	}
	return text
}
