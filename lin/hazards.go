package lin

// This file runs the further searches that races and hangs can need, once a
// model is known to be linearizable. Most models need none.

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/search"
	"github.com/linrefine/linrefine/model/verdict"
)

// hiddenRaces looks for the races that the first search, of the problem p, could not see.
func hiddenRaces(p *search.Problem, first search.Outcome) (*verdict.Check, error) {
	closer := first.Closer
	for closer != nil {
		m := *p.Model
		m.Impl = closer
		check, err := system.Settled(func() (*verdict.Check, error) {
			next, err := search.NewProblem(&m, p.Meter, search.Race)
			if err != nil {
				return nil, err
			}
			// Histories matter only where an abort can excuse a race.
			next.IgnoreHistories = p.Table.Excuse() == nil
			check, outcome, err := searchFor(next, "races that a buffered channel, a failed TryLock or the like can hide")
			closer = outcome.Closer
			return check, err
		})
		if err != nil || check.Verdict != verdict.Holds {
			return check, err
		}
	}
	return &verdict.Check{Verdict: verdict.Holds}, nil
}

// selfExcusedHangs looks for the hangs that an object, as its own specification,
// excuses only because a call can overtake one of its goroutines.
func selfExcusedHangs(p *search.Problem, first search.Outcome) (*verdict.Check, error) {
	check, doubtful := &verdict.Check{Verdict: verdict.Holds}, first.Doubtful
	m := *p.Model
	m.Spec = nil
	if spec, ok := p.Model.Spec.(system.Restful); ok && len(first.Waiting) > 0 {
		m.Spec = spec.Rested()
	}
	if m.Spec != nil {
		next, err := search.NewProblem(&m, p.Meter, search.Hang)
		if err != nil {
			return nil, err
		}
		next.TrustWaits = true
		var outcome search.Outcome
		if check, outcome, err = searchFor(next, "wake-ups that the object's goroutines can lose"); err != nil {
			return nil, err
		}
		if outcome.Unexplained {
			doubtful = first.Waiting
		}
	}
	if check.Verdict == verdict.Holds && len(first.Timeless) > 0 {
		reason := callNames(&m, first.Timeless) + " still waits for the clock after many long jumps, and may never return"
		return &verdict.Check{Verdict: verdict.Unknown, Reason: reason}, nil
	}
	if check.Verdict == verdict.Holds && len(doubtful) > 0 {
		check.Notes = append(check.Notes, callNames(&m, doubtful)+
			" can be left waiting, and the checker cannot tell whether that is meant. "+
			"Give a specification with --spec to say when a call may wait.")
	}
	return check, nil
}

// callNames lists the first few calls in alphabetical order.
func callNames(m *system.Model, calls []system.CallID) string {
	const shown = 4
	var names []string
	for _, call := range calls {
		names = append(names, m.Alphabet.Call(call).String())
	}
	slices.Sort(names)
	if len(names) > shown {
		return strings.Join(names[:shown], ", ") + " and others"
	}
	return strings.Join(names, ", ")
}

// searchFor decides the one finding that p wants. The subject says, if a limit
// ends the search, what it was for.
func searchFor(p *search.Problem, subject string) (*verdict.Check, search.Outcome, error) {
	outcome, err := search.Explore(p)
	limit, limited := errors.AsType[*system.LimitError](err)
	switch {
	case err != nil && !limited:
		return nil, outcome, err
	case outcome.Found != 0:
		failures, err := showFailures(p, outcome.Found, outcome.Calls)
		return failures[p.Wanted], outcome, err
	case limited:
		reason := fmt.Sprintf("%s, in a further search for %s", limit.Reason, subject)
		return &verdict.Check{Verdict: verdict.Unknown, Reason: reason}, outcome, nil
	}
	return &verdict.Check{Verdict: verdict.Holds}, outcome, nil
}
