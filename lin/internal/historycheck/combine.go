package historycheck

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/lin/internal/span"
	"github.com/linrefine/linrefine/model/verdict"
)

// Combine returns the report on all the parts that some reports on one subject cover.
// They must cover none twice.
func Combine(reports []*verdict.Report) (*verdict.Report, error) {
	for _, r := range reports {
		if r.Recorded == nil || r.Checks[verdict.Linearizability] == nil {
			return nil, fmt.Errorf("a report on %s is not about a recorded history", cmp.Or(r.Impl, r.Spec))
		}
		if a, b := reports[0].Recorded, r.Recorded; r.Spec != reports[0].Spec || a.File != b.File || a.Operations != b.Operations || a.Parts != b.Parts {
			return nil, fmt.Errorf("the reports are about different checks: %s against %s, and %s against %s", a.File, reports[0].Spec, b.File, r.Spec)
		}
	}
	if len(reports) == 0 {
		return nil, fmt.Errorf("no reports to combine")
	}
	rank := func(r *verdict.Report) int {
		switch v := r.Checks[verdict.Linearizability].Verdict; {
		case r.Recorded.Unexplained != nil:
			return *r.Recorded.Unexplained
		case v == verdict.Fails:
			return span.Open - 2
		case v == verdict.Unknown:
			return span.Open - 1
		}
		return span.Open
	}
	decisive := slices.MinFunc(reports, func(a, b *verdict.Report) int { return cmp.Compare(rank(a), rank(b)) })
	all, about, check := *decisive, *decisive.Recorded, *decisive.Checks[verdict.Linearizability]
	all.Recorded, all.Checks, all.Stats, all.Timeline = &about, map[verdict.Name]*verdict.Check{verdict.Linearizability: &check}, verdict.Stats{}, nil
	about.Checked, about.Linearization, about.Threads = 0, nil, nil
	unknown := false
	for _, r := range reports {
		about.Checked += r.Recorded.Checked
		all.Stats.States += r.Stats.States
		all.Stats.Seconds += r.Stats.Seconds
		unknown = unknown || r.Checks[verdict.Linearizability].Verdict == verdict.Unknown
		if check.Verdict != verdict.Fails {
			about.Algorithms = slices.Compact(slices.Sorted(slices.Values(slices.Concat(about.Algorithms, r.Recorded.Algorithms))))
			check.Notes = slices.Concat(check.Notes, slices.DeleteFunc(slices.Clone(r.Checks[verdict.Linearizability].Notes), func(note string) bool {
				return slices.Contains(check.Notes, note)
			}))
		}
	}
	switch {
	case about.Checked > about.Parts:
		return nil, fmt.Errorf("the reports on %s cover %d keys, but it has only %d", about.File, about.Checked, about.Parts)
	case check.Verdict == verdict.Fails && (unknown || about.Checked < about.Parts):
		check.Notes = append(slices.Clone(check.Notes), "Some keys were not decided, and may fail earlier.")
	case check.Verdict == verdict.Holds && about.Checked < about.Parts:
		check.Verdict, check.Reason = verdict.Unknown, fmt.Sprintf("only %d of %d keys were checked", about.Checked, about.Parts)
	}
	return &all, nil
}
