package examples

// This file runs an example, and compares the result with what is expected.

import (
	"context"
	"fmt"
	"maps"
	"path"
	"slices"

	"github.com/linrefine/linrefine/compare"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

// Load returns the example's model. The extra options override its own.
func (e Example) Load(ctx context.Context, extra ...load.Option) (*lts.Model, error) {
	source, err := e.Source()
	if err != nil {
		return nil, err
	}
	return load.Source(ctx, path.Base(e.File), source, slices.Concat(e.Options, extra)...)
}

// Compares reports whether the example is about trace refinement, and not only
// about linearizability, hangs and races.
func (e Example) Compares() bool { return e.Want[verdict.TraceRefinement] != "" }

// Check computes the verdicts that the example is about, on the model from Load.
func (e Example) Check(ctx context.Context, m *lts.Model) (*verdict.Report, error) {
	if e.Want[verdict.SequentialConsistency] != "" {
		return e.CheckAllNotions(ctx, m)
	}
	if e.Compares() {
		return compare.Check(ctx, m, compare.Options{})
	}
	return lin.Check(ctx, m)
}

// Mismatches says, a line each, where a report differs from what is expected.
func (e Example) Mismatches(r *verdict.Report) []string {
	var lines []string
	for _, name := range slices.Sorted(maps.Keys(e.Want)) {
		check := r.Checks[name]
		if check == nil {
			lines = append(lines, fmt.Sprintf("%s was not checked", name))
			continue
		}
		var kinds []verdict.Kind
		for _, w := range check.Witnesses {
			kinds = append(kinds, w.Kind)
		}
		slices.Sort(kinds)
		kinds = slices.Compact(kinds)
		switch wantKinds := slices.Sorted(slices.Values(e.Kinds[name])); {
		case check.Verdict != e.Want[name]:
			lines = append(lines, fmt.Sprintf("%s: computed %s, expected %s", name, check.Verdict, e.Want[name]))
		case len(wantKinds) > 0 && !slices.Equal(kinds, wantKinds):
			lines = append(lines, fmt.Sprintf("%s: computed the kinds %v, expected %v", name, kinds, wantKinds))
		}
	}
	return lines
}
