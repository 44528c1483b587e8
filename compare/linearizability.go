package compare

import (
	"context"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/sets"
	"github.com/linrefine/linrefine/model/verdict"
)

// checkLinearizability looks for a history that has no linearization.
func checkLinearizability(ctx context.Context, m *lts.Model) (*verdict.Report, error) {
	check := &verdict.Check{Verdict: verdict.Holds}
	meter := lts.NewMeter(ctx, m.Settings)
	return lts.Settled(func() (*verdict.Report, error) {
		set, err := histories.Unfold(m, sets.Query{Minus: true}, meter)
		for s := 0; err == nil && s < set.Len() && check.Verdict == verdict.Holds; s++ {
			var ends []sets.End
			if ends, err = set.Ends(s); len(ends) > 0 {
				check.Verdict = verdict.Fails
			} else if err == nil {
				_, err = set.Edges(s)
			}
		}
		if result, err := orUnknown(nil, err); err != nil {
			return nil, err
		} else if result != nil {
			check = result.Check()
		}
		return &verdict.Report{Checks: map[verdict.Name]*verdict.Check{verdict.Linearizability: check}}, nil
	})
}
