package refine

import (
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/traces"
)

// Witness replays a path of the graph, validates it as a failure of the kind,
// and describes it beside the specification. It also returns the run. The
// Summary is left to the caller for the kinds that are not of trace refinement.
func (c *Checker) Witness(kind verdict.Kind, path lts.Path) (*verdict.Witness, *lts.Run, error) {
	run, err := c.Graph.Stepper.Replay(path)
	if err != nil {
		return nil, nil, err
	}
	trim(run, kind)
	if shown, err := traces.Shows(c.judge, run, kind); err != nil {
		return nil, nil, err
	} else if !shown {
		return nil, nil, &system.Fault{What: fmt.Sprintf("a witness of kind %s does not validate against the "+
			"definitions; --no-reduce may avoid this", kind)}
	}
	d := describer{Checker: c, run: run, w: verdict.NewWitness(kind, c.Model, run)}
	if err := d.describe(); err != nil {
		return nil, nil, err
	}
	return d.w, run, nil
}

// trim drops the steps that a merged move takes after the failure.
func trim(run *system.Run, kind verdict.Kind) {
	for n := len(run.Steps); n > 0; n-- {
		events := run.Steps[n-1].Events
		if kind == verdict.KindTrace && events.Has(system.Observed) ||
			kind == verdict.KindOverlap && events.Has(system.Observed|system.Panicked) ||
			kind == verdict.KindStuck && !events.Has(system.Panicked) {
			run.Steps = run.Steps[:n]
			return
		}
	}
}

// A describer fills in what a witness says of the specification.
type describer struct {
	*Checker
	run *system.Run
	w   *verdict.Witness
	// states is S(t) for the longest prefix of the trace that the specification has.
	states traces.States
}

func (d *describer) describe() error {
	if m := d.Model; m.Machines != nil {
		d.w.Scenario = ""
		for i, o := range d.w.Trace {
			if m.Impl == nil {
				value := m.Machines.Value(d.run.Steps[o.Step].Label)
				d.w.Trace[i] = verdict.Observation{Value: value, Thread: o.Thread, Step: o.Step}
			}
		}
	}
	for _, fill := range []func() error{d.followSpec, d.listAllowed, d.linearize, d.summarise} {
		if err := fill(); err != nil {
			return err
		}
	}
	return nil
}

// mostStates is how many states of the specification a witness shows at one point.
const mostStates = 8

func (d *describer) describeStates() []string {
	texts := d.judge.Describe(d.states)
	if len(texts) > mostStates {
		texts = append(texts[:mostStates-1], fmt.Sprintf("and %d more", len(texts)-mostStates+1))
	}
	return texts
}

// followSpec says which states the specification can be in at each step.
func (d *describer) followSpec() (err error) {
	if d.states, _, err = d.judge.Initial(); err != nil {
		return err
	}
	possible := d.describeStates()
	d.w.SpecStates = [][]string{possible}
	for i, step := range d.run.Steps {
		if step.Events.Has(system.Observed) {
			after, err := d.judge.After(d.states, traces.Observe(d.Model, step.Label), true)
			if len(after) == 0 {
				return err
			}
			d.states = after
			possible = d.describeStates()
			d.w.SpecStates = append(d.w.SpecStates, possible)
		}
		d.w.Steps[i].Possible = possible
	}
	return nil
}

// threads returns the client's threads at the end of the run.
func (d *describer) threads() []system.Thread {
	threads := make([]system.Thread, d.Model.Observable().Threads())
	for _, step := range d.run.Steps {
		switch {
		case int(step.Thread) >= len(threads):
		case step.Events.Has(system.Returned):
			threads[step.Thread] = system.Thread{}
		case step.Events.Has(system.Called | system.Observed):
			threads[step.Thread] = system.Thread{
				Pending: true, Observed: step.Events.Has(system.Observed), Call: step.Call, Output: step.Output,
			}
		}
	}
	return threads
}

// listAllowed says what the specification would have done with the calls that go wrong.
func (d *describer) listAllowed() error {
	var calls []system.Label
	switch kind := d.w.Kind; {
	case kind == verdict.KindInfinite || kind == verdict.KindStuck:
	case kind == verdict.KindTrace || kind == verdict.KindOverlap:
		if len(d.w.SpecStates) == len(d.w.Trace) { // the specification lacks just the last observation
			calls = append(calls, d.run.Steps[d.w.Trace[len(d.w.Trace)-1].Step].Label)
		}
	case d.Model.Machines != nil:
		calls = append(calls, system.Label{})
	default:
		for i, t := range d.threads() {
			if t.Pending && !t.Observed && slices.Contains(d.blamed(), i) {
				calls = append(calls, system.Label{Thread: uint8(i), Call: t.Call})
			}
		}
	}
	for _, call := range calls {
		offers, err := d.judge.Offers(d.states, call.Call, int(call.Thread))
		if err != nil {
			return err
		}
		d.w.Allowed = append(d.w.Allowed, offers...)
	}
	slices.Sort(d.w.Allowed)
	d.w.Allowed = slices.Compact(d.w.Allowed)
	return nil
}

// blamed returns the threads that panic, spin or are blocked.
func (d *describer) blamed() []int {
	switch d.w.Kind {
	case verdict.KindAbort:
		return []int{d.w.Steps[len(d.w.Steps)-1].Thread}
	case verdict.KindLivelock:
		// The specification may block the spinning calls too. The fault is then that it would let another go on.
		spinning, threads := prose.Spinning(d.w), d.threads()
		for _, i := range spinning {
			if i >= len(threads) || threads[i].Observed {
				continue
			}
			if offers, _ := d.judge.Offers(d.states, threads[i].Call, i); len(offers) > 0 {
				return spinning
			}
		}
	}
	return prose.Waiting(d.w)
}

func (d *describer) linearize() error {
	if d.Model.Spec == nil {
		return nil
	}
	// A linearization that gives the observed calls their outputs says more than one that drops them.
	h := histories.Of(d.run)
	completed := slices.Clone(h)
	for i, t := range d.threads() {
		if t.Observed {
			completed = append(completed, histories.Resp(i, t.Call, t.Output))
		}
	}
	l, err := histories.Linearize(d.Model, completed)
	if l == nil && err == nil {
		l, err = histories.Linearize(d.Model, h)
	}
	if l == nil {
		return err
	}
	d.w.Linearization = l.Describe(d.Model)
	return nil
}
