package shard

// This file merges the results of shards.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/verdict"
)

// A Merged is what some shards of one check show together.
type Merged struct {
	Header Header // of one of them
	// Reports has one for each input, or nil if no shard got as far as that input.
	// None holds unless every shard has finished it.
	Reports []*verdict.Report
	Names   []string // of the inputs, as in Header
	// Rerun lists the shards that are missing or did not finish.
	Rerun []int
}

// Merge combines results, of which there must be at least one. It refuses those
// of different sources, settings or versions. A shard may be given twice.
func Merge(results []Result) (*Merged, error) {
	first := results[0].Shard
	byInput := make([]map[int]Result, first.Inputs)
	for _, r := range results {
		if err := first.Matches(r.Shard); err != nil {
			return nil, err
		}
		input := r.Shard.Input - 1
		if byInput[input] == nil {
			byInput[input] = map[int]Result{}
		}
		if old, twice := byInput[input][r.Shard.Index]; !twice || rank(r) > rank(old) {
			byInput[input][r.Shard.Index] = r
		}
	}
	merged := &Merged{Header: first, Names: make([]string, first.Inputs)}
	for input, shards := range byInput {
		var reports []*verdict.Report
		var unfinished []int
		for index := 1; index <= first.Of; index++ {
			r, present := shards[index]
			// A shard that ran out of time while reading a history knows nothing of it.
			if present && (r.Recorded == nil || r.Finished() || r.Recorded.Parts > 0) {
				reports = append(reports, r.Report)
				merged.Names[input] = r.Shard.Name
			}
			if !present || !r.Finished() {
				unfinished = append(unfinished, index)
			}
		}
		whole, err := combine(reports, first.Of, unfinished)
		if err != nil {
			return nil, err
		}
		merged.Reports = append(merged.Reports, whole)
		merged.Rerun = append(merged.Rerun, unfinished...)
	}
	slices.Sort(merged.Rerun)
	merged.Rerun = slices.Compact(merged.Rerun)
	return merged, nil
}

// rank orders two results of one shard by how much they settle.
func rank(r Result) int {
	order := []verdict.Verdict{verdict.Unknown, verdict.Holds, verdict.Fails}
	return slices.Index(order, r.Overall(r.Shard.Decisive...))
}

// Matches returns an error unless both are shards of one check.
func (h Header) Matches(other Header) error {
	differ := ""
	switch {
	case h.Tool != other.Tool:
		differ = fmt.Sprintf("versions of linrefine (%s and %s)", h.Tool, other.Tool)
	case h.Of != other.Of:
		differ = "numbers of shards"
	case h.Fingerprint != other.Fingerprint || h.Inputs != other.Inputs || h.Command[1] != other.Command[1]:
		differ = "sources or flags"
		if !slices.Equal(h.Command, other.Command) {
			differ += fmt.Sprintf(" (%s, and %s)", strings.Join(h.Command, " "), strings.Join(other.Command, " "))
		}
	default:
		return nil
	}
	return fmt.Errorf("shards %s and %s are of different %s", h.Share, other.Share, differ)
}

// combine returns the report of one input, from those of some of its shards, or nil if there are none.
func combine(reports []*verdict.Report, of int, unfinished []int) (*verdict.Report, error) {
	if len(reports) == 0 {
		return nil, nil
	}
	whole := *reports[0]
	whole.Checks, whole.Stats = map[verdict.Name]*verdict.Check{}, verdict.Stats{}
	for _, r := range reports {
		whole.Stats.States += r.Stats.States
		whole.Stats.Seconds += r.Stats.Seconds
	}
	if whole.Recorded != nil {
		combined, err := lin.CombineHistories(reports...)
		if err != nil {
			return nil, err
		}
		whole = *combined
	} else if failing := shortestHistory(reports); failing != nil {
		// One run would stop at this history too, with its other checks as they are here.
		whole.Checks = failing.Checks
		return &whole, nil
	} else {
		for _, r := range reports {
			for name := range r.Checks {
				if whole.Checks[name] == nil {
					whole.Checks[name] = combineChecks(reports, name)
				}
			}
		}
	}
	for _, c := range whole.Checks {
		if c.Verdict != verdict.Fails && len(reports) < of {
			reason := fmt.Sprintf("%d of the %d shards are missing or did not finish", len(unfinished), of)
			*c = verdict.Check{Verdict: verdict.Unknown, Reason: reason}
		}
	}
	return &whole, nil
}

// shortestHistory returns the report with the best witness against linearizability, or nil.
func shortestHistory(reports []*verdict.Report) (best *verdict.Report) {
	witness := func(r *verdict.Report) *verdict.Witness {
		if c := r.Checks[verdict.Linearizability]; c != nil && len(c.Witnesses) > 0 {
			return c.Witnesses[0]
		}
		return nil
	}
	for _, r := range reports {
		if w := witness(r); w != nil && (best == nil || costOf(w).compare(costOf(witness(best))) < 0) {
			best = r
		}
	}
	return best
}

// combineChecks gives a check the worst of its verdicts, with the witnesses and
// the notes of all the shards that have that verdict.
func combineChecks(reports []*verdict.Report, name verdict.Name) *verdict.Check {
	whole := &verdict.Check{Verdict: verdict.Holds}
	for _, r := range reports {
		c := checkOf(r, name)
		switch {
		case c.Verdict == whole.Verdict:
			whole.Witnesses = append(whole.Witnesses, c.Witnesses...)
			whole.Notes = report.Distinct(slices.Concat(whole.Notes, c.Notes))
		case c.Verdict == verdict.Fails || whole.Verdict == verdict.Holds:
			*whole = *c
			whole.Witnesses = slices.Clone(c.Witnesses)
		}
	}
	whole.Witnesses = shortestOfEachKind(whole.Witnesses)
	return whole
}

// checkOf returns a shard's check. Some checks are left out of a report if no run
// could break them. Such a check holds for that shard, but only if it saw every run.
func checkOf(r *verdict.Report, name verdict.Name) *verdict.Check {
	if c := r.Checks[name]; c != nil {
		return c
	}
	if !report.NotionOf(name).OnlyWhereRelevant {
		return &verdict.Check{Verdict: verdict.Unknown, Reason: "a shard has no such check"}
	}
	for _, other := range report.Checks(r) {
		if c := r.Checks[other]; c.Verdict == verdict.Unknown {
			return &verdict.Check{Verdict: verdict.Unknown, Reason: c.Reason}
		}
	}
	return &verdict.Check{Verdict: verdict.Holds}
}

// kindOrder is that in which trace refinement lists its witnesses.
var kindOrder = []verdict.Kind{
	verdict.KindTrace, verdict.KindAbort, verdict.KindDeadlock, verdict.KindLivelock, verdict.KindInfinite,
}

// shortestOfEachKind prefers the earlier of two that are equally short.
func shortestOfEachKind(witnesses []*verdict.Witness) []*verdict.Witness {
	slices.SortStableFunc(witnesses, func(a, b *verdict.Witness) int {
		byKind := cmp.Compare(slices.Index(kindOrder, a.Kind), slices.Index(kindOrder, b.Kind))
		return cmp.Or(byKind, costOf(a).compare(costOf(b)))
	})
	return slices.CompactFunc(witnesses, func(a, b *verdict.Witness) bool { return a.Kind == b.Kind })
}

// A cost is the size of a witness, without its cycle.
type cost struct{ calls, switches int }

func costOf(w *verdict.Witness) (c cost) {
	c.calls, c.switches = w.Size()
	return c
}

func (c cost) compare(d cost) int { return cmp.Or(c.calls-d.calls, c.switches-d.switches) }
