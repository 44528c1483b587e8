package consistency

// This file puts a failure into words.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

func describePanic(m *system.Model, w *verdict.Witness) string {
	if m.Machines != nil {
		return "The implementation aborts, which ends the run."
	}
	last := w.Steps[len(w.Steps)-1]
	return fmt.Sprintf("%s ends the run with a %s.", prose.Actor(w, last.Thread), last.Action)
}

// describe lists the calls as the condition groups them.
func (c Condition) describe(m *system.Model, w *verdict.Witness, h histories.History) string {
	ops := h.Operations()
	text := func(op histories.Operation) string {
		if op.Pending() {
			return m.Alphabet.Call(op.Call).String() + " (pending)"
		}
		return verdict.Observation{Call: m.Alphabet.Call(op.Call), Output: m.Alphabet.Output(op.Output)}.String()
	}
	var groups [][]string
	if c == Quiescent {
		for _, op := range ops {
			if quiescent(h[:op.Invoked]) {
				groups = append(groups, nil)
			}
			groups[len(groups)-1] = append(groups[len(groups)-1], text(op))
		}
		parts := make([]string, len(groups))
		for i, group := range groups {
			parts[i] = "{" + strings.Join(group, ", ") + "}"
		}
		return fmt.Sprintf("Moments with no pending call divide the history into %s. "+
			"The specification cannot give these results, however each group is ordered.", strings.Join(parts, " then "))
	}
	groups = make([][]string, len(w.Threads))
	for _, op := range ops {
		groups[op.Thread] = append(groups[op.Thread], text(op))
	}
	var parts []string
	for thread, group := range groups {
		if len(group) > 0 {
			parts = append(parts, w.Threads[thread]+" sees ⟨"+strings.Join(group, ", ")+"⟩")
		}
	}
	kept := "each thread's own order"
	if slices.ContainsFunc(ops, func(op histories.Operation) bool { return isMain(m, op.Thread) }) {
		kept += ", with setup calls first and final calls last"
	}
	return fmt.Sprintf("%s. The specification cannot give these results in any order that keeps %s.",
		strings.Join(parts, "; "), kept)
}
