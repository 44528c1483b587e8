package examples

import (
	"slices"
	"testing"

	"github.com/linrefine/linrefine/model/verdict"
)

func TestAnExampleSeparatesEachPairOfNotions(t *testing.T) {
	var reports []*verdict.Report
	for _, e := range All() {
		if e.Want[verdict.SequentialConsistency] == "" {
			continue
		}
		r := checkExample(t, e)
		for _, mismatch := range e.Mismatches(r) {
			t.Errorf("%s: %s", e.Name, mismatch)
		}
		for name, check := range r.Checks {
			if check.Verdict == verdict.Fails && len(check.Witnesses) == 0 {
				t.Errorf("%s: %s fails without a witness", e.Name, name)
			}
		}
		reports = append(reports, r)
	}
	// Neither of the two weakest consistency conditions implies the other.
	pairs := append(verdict.Lattice(),
		verdict.Implication{Stronger: verdict.SequentialConsistency, Weaker: verdict.QuiescentConsistency},
		verdict.Implication{Stronger: verdict.QuiescentConsistency, Weaker: verdict.SequentialConsistency})
	for _, pair := range pairs {
		if !slices.ContainsFunc(reports, func(r *verdict.Report) bool {
			return r.Overall(pair.Weaker) == verdict.Holds && r.Overall(pair.Stronger) == verdict.Fails
		}) {
			t.Errorf("no example has %s without %s", pair.Weaker, pair.Stronger)
		}
	}
}
