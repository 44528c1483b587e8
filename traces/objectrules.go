package traces

// This file holds the rules for a specification whose steps are calls.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
)

type objectRules struct {
	model *system.Model
	// domain is every call that the client can make.
	domain []threadCall
	// abortsSomewhere is set under system.AbortInitial if the client can make the specification abort.
	abortsSomewhere bool
}

type threadCall struct {
	call   system.CallID
	thread int
}

func newObjectRules(m *system.Model, meter *system.Meter) (*objectRules, error) {
	r := &objectRules{model: m}
	threads := 1
	if m.Spec.UsesThread() {
		threads = m.Settings.Threads
	}
	for thread := range threads {
		for _, call := range m.Domain {
			r.domain = append(r.domain, threadCall{call, thread})
		}
	}
	var err error
	if m.Settings.Abort == system.AbortInitial && !m.SelfSpec {
		r.abortsSomewhere, err = canAbort(m, meter)
	}
	return r, err
}

func canAbort(m *system.Model, meter *system.Meter) (bool, error) {
	spec, err := explore.NewSequential(m, false)
	if err != nil {
		return false, err
	}
	for s := 0; s < spec.Len(); s++ {
		if err := meter.Check("looking for an abort", int64(spec.Len())); err != nil {
			return false, err
		}
		calls, err := spec.Calls(uint32(s))
		if err != nil {
			return false, err
		}
		if slices.ContainsFunc(calls, func(c explore.SequentialCall) bool { return c.Aborts }) {
			return true, nil
		}
	}
	return false, nil
}

// waiting returns the pending calls that have not been observed.
func waiting(threads []system.Thread) []threadCall {
	var calls []threadCall
	for i, t := range threads {
		if t.Pending && !t.Observed {
			calls = append(calls, threadCall{t.Call, i})
		}
	}
	return calls
}

// judged returns the calls that the specification must answer for when the
// threads stop. For it an observed call is over, so a thread that is stuck in
// one withholds every call that it might have made next.
func (r *objectRules) judged(threads []system.Thread) []threadCall {
	if slices.ContainsFunc(threads, func(t system.Thread) bool { return t.Pending && t.Observed }) {
		return append(waiting(threads), r.domain...)
	}
	return waiting(threads)
}

// anyEffect reports whether the effect of one of the calls in s passes a test.
func (r *objectRules) anyEffect(s system.SpecState, calls []threadCall, test func(*system.Effect) bool) (bool, error) {
	return some(calls, func(c threadCall) (bool, error) {
		effect, err := r.model.Spec.Apply(s, c.call, c.thread)
		return err == nil && test(effect), err
	})
}

func (r *objectRules) excusing(e *system.Effect) bool { return e.Aborts && !r.model.SelfSpec }

func (r *objectRules) initial() (States, error) {
	states, err := r.model.Spec.Initial()
	return setOf(slices.Clone(states)), err
}

func (r *objectRules) successors(s system.SpecState, o Observation) ([]system.Result, error) {
	effect, err := r.model.Spec.Apply(s, o.Call, o.Thread)
	if err != nil {
		return nil, err
	}
	differs := func(r system.Result) bool { return r.Output != o.Output }
	return slices.DeleteFunc(slices.Clone(effect.Results), differs), nil
}

func (r *objectRules) allowsAll(s system.SpecState) (bool, error) {
	if r.model.Settings.Abort == system.AbortPrefix {
		return r.anyEffect(s, r.domain, r.excusing)
	}
	return r.abortsSomewhere, nil
}

func (r *objectRules) aborts(s system.SpecState, call system.CallID, thread int) (bool, error) {
	return r.anyEffect(s, []threadCall{{call, thread}}, r.excusing)
}

func (r *objectRules) waits(s system.SpecState, threads []system.Thread) (bool, error) {
	accepts, err := r.anyEffect(s, r.judged(threads), func(e *system.Effect) bool { return !e.Refused })
	return !accepts, err
}

func (r *objectRules) loops(s system.SpecState, threads []system.Thread) (bool, error) {
	return r.anyEffect(s, r.judged(threads), func(e *system.Effect) bool { return e.Diverges })
}

func (r *objectRules) offers(s system.SpecState, call system.CallID, thread int) ([]Observation, error) {
	effect, err := r.model.Spec.Apply(s, call, thread)
	if err != nil {
		return nil, err
	}
	var offers []Observation
	for _, result := range effect.Results {
		offers = append(offers, Observation{Call: call, Output: result.Output, Thread: visibleThread(r.model, thread)})
	}
	return offers, nil
}

func (r *objectRules) describe(s system.SpecState) string { return r.model.Spec.Describe(s) }
