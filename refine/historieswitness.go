package refine

// This file validates a run whose history the abstract program lacks.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

func (in *inclusion) witness(run *system.Run) (*verdict.Witness, error) {
	var history []historyEvent
	for _, step := range run.Steps {
		history = append(history, in.events(in.concrete, step.Label)...)
	}
	last := history[len(history)-1]
	next, possible, err := in.continuations(history[:len(history)-1])
	if err != nil {
		return nil, err
	}
	if !possible || slices.Contains(next, last) {
		const what = "a witness against the inclusion of histories does not first fail at its last event"
		return nil, &system.Fault{What: what}
	}
	kind := verdict.KindHistory
	if last.kind == system.Panicked {
		kind = verdict.KindAbort
	}
	w := verdict.NewWitness(kind, in.concrete, run)
	w.Trace = w.Trace[:0]
	for i := range w.Steps {
		w.Steps[i].Observed = false
	}
	end := w.Steps[len(w.Steps)-1]
	if kind == verdict.KindAbort {
		w.Summary = fmt.Sprintf("%s ends the run with a %s, which it cannot do in %s after the same calls and returns.",
			w.Threads[end.Thread], end.Action, in.abstract.ImplName)
		return w, nil
	}
	for _, e := range next {
		if e.kind == system.Returned && e.thread == last.thread {
			w.Allowed = append(w.Allowed, in.abstract.Alphabet.Output(system.OutputID(e.value)).String())
		}
	}
	slices.Sort(w.Allowed)
	w.Allowed, w.Culprit = slices.Compact(w.Allowed), new(len(w.History)-1)
	instead := "it cannot return"
	if len(w.Allowed) > 0 {
		instead = "it can only return " + strings.Join(w.Allowed, " or ")
	}
	culprit := w.History[*w.Culprit]
	w.Summary = fmt.Sprintf("%s's %s returns %s in %s, but in %s, after the same calls and returns, %s.",
		w.Threads[end.Thread], culprit.Call, culprit.Output, in.concrete.ImplName, in.abstract.ImplName, instead)
	return w, nil
}

// continuations tries every run of the abstract program that has the history,
// and returns the events that can come next. On purpose, it shares no state with the search.
func (in *inclusion) continuations(history []historyEvent) (next []historyEvent, possible bool, err error) {
	stepper, err := in.abstract.Impl.Stepper(system.StepOptions{NoMarks: true})
	if err != nil {
		return nil, false, err
	}
	initial, err := stepper.Initial()
	type place struct {
		state   string
		matched int
	}
	var work []place
	seen := map[place]bool{}
	visit := func(state []byte, matched int) {
		if p := (place{string(state), matched}); !seen[p] {
			seen[p], work = true, append(work, p)
		}
	}
	for _, state := range initial {
		visit(state, 0)
	}
	var out system.Expansion
	for ; len(work) > 0 && err == nil; work = work[1:] {
		p := work[0]
		err = stepper.Expand([]byte(p.state), &out)
		possible = possible || p.matched == len(history)
		for _, move := range out.Moves {
			switch events := in.events(in.abstract, move.Label); {
			case len(events) == 0:
				visit(move.Next, p.matched)
			case p.matched == len(history):
				next = append(next, events[0])
			case events[0] == history[p.matched]:
				visit(move.Next, p.matched+1)
			}
		}
	}
	return next, possible, err
}
