package traces

import (
	"slices"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
)

// States is a set of specification states, in increasing order: S(t), those
// that the specification can be in after a trace t.
type States []lts.SpecState

func setOf(states []system.SpecState) States {
	slices.Sort(states)
	return slices.Compact(states)
}

// A Ruling is what a specification makes of something that a run does.
type Ruling uint8

// The rulings.
const (
	Matched  Ruling = iota // the specification can do the same
	Aborted                // the specification aborts, which allows this and all that follows
	BadTrace               // it cannot make the observation
	BadAbort               // it does not abort, and the run panics
	BadStop                // it neither waits nor loops as the run does
)

// A Judge applies a model's specification to the runs of its implementation,
// under the model's reading of aborts.
type Judge struct {
	model *system.Model
	rules rules
}

// rules is what differs between objects and explicit machines.
type rules interface {
	initial() (States, error)
	// successors lists where an observation can lead from a state.
	successors(s system.SpecState, o Observation) ([]system.Result, error)
	// allowsAll reports whether the specification has every extension of a trace that may lead to s.
	allowsAll(s system.SpecState) (bool, error)
	// aborts reports whether a call aborts in s, so as to excuse it.
	aborts(s system.SpecState, call system.CallID, thread int) (bool, error)
	// waits and loops report whether s can stop, or stutter for ever, as the threads do.
	waits(s system.SpecState, threads []system.Thread) (bool, error)
	loops(s system.SpecState, threads []system.Thread) (bool, error)
	// offers lists the observations that a call can give in s.
	offers(s system.SpecState, call system.CallID, thread int) ([]Observation, error)
	describe(s system.SpecState) string
}

// NewJudge returns the judge of a model. The meter limits the search for an
// abort that lts.AbortInitial needs.
func NewJudge(m *lts.Model, meter *lts.Meter) (*Judge, error) {
	if m.Machines != nil {
		return &Judge{m, newMachineRules(m)}, nil
	}
	rules, err := newObjectRules(m, meter)
	return &Judge{m, rules}, err
}

// Initial returns S(⟨⟩), and rules Matched or Aborted.
func (j *Judge) Initial() (States, Ruling, error) {
	states, err := j.rules.initial()
	if err != nil {
		return nil, 0, err
	}
	return j.closeUnderAborts(states)
}

// closeUnderAborts is the paper's closure of an aborting behaviour under all extensions.
func (j *Judge) closeUnderAborts(states States) (States, Ruling, error) {
	if all, err := some(states, j.rules.allowsAll); all || err != nil {
		return nil, Aborted, err
	}
	return states, Matched, nil
}

// After returns where an observation leads from a set of states, with or
// without the steps that may be taken only finitely often.
func (j *Judge) After(states States, o Observation, finitely bool) (States, error) {
	var after []system.SpecState
	for _, s := range states {
		results, err := j.rules.successors(s, o)
		if err != nil {
			return nil, err
		}
		for _, r := range results {
			if finitely || !r.Finitely {
				after = append(after, r.Next)
			}
		}
	}
	return setOf(after), nil
}

// Follow rules on a move, given S(t) and the threads before it. If the move is
// Matched it also returns S(t) after it.
func (j *Judge) Follow(states States, threads []lts.Thread, move lts.Label) (States, Ruling, error) {
	if move.Events.Has(system.Observed) {
		if aborts, err := j.aborts(states, move.Call, int(move.Thread)); aborts || err != nil {
			return nil, Aborted, err
		}
		after, err := j.After(states, Observe(j.model, move), true)
		if len(after) == 0 {
			return nil, BadTrace, err
		}
		var ruling Ruling
		states, ruling, err = j.closeUnderAborts(after)
		if ruling != Matched {
			return nil, ruling, err
		}
	}
	if move.Events.Has(system.Doomed | system.Panicked) {
		if excused, err := j.excusesPanic(states, threads, move); excused || err != nil {
			return nil, Aborted, err
		}
	}
	if move.Events.Has(system.Panicked) {
		return nil, BadAbort, nil
	}
	return states, Matched, nil
}

func (j *Judge) excusesPanic(states States, threads []system.Thread, move system.Label) (bool, error) {
	switch {
	case int(move.Thread) >= len(threads): // a goroutine works for whichever calls are waiting
		return j.waitingAborts(states, threads)
	case unobserved(threads, move):
		return j.aborts(states, move.Call, int(move.Thread))
	}
	return false, nil
}

// Deadlock rules on a run that is Blocked: Matched, Aborted or BadStop.
func (j *Judge) Deadlock(states States, threads []lts.Thread) (Ruling, error) {
	return j.stop(states, threads, j.rules.waits)
}

// Livelock rules on a run that goes on for ever with no further observation.
func (j *Judge) Livelock(states States, threads []lts.Thread) (Ruling, error) {
	return j.stop(states, threads, j.rules.loops)
}

// stop rules on a run that shows nothing more. matches says whether a state of the specification can do the same.
func (j *Judge) stop(
	states States, threads []system.Thread, matches func(system.SpecState, []system.Thread) (bool, error),
) (Ruling, error) {
	matched, err := some(states, func(s system.SpecState) (bool, error) { return matches(s, threads) })
	if matched || err != nil {
		return Matched, err
	}
	if aborts, err := j.waitingAborts(states, threads); aborts || err != nil {
		return Aborted, err
	}
	return BadStop, nil
}

func (j *Judge) aborts(states States, call system.CallID, thread int) (bool, error) {
	return some(states, func(s system.SpecState) (bool, error) { return j.rules.aborts(s, call, thread) })
}

func (j *Judge) waitingAborts(states States, threads []system.Thread) (bool, error) {
	return some(waiting(threads), func(c threadCall) (bool, error) { return j.aborts(states, c.call, c.thread) })
}

// Has reports whether the specification has an infinite trace: it can follow
// the trace for ever, and from some point on needs no step that may be taken
// only finitely often. Aborts play no part.
func (j *Judge) Has(trace Lasso[Observation]) (bool, error) {
	type place struct {
		state system.SpecState
		index int
	}
	initial, err := j.rules.initial()
	if err != nil {
		return false, err
	}
	var places []place
	free := map[place][]place{} // the steps that may be taken infinitely often
	reach := func(p place) {
		if _, seen := free[p]; !seen {
			free[p], places = nil, append(places, p)
		}
	}
	for _, s := range initial {
		reach(place{s, 0})
	}
	for i := 0; i < len(places); i++ {
		if len(places) > maxPlaces {
			const reason = "the specification passes through too many states along an infinite trace"
			return false, &system.LimitError{Reason: reason}
		}
		p := places[i]
		results, err := j.rules.successors(p.state, trace.At(p.index))
		if err != nil {
			return false, err
		}
		for _, r := range results {
			next := place{r.Next, trace.Next(p.index)}
			reach(next)
			if !r.Finitely {
				free[p] = append(free[p], next)
			}
		}
	}
	return len(endless(places, func(p place) []place { return free[p] })) > 0, nil
}

// maxPlaces ends Has where the specification is not finite.
const maxPlaces = system.DefaultMaxStatesUnbounded

// Offers lists, as text and in order, the observations that the specification
// could make next with a call.
func (j *Judge) Offers(states States, call lts.CallID, thread int) ([]string, error) {
	var texts []string
	for _, s := range states {
		offers, err := j.rules.offers(s, call, thread)
		if err != nil {
			return nil, err
		}
		for _, o := range offers {
			texts = append(texts, o.Format(j.model))
		}
	}
	slices.Sort(texts)
	return slices.Compact(texts), nil
}

// Describe renders a set of states for people, in an order that does not
// depend on their numbers.
func (j *Judge) Describe(states States) []string {
	texts := make([]string, len(states))
	for i, s := range states {
		texts[i] = j.rules.describe(s)
	}
	slices.Sort(texts)
	return slices.Compact(texts)
}

// endless returns the vertices from which a path goes on for ever: those that
// are left when vertices without a successor are removed again and again.
func endless[V comparable](vertices []V, successors func(V) []V) map[V]bool {
	left, exits, predecessors := map[V]bool{}, map[V]int{}, map[V][]V{}
	var dead []V
	for _, v := range vertices {
		left[v] = true
		for _, w := range successors(v) {
			exits[v]++
			predecessors[w] = append(predecessors[w], v)
		}
		if exits[v] == 0 {
			dead = append(dead, v)
		}
	}
	for i := 0; i < len(dead); i++ {
		delete(left, dead[i])
		for _, v := range predecessors[dead[i]] {
			exits[v]--
			if exits[v] == 0 {
				dead = append(dead, v)
			}
		}
	}
	return left
}

// some reports whether a test holds for any item.
func some[T any](items []T, test func(T) (bool, error)) (bool, error) {
	for _, item := range items {
		if ok, err := test(item); ok || err != nil {
			return ok, err
		}
	}
	return false, nil
}
