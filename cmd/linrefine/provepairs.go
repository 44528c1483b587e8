package main

// This file runs prove on a specification in sub-operations.

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/examples/subops"
	"github.com/linrefine/linrefine/internal/spell"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/refine/pairs"
)

const pairsExamples = "pairs/"

func init() { provers = append(provers, prover{claims: isPairsModel, setUp: setUpPairs}) }

// A file or directory hides an example of the same name.
func isPairsModel(arg string) bool {
	_, err := os.Stat(arg)
	return strings.EqualFold(filepath.Ext(arg), pairs.Extension) || err != nil && strings.HasPrefix(arg, pairsExamples)
}

func setUpPairs(c *proveCommand) func(context.Context, string) error {
	c.Long += `

MODEL can also be a .subops file, which lists operations as guarded atomic steps
(see docs/pairs.md), or a built-in one, which 'linrefine prove pairs/' lists.
The argument is then Singh, Neamtiu and Gupta's, from relations between pairs
of steps. Of the model flags it takes --threads (calls at a time, default 3),
--values and the limits.`
	c.Example += "\n  linrefine prove pairs/msqueue --source > queue.subops\n  linrefine prove queue.subops --instances 6"
	var options pairs.Options
	flags := c.Flags()
	flags.IntVar(&options.Instances, "instances", 0, ".subops: enumerate the runs of up to `N` calls in all (default 4)")
	flags.StringVar((*string)(&options.Relations), "relations", "", ".subops: `HOW` to take the file's relations: checked, trusted or ignored (default checked)")
	source := flags.Bool("source", false, ".subops: print the specification, and check nothing")
	completeFlag(c.Command, "relations", string(pairs.Checked), string(pairs.Trusted), string(pairs.Ignored))
	c.ownFlags(isPairsModel, "a .subops specification", "instances", "relations", "source")

	return func(ctx context.Context, arg string) error {
		if arg == pairsExamples {
			return c.listPairsExamples()
		}
		file, text, err := readPairsModel(arg)
		if err != nil {
			return err
		}
		if *source {
			_, err := c.out.Write(text)
			return err
		}
		if err := c.readPairsFlags(&options); err != nil {
			return err
		}
		if err := c.output.prepare(); err != nil {
			return err
		}
		r, err := pairs.Check(ctx, file, text, options)
		if err != nil {
			return err
		}
		return c.finish(ctx, arg, r, func() { c.out.printPairsReport(r) })
	}
}

func (c *proveCommand) readPairsFlags(o *pairs.Options) error {
	settings, err := load.Settings(c.model.options...)
	if err != nil {
		return err
	}
	if c.Flags().Changed("instances") && o.Instances == 0 {
		return usageErrorf(c.Command, "--instances must be at least 2")
	}
	for _, given := range c.model.options {
		switch given.Name {
		case "threads":
			o.Threads = settings.Threads
		case "values":
			o.Values = settings.Values
		case "max-states", "max-memory", "timeout":
		default:
			return usageErrorf(c.Command, "--%s does not apply to a .subops specification, whose bounds are --threads, --instances and --values", given.Name)
		}
	}
	o.Limits = settings.Limits
	o.Limits.Progress = c.out.Progress
	return nil
}

func readPairsModel(arg string) (file string, text []byte, err error) {
	if strings.EqualFold(filepath.Ext(arg), pairs.Extension) {
		text, err = os.ReadFile(arg)
		return arg, text, err
	}
	name, all := strings.TrimPrefix(arg, pairsExamples), subops.All()
	if i := slices.IndexFunc(all, func(e subops.Example) bool { return e.Name == name }); i >= 0 {
		return name + pairs.Extension, all[i].Source(), nil
	}
	var names []string
	for _, e := range all {
		names = append(names, e.Name)
	}
	hint := "'linrefine prove pairs/' lists them"
	if near := spell.Nearest(name, names); len(near) > 0 {
		hint = "did you mean " + pairsExamples + strings.Join(near, " or "+pairsExamples) + "?"
	}
	return "", nil, fmt.Errorf("there is no file or built-in specification named %q\n%s", arg, hint)
}

func (c *proveCommand) listPairsExamples() error {
	for _, e := range subops.All() {
		if !c.output.json {
			c.out.Paragraph(padRight(pairsExamples+e.Name, 28), e.Title)
		} else if err := c.out.JSON(map[string]string{"name": pairsExamples + e.Name, "title": e.Title}); err != nil {
			return err
		}
	}
	return nil
}
