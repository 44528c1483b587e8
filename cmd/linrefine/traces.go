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
	output := addOutputFlags(c.Command, out)
	c.json, c.prepare = &output.json, output.prepare
	c.draw = func(ctx context.Context, name string, m *system.Model) error {
		if output.dir == "" {
			return nil
		}
		automaton, err := traces.NewAutomaton(ctx, m, c.query)
		if err != nil {
			return err
		}
		if bounds := verdict.NewReport(m).Bounds; bounds != nil {
			automaton.Name += " (" + bounds.String() + ")"
		}
		files, err := counterexamples.WriteAutomaton(output.dir, name+"-"+c.query.Of(), automaton, output.formats)
		if err == nil && slices.Contains(output.formats, counterexamples.Aut) {
			var graphs []string
			graphs, err = counterexamples.WriteStateGraphs(ctx, output.dir, name, m)
			files = append(files, graphs...)
		}
		output.announce(files)
		return err
	}
	return c.Command
}
