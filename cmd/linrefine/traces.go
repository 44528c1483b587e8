package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/counterexamples"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/traces"
)

func newTracesCommand(out *console) *cobra.Command {
	c := newSetCommand(out, "trace", "traces", traces.Unfold, &cobra.Command{
		Use:   "traces MODEL",
		Short: "List or count the traces of either side",
		Long: `A trace is the sequence of observations of a run, with its stuttering steps
removed. Traces are listed shortest first:

  ⟨a, b⟩         ends: no call is pending, or the pending calls deadlock
  ⟨a, ⊥⟩         aborts; the specification then allows everything
  ⟨a⟩ ⟨τ⟩^ω      stutters for ever
  ⟨a⟩ ⟨b, c⟩^ω   is infinite, and repeats b, c

With --minus the list is of what the implementation has and the specification
does not allow, and the exit status is 1 if there is anything. With --out the
set is also drawn, as an automaton.`,
		Example: `  linrefine traces example4 --of spec --ops 1
  linrefine traces example4 --minus
  linrefine traces example5 --depth 3 --out pictures`,
	})
	c.Flags().BoolVar(&c.query.Raw, "raw", false, "list behaviours, before their stuttering is removed")
	c.output = addOutputFlags(c.Command, out)
	c.draw = func(ctx context.Context, name string, m *system.Model) ([]string, error) {
		automaton, err := traces.NewAutomaton(ctx, m, c.query)
		if err != nil {
			return nil, err
		}
		if bounds := verdict.NewReport(m).Bounds; bounds != nil {
			automaton.Name += " (" + bounds.String() + ")"
		}
		dir, formats := c.output.dir, c.output.formats
		files, err := counterexamples.WriteAutomaton(dir, name+"-"+c.query.Of(), automaton, formats)
		if err != nil || !slices.Contains(formats, counterexamples.Aut) {
			return files, err
		}
		graphs, err := counterexamples.WriteStateGraphs(ctx, dir, name, m)
		return append(files, graphs...), err
	}
	return c.Command
}
