package refine

// This file says in a sentence what goes wrong in a witness.

import (
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/traces"
)

func (d *describer) summarise() error {
	w := d.w
	switch {
	case w.Kind == verdict.KindInfinite:
		stem, cycle := prose.Split(w)
		w.Summary = fmt.Sprintf("%s, the implementation goes on to repeat %s for ever, "+
			"which the specification can do only finitely often.",
			prose.After(stem), prose.Trace(cycle))
	case d.Model.Machines != nil:
		d.summariseMachine()
	case w.Kind == verdict.KindTrace:
		d.summariseTrace()
	case w.Kind == verdict.KindAbort:
		d.summariseAbort()
	case w.Kind == verdict.KindDeadlock:
		waiting := prose.Waiting(w)
		w.Summary = fmt.Sprintf("%s, %s %s blocked, %s.",
			prose.After(w.Trace), prose.Actors(w, waiting), prose.Verb(len(waiting), "is", "are"), d.contrast())
	case w.Kind == verdict.KindLivelock:
		return d.summariseLivelock()
	}
	return nil
}

func (d *describer) summariseMachine() {
	w := d.w
	instead := "can only stop or stutter there"
	if len(w.Allowed) > 0 {
		instead = "can go on to " + prose.List(w.Allowed, "or")
	}
	switch last := len(w.Trace) - 1; w.Kind {
	case verdict.KindTrace:
		if len(w.Allowed) > 0 {
			instead = "can only go to " + prose.List(w.Allowed, "or")
		}
		w.Summary = fmt.Sprintf("%s, the implementation goes to %s, but the specification %s.",
			prose.After(w.Trace[:last]), d.Model.Machines.Value(d.run.Steps[w.Trace[last].Step].Label), instead)
	case verdict.KindAbort:
		w.Summary = prose.After(w.Trace) + ", the implementation aborts, and the specification cannot have aborted."
	case verdict.KindDeadlock:
		w.Summary = prose.After(w.Trace) + ", the implementation has no step, but the specification cannot stop there."
	case verdict.KindLivelock:
		w.Summary = prose.After(w.Trace) + ", the implementation stutters for ever, " +
			"which the specification cannot do there."
	}
}

func (d *describer) summariseTrace() {
	w := d.w
	last := w.Trace[len(w.Trace)-1]
	instead := "in the specification that call cannot return there"
	if len(w.Allowed) > 0 {
		instead = "the specification allows only " + prose.List(w.Allowed, "or")
	}
	w.Summary = fmt.Sprintf("%s, %s shows %s, but %s.",
		prose.After(w.Trace[:len(w.Trace)-1]), w.Threads[last.Thread], last, instead)
}

func (d *describer) summariseAbort() {
	w := d.w
	thread, threads := w.Steps[len(w.Steps)-1].Thread, d.threads()
	why := ", though the specification does not abort there"
	switch {
	case d.Model.SelfSpec:
		why = ""
	case thread < len(threads) && threads[thread].Observed:
		why = ", having been observed already"
	}
	w.Summary = fmt.Sprintf("%s, %s panics%s.", prose.After(w.Trace), prose.Actor(w, thread), why)
}

// contrast says what the specification does where the implementation gets no further.
func (d *describer) contrast() string {
	switch {
	case len(d.w.Allowed) > 0:
		return "where the specification would go on with " + prose.List(d.w.Allowed, "or")
	case len(prose.Waiting(d.w)) == 0:
		return "though no call is pending"
	case slices.ContainsFunc(d.threads(), func(t system.Thread) bool { return t.Observed }):
		return "where the specification has finished the observed call and would take another"
	case d.w.Kind == verdict.KindDeadlock:
		return "where the specification does not block"
	}
	return "where the specification blocks"
}

func (d *describer) summariseLivelock() error {
	w := d.w
	spinning := prose.Spinning(w)
	w.Summary = fmt.Sprintf("%s, %s %s for ever with nothing more observed, %s.",
		prose.After(w.Trace), prose.Actors(w, spinning), prose.Verb(len(spinning), "runs", "run"), d.contrast())
	if starved := prose.Starved(w); len(starved) > 0 && !d.Model.Settings.Fair {
		w.Notes = append(w.Notes, fmt.Sprintf("%s could go on but %s never scheduled; --fair leaves out such runs.",
			prose.Actors(w, starved), prose.Verb(len(starved), "is", "are")))
	}
	ruling, err := d.judge.Deadlock(d.states, d.threads())
	if err == nil && ruling == traces.Matched {
		w.Notes = append(w.Notes,
			"The specification blocks where the implementation spins, and spinning is a livelock even under --fair. "+
				"To make them agree, wait with model.Await in the implementation, or loop in the specification.")
	}
	return err
}
