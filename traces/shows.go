package traces

// This file validates witnesses. It trusts nothing of a run but the threads and
// events of its steps: it runs the unreduced system to find the states.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

// Shows reports whether the implementation has the run, and the run is a
// failure of the kind: one of the five of trace refinement, KindStuck for
// Constraint 2 or KindOverlap for Constraint 3.
func Shows(j *Judge, run *lts.Run, kind verdict.Kind) (bool, error) {
	stepper, err := j.model.Observable().Stepper(system.StepOptions{})
	if err != nil {
		return false, err
	}
	r := &rerun{Judge: j, stepper: stepper, known: map[string]*unfolded{}}
	shown := r.shows(run, kind)
	return shown && r.err == nil, r.err
}

// A rerun follows a run on the unreduced system. It keeps its first error, and
// from then on no state has moves.
type rerun struct {
	*Judge
	stepper system.Stepper
	known   map[string]*unfolded
	err     error
}

// unfolded is a state's Expansion, in memory of its own.
type unfolded struct {
	threads []system.Thread
	moves   []unfoldedMove
}

type unfoldedMove struct {
	system.Label
	next string
}

func (r *rerun) ok(err error) bool {
	if r.err == nil {
		r.err = err
	}
	return r.err == nil
}

func (r *rerun) initial() (states []string) {
	initial, err := r.stepper.Initial()
	r.ok(err)
	for _, s := range initial {
		states = append(states, string(s))
	}
	return states
}

func (r *rerun) unfold(state string) *unfolded {
	if u, ok := r.known[state]; ok {
		return u
	}
	var expansion system.Expansion
	if !r.ok(r.stepper.Expand([]byte(state), &expansion)) {
		return &unfolded{}
	}
	u := &unfolded{threads: expansion.Threads}
	for _, move := range expansion.Moves {
		u.moves = append(u.moves, unfoldedMove{move.Label, string(move.Next)})
	}
	r.known[state] = u
	return u
}

// after returns where the moves that pass a test lead from the states.
func (r *rerun) after(states []string, test func(*unfolded, system.Label) bool) []string {
	var next []string
	for _, s := range states {
		u := r.unfold(s)
		for _, move := range u.moves {
			if test(u, move.Label) {
				next = append(next, move.next)
			}
		}
	}
	slices.Sort(next)
	return slices.Compact(next)
}

// closure returns the states and all that moves which pass a test reach from them.
func (r *rerun) closure(states []string, test func(*unfolded, system.Label) bool) []string {
	var all []string
	seen := map[string]bool{}
	for len(states) > 0 {
		states = slices.DeleteFunc(slices.Clone(states), func(s string) bool { return seen[s] })
		for _, s := range states {
			seen[s], all = true, append(all, s)
		}
		states = r.after(states, func(u *unfolded, move system.Label) bool {
			return !move.Events.Has(system.Panicked) && test(u, move)
		})
	}
	return all
}

// like tests for the moves that are the same step as far as the checks can tell.
func like(step system.Label) func(*unfolded, system.Label) bool {
	return func(_ *unfolded, move system.Label) bool {
		return move.Thread == step.Thread && move.Events&^system.Wrote == step.Events&^system.Wrote &&
			(!move.Events.Has(system.Called|system.Observed) || move.Call == step.Call) &&
			(!move.Events.Has(system.Observed) || move.Output == step.Output)
	}
}

func (r *rerun) shows(run *system.Run, kind verdict.Kind) bool {
	if infinite := kind == verdict.KindLivelock || kind == verdict.KindInfinite; infinite != (run.Cycle > 0) {
		return false
	}
	// reached[i] holds the states before step i, and threads[i] their threads.
	reached, threads := [][]string{r.initial()}, [][]system.Thread{}
	for i, step := range run.Steps {
		if len(reached[i]) == 0 || step.Events.Has(system.Panicked) && i < len(run.Steps)-1 {
			return false
		}
		threads = append(threads, r.unfold(reached[i][0]).threads)
		reached = append(reached, r.after(reached[i], like(step.Label)))
	}
	stem := len(run.Steps) - run.Cycle
	ends := reached[stem]
	if run.Cycle > 0 {
		ends = slices.DeleteFunc(ends, func(s string) bool { return !r.repeats(s, run.Steps[stem:]) })
	}
	if len(ends) == 0 {
		return false
	}
	if kind == verdict.KindOverlap {
		return !r.hasWithoutOverlap(run, threads)
	}
	states, ruling := r.follow(run, threads)
	trace := Of(r.model, run)
	switch kind {
	case verdict.KindTrace:
		return ruling == BadTrace
	case verdict.KindAbort:
		return ruling == BadAbort
	}
	if len(run.Steps) > 0 && run.Steps[len(run.Steps)-1].Events.Has(system.Panicked) {
		return false
	}
	switch kind {
	case verdict.KindStuck:
		return slices.ContainsFunc(ends, r.stuck)
	case verdict.KindDeadlock:
		return ruling == Matched && slices.ContainsFunc(ends, r.blocked) &&
			r.bad(r.Deadlock(states, r.unfold(ends[0]).threads))
	case verdict.KindLivelock:
		return ruling == Matched && trace.Finite() && r.bad(r.Livelock(states, r.unfold(ends[0]).threads))
	case verdict.KindInfinite:
		if ruling != Matched || trace.Finite() {
			return false
		}
		has, err := r.Has(trace)
		return r.ok(err) && !has
	}
	return false
}

func (r *rerun) bad(ruling Ruling, err error) bool { return r.ok(err) && ruling == BadStop }

// follow rules on the steps of a run in turn, and goes round a cycle until the
// specification's states repeat. It returns S(t) and the first ruling that is
// not Matched, but Aborted if a finite run goes on after that.
func (r *rerun) follow(run *system.Run, threads [][]system.Thread) (States, Ruling) {
	states, ruling, err := r.Initial()
	stem := len(run.Steps) - run.Cycle
	var rounds []States
	for i := 0; i < len(run.Steps) && r.ok(err); {
		if ruling != Matched {
			return nil, Aborted
		}
		if i == stem {
			if slices.ContainsFunc(rounds, func(s States) bool { return slices.Equal(s, states) }) {
				break
			}
			rounds = append(rounds, states)
		}
		states, ruling, err = r.Follow(states, threads[i], run.Steps[i].Label)
		i++
		if i == len(run.Steps) && run.Cycle > 0 {
			i = stem
		}
	}
	r.ok(err)
	return states, ruling
}

// repeats reports whether the steps can lead from a state back to it, fairly if the model asks for that.
func (r *rerun) repeats(start string, cycle []system.RunStep) bool {
	type progress struct {
		state   string
		starved uint64 // the threads that so far could always step, and never did
	}
	current := map[progress]bool{{start, r.model.FairThreads()}: true}
	for _, step := range cycle {
		next := map[progress]bool{}
		for p := range current {
			var enabled uint64
			for _, move := range r.unfold(p.state).moves {
				if !move.Events.Has(system.Called) {
					enabled |= 1 << move.Thread
				}
			}
			for _, s := range r.after([]string{p.state}, like(step.Label)) {
				next[progress{s, p.starved & enabled &^ (1 << step.Thread)}] = true
			}
		}
		current = next
	}
	return current[progress{start, 0}]
}

func noCall(_ *unfolded, move system.Label) bool { return !move.Events.Has(system.Called) }

func (r *rerun) blocked(state string) bool {
	u := r.unfold(state)
	return Blocked(r.model, u.threads, len(u.moves) > 0, len(r.after([]string{state}, noCall)) > 0)
}

// stuck is Constraint 2's failure: no schedule without a new call lets some observed, pending call return.
func (r *rerun) stuck(state string) bool {
	future := r.closure([]string{state}, noCall)
	for i, t := range r.unfold(state).threads {
		returns := func(u *unfolded, move system.Label) bool {
			return int(move.Thread) == i && move.Events.Has(system.Returned) && noCall(u, move)
		}
		if t.Pending && t.Observed && len(r.after(future, returns)) == 0 {
			return true
		}
	}
	return false
}

// hasWithoutOverlap reports whether a run in which no two calls overlap has the same finite trace.
func (r *rerun) hasWithoutOverlap(run *system.Run, threads [][]system.Thread) bool {
	stutters := func(u *unfolded, move system.Label) bool {
		return !Overlaps(u.threads, move) && !move.Events.Has(system.Observed)
	}
	states := r.closure(r.initial(), stutters)
	for i, step := range run.Steps {
		observed, panicked := step.Events.Has(system.Observed), step.Events.Has(system.Panicked)
		if !observed && !panicked {
			continue
		}
		states = r.after(states, func(u *unfolded, move system.Label) bool {
			return !Overlaps(u.threads, move) &&
				move.Events.Has(system.Observed) == observed && move.Events.Has(system.Panicked) == panicked &&
				(!observed || Observe(r.model, move) == Observe(r.model, step.Label)) &&
				(!panicked || PanicOf(r.model, u.threads, move) == PanicOf(r.model, threads[i], step.Label))
		})
		if !panicked {
			states = r.closure(states, stutters)
		}
	}
	return len(states) > 0
}
