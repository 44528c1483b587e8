package historycheck

// This file joins reports on different parts of one history.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/lin/internal/span"
	"github.com/linrefine/linrefine/model/verdict"
)

// Combine returns the report on all the parts that some reports on one subject cover.
// They must cover none twice.
func Combine(reports []*verdict.Report) (*verdict.Report, error) {
	if err := checkSameSubject(reports); err != nil {
		return nil, err
	}
	// Start from a copy of the report that settles the verdict.
	decisive := slices.MinFunc(reports, func(a, b *verdict.Report) int { return cmp.Compare(rank(a), rank(b)) })
	all, about, check := *decisive, *decisive.Recorded, *decisive.Checks[verdict.Linearizability]
	all.Recorded = &about
	all.Checks = map[verdict.Name]*verdict.Check{verdict.Linearizability: &check}
	all.Stats, all.Timeline = verdict.Stats{}, nil
	about.Checked, about.Linearization, about.Threads = 0, nil, nil
	check.Notes = slices.Clone(check.Notes)

	unknown := false
	for _, r := range reports {
		own := r.Checks[verdict.Linearizability]
		about.Checked += r.Recorded.Checked
		all.Stats.States += r.Stats.States
		all.Stats.Seconds += r.Stats.Seconds
		unknown = unknown || own.Verdict == verdict.Unknown
		if check.Verdict == verdict.Fails {
			continue // a failure is reported as its own part found it
		}
		algorithms := slices.Concat(about.Algorithms, r.Recorded.Algorithms)
		slices.Sort(algorithms)
		about.Algorithms = slices.Compact(algorithms)
		for _, note := range own.Notes {
			if !slices.Contains(check.Notes, note) {
				check.Notes = append(check.Notes, note)
			}
		}
	}
	switch {
	case about.Checked > about.Parts:
		const message = "the reports on %s cover %d keys, but it has only %d"
		return nil, fmt.Errorf(message, about.File, about.Checked, about.Parts)
	case check.Verdict == verdict.Fails && (unknown || about.Checked < about.Parts):
		check.Notes = append(check.Notes, "Some keys were not decided, and may fail earlier.")
	case check.Verdict == verdict.Holds && about.Checked < about.Parts:
		check.Verdict = verdict.Unknown
		check.Reason = fmt.Sprintf("only %d of %d keys were checked", about.Checked, about.Parts)
	}
	return &all, nil
}

func checkSameSubject(reports []*verdict.Report) error {
	if len(reports) == 0 {
		return errors.New("no reports to combine")
	}
	first := reports[0]
	for _, r := range reports {
		if r.Recorded == nil || r.Checks[verdict.Linearizability] == nil {
			return fmt.Errorf("a report on %s is not about a recorded history", cmp.Or(r.Impl, r.Spec))
		}
		a, b := first.Recorded, r.Recorded
		if r.Spec != first.Spec || a.File != b.File || a.Operations != b.Operations || a.Parts != b.Parts {
			const message = "the reports are about different checks: %s against %s, and %s against %s"
			return fmt.Errorf(message, a.File, first.Spec, b.File, r.Spec)
		}
	}
	return nil
}

// rank orders reports: failures by their position, then those without one, then unknown, then holds.
func rank(r *verdict.Report) int {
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
