package lin

// This file validates the runs that the search finds, and says what they show.

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/search"
	"github.com/linrefine/linrefine/model/verdict"
)

func witness(p *search.Problem, finding search.Findings, shown search.Witness) (*verdict.Witness, error) {
	m, run := p.Model, shown.Run
	h := histories.Of(run)
	kind := verdict.KindHistory
	switch {
	case finding == search.Race:
		kind = verdict.KindRace
	case finding == search.Hang:
		kind = verdict.KindHang
	case finding == search.Leak:
		kind = verdict.KindLeak
	case run.Steps[len(run.Steps)-1].Events.Has(system.Panicked):
		kind = verdict.KindAbort
	}
	if err := validate(m, kind, h); err != nil {
		return nil, err
	}
	w := verdict.NewWitness(kind, m, run)
	// Linearizability observes nothing, so the run has no trace to show.
	w.Trace = w.Trace[:0]
	before, set := p.Start, p.Start
	for i, step := range run.Steps {
		var err error
		before = set
		if set, err = p.Table.After(set, step.Label, 0); err != nil {
			return nil, err
		}
		if w.Steps[i].Possible, err = p.Table.States(set); err != nil {
			return nil, err
		}
		w.Steps[i].Observed = false
	}
	switch last := len(w.Steps) - 1; kind {
	case verdict.KindHistory:
		if err := blame(p, w, before, run.Steps[last].Label); err != nil {
			return nil, err
		}
		h = h[:len(h)-1]
	case verdict.KindAbort:
		w.Summary = fmt.Sprintf("%s ends the run with a %s.", caller(w, w.Steps[last].Thread), w.Steps[last].Action)
		if m.Machines != nil { // no thread takes that step
			w.Summary = fmt.Sprintf("The run ends with an %s.", w.Steps[last].Action)
		}
	case verdict.KindRace:
		describeRace(w)
	case verdict.KindHang:
		describeHang(m, w, shown)
	case verdict.KindLeak:
		describeLeak(w, shown.Leaked)
	}
	return w, addLinearization(m, w, h)
}

// validate holds a witness's history to the literal definitions.
func validate(m *system.Model, kind verdict.Kind, h histories.History) error {
	excuse := histories.Excuse
	if kind == verdict.KindHistory {
		excuse = histories.Linearize
	}
	if l, err := excuse(m, h); err != nil {
		return err
	} else if l != nil {
		return &system.Fault{What: fmt.Sprintf("the specification allows the history of a witness of kind %s", kind)}
	}
	return nil
}

// line names a line, with its file if the witness has several.
func line(w *verdict.Witness, at system.Position) string {
	if len(w.Sources) > 1 {
		return fmt.Sprintf("%s:%d", filepath.Base(at.File), at.Line)
	}
	return fmt.Sprint("line ", at.Line)
}

// caller names a thread by its latest call, such as "T0's Pop()".
func caller(w *verdict.Witness, thread int) string {
	for _, e := range slices.Backward(w.History) {
		if e.Thread == thread {
			return fmt.Sprintf("%s's %s", w.Threads[thread], e.Call)
		}
	}
	return "the goroutine " + w.Threads[thread]
}

// blame says which return nothing explains, and what could have been returned.
func blame(p *search.Problem, w *verdict.Witness, before possible.Set, ret system.Label) (err error) {
	if ret.Events.Has(system.Called) { // a machine's step can be a whole call
		call := system.Label{Thread: ret.Thread, Call: ret.Call, Events: system.Called}
		if before, err = p.Table.After(before, call, 0); err != nil {
			return err
		}
	}
	if w.Allowed, err = p.Table.Outputs(before, int(ret.Thread)); err != nil {
		return err
	}
	w.Culprit = new(len(w.History) - 1)
	returns := "returns"
	if output := p.Model.Alphabet.Output(ret.Output); len(output) > 0 {
		returns += " " + output.String()
	}
	allowed := "the specification would not let it return at all"
	if len(w.Allowed) > 0 {
		allowed = "it could only return " + strings.Join(w.Allowed, " or ")
	}
	w.Summary = fmt.Sprintf("%s %s, but in every order of the calls that respects real time %s.",
		caller(w, int(ret.Thread)), returns, allowed)
	return nil
}

// describeHang lists every pending call as unable to go on, whether it is blocked or spins.
func describeHang(m *system.Model, w *verdict.Witness, shown search.Witness) {
	var stuck []string
	for _, t := range shown.End().Threads {
		if t.Thread >= m.Impl.Threads() {
			continue
		}
		verb := "is blocked"
		if !t.Blocked {
			verb = "spins"
			w.Block(m, t)
		}
		stuck = append(stuck, fmt.Sprintf("%s %s at %s", caller(w, t.Thread), verb, line(w, t.Position)))
	}
	why := "Without a new call nothing can return, though the specification would not leave every call waiting here."
	if shown.Endless {
		why = "Nothing can return, and no further call would end the wait."
	}
	w.Summary = strings.Join(stuck, ", and ") + ". " + why
}

// describeLeak names the leaked goroutines, and lists no other thread as blocked.
func describeLeak(w *verdict.Witness, leaked uint64) {
	w.Blocked = slices.DeleteFunc(w.Blocked, func(b verdict.Blocked) bool { return leaked>>b.Thread&1 == 0 })
	var stuck []string
	for _, b := range w.Blocked {
		stuck = append(stuck, fmt.Sprintf("%s is blocked at %s", w.Threads[b.Thread], line(w, b.Position)))
	}
	w.Summary = "The goroutine " + strings.Join(stuck, ", and ") +
		", for ever: no thread that can run, and no later call, can reach what it waits for."
}

// describeRace names the two accesses.
func describeRace(w *verdict.Witness) {
	access := func(step verdict.Step) string {
		return fmt.Sprintf("%s (%s, %s)", w.Threads[step.Thread], step.Action, line(w, step.Position))
	}
	first, second := w.Racing[0], w.Racing[1]
	how := "can happen in either order with nothing between them, and one is not atomic."
	if second > first+1 {
		how = "conflict, and none of the steps between them makes the first happen before the second."
	}
	w.Summary = fmt.Sprintf("%s and %s %s Go gives such code no sequential consistency.",
		access(w.Steps[first]), access(w.Steps[second]), how)
}

func addLinearization(m *system.Model, w *verdict.Witness, h histories.History) error {
	l, err := histories.Linearize(m, h)
	if l == nil || l.Abort != nil {
		return err
	}
	w.Linearization = l.Describe(m)
	return nil
}
