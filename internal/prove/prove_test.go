package prove

import (
	"context"
	"testing"

	"github.com/linrefine/linrefine/model/verdict"
)

func TestTheStrongestResultIsKept(t *testing.T) {
	result := func(atomicity, lin verdict.Verdict, premises ...verdict.Premise) *verdict.Report {
		r := &verdict.Report{
			Checks: map[verdict.Name]*verdict.Check{verdict.Atomicity: {Verdict: atomicity}},
			Proof:  &verdict.Proof{Found: atomicity == verdict.Holds, Premises: premises},
		}
		if lin != "" {
			r.Checks[verdict.Linearizability] = &verdict.Check{Verdict: lin}
		}
		return r
	}
	var (
		proof      = result(verdict.Holds, "")
		cutShort   = result(verdict.Holds, verdict.Unknown)
		derivation = result(verdict.Holds, "", verdict.Premise{Basis: verdict.UpToSize})
		none       = result(verdict.Unknown, verdict.Holds)
		refuted    = result(verdict.Unknown, verdict.Fails)
	)
	for i, c := range []struct {
		results []*verdict.Report
		want    *verdict.Report
		verdict verdict.Verdict
	}{
		{[]*verdict.Report{none}, none, verdict.Unknown},
		{[]*verdict.Report{cutShort}, cutShort, verdict.Unknown},
		{[]*verdict.Report{none, derivation, none}, derivation, verdict.Holds},
		{[]*verdict.Report{derivation, proof}, proof, verdict.Holds},
		{[]*verdict.Report{derivation, refuted}, refuted, verdict.Fails},
	} {
		var methods []method
		for _, r := range c.results {
			methods = append(methods, func(context.Context, *subject) (*verdict.Report, error) { return r, nil })
		}
		got, err := strongest(t.Context(), nil, methods)
		if err != nil || got != c.want || Verdict(got) != c.verdict {
			t.Errorf("case %d: got %+v, %v", i, got, err)
		}
	}
}
