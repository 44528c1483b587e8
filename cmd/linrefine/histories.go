package main

import (
	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/histories"
)

func newHistoriesCommand(out *console) *cobra.Command {
	c := newSetCommand(out, "history", "histories", histories.Unfold, &cobra.Command{
		Use:   "histories MODEL",
		Short: "List or count the histories of either side",
		Long: `A history is the sequence of calls and returns of a finite run, such as

  ⟨inv((T0, Push), 1), resp((T0, Push), ⊥)⟩

where ⊥ is no value. A last element ⊥ is a panic. The specification's histories
are sequential. Histories are listed shortest first.

With --minus the list is of the histories that are not linearizable, each up to
the first event that makes it so, and the exit status is 1 if there are any.`,
		Example: `  linrefine histories example4 --ops 1 --limit 20
  linrefine histories treiber --count
  linrefine histories seqlock-broken --minus --limit 3`,
	})
	c.output = addJSONFlag(c.Command, out)
	return c.Command
}
