package lin

// This file finds a witness for each failure that a search has met.

import (
	"errors"
	"maps"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/search"
	"github.com/linrefine/linrefine/model/verdict"
)

// maxWideRoutes bounds the search for the shortest witness of a client with many calls.
// It is a variable so that tests can lower it.
var maxWideRoutes = 100_000

// showFailures returns a failed check, with a witness, for each of the findings and
// for any hazard that the search for those meets on its way. Where the shortest
// witness is out of reach, it takes the shortest that makes only the given calls.
func showFailures(
	p *search.Problem, found search.Findings, calls search.CallFilter,
) (map[search.Findings]*verdict.Check, error) {
	if found == 0 {
		return map[search.Findings]*verdict.Check{}, nil
	}
	whole := search.Scope{Calls: search.AllCalls}
	if len(p.Model.Domain) >= wideCalls {
		whole.MaxRoutes, whole.OnlyWantedHangs = maxWideRoutes, true
	}
	checks, err := witnessed(p, found, whole)
	if _, limited := errors.AsType[*system.LimitError](err); !limited && err != search.ErrTooWide {
		return checks, err
	}
	for finding := range checks {
		found &^= finding
	}
	narrow, err := witnessed(p, found, search.Scope{Calls: calls, OnlyWantedHangs: true})
	limit, limited := errors.AsType[*system.LimitError](err)
	if err != nil && !limited {
		return nil, err
	}
	for _, check := range narrow {
		check.Notes = []string{"The witness may not be the shortest: only a few of the client's calls were tried for it."}
	}
	maps.Copy(narrow, checks)
	for finding := range findingNames {
		if found&finding != 0 && narrow[finding] == nil {
			note := "There is no witness, because the search for the shortest one was " + limit.Reason + "."
			narrow[finding] = &verdict.Check{Verdict: verdict.Fails, Notes: []string{note}}
		}
	}
	return narrow, nil
}

// witnessed returns a failed check for each run that search.Shortest finds, even if that ends early.
func witnessed(
	p *search.Problem, found search.Findings, scope search.Scope,
) (map[search.Findings]*verdict.Check, error) {
	runs, searchErr := search.Shortest(p, p.Meter.Afresh(), found, scope)
	_, limited := errors.AsType[*system.LimitError](searchErr)
	if searchErr != nil && !limited && searchErr != search.ErrTooWide {
		return nil, searchErr
	}
	checks := map[search.Findings]*verdict.Check{}
	for finding, run := range runs {
		if run.Run == nil {
			continue
		}
		w, err := witness(p, finding, run)
		if err != nil {
			return nil, err
		}
		checks[finding] = &verdict.Check{Verdict: verdict.Fails, Witnesses: []*verdict.Witness{w}}
	}
	return checks, searchErr
}
