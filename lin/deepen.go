package lin

// This file raises the bounds of a check until it fails or time runs out.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

const (
	defaultDeepenTime = time.Minute
	maxDeepenOps      = 100
	maxExtraValues    = 3
)

// Decisive names the checks of a report from Check that must hold for the model
// to pass: linearizability, and if the model is strict, also hang and race freedom.
func Decisive(m *lts.Model) []verdict.Name {
	if m.Settings.Strict {
		return []verdict.Name{verdict.Linearizability, verdict.HangFreedom, verdict.RaceFreedom}
	}
	return []verdict.Name{verdict.Linearizability}
}

// A Reloader returns the same model under other bounds.
type Reloader func(context.Context, verdict.Bounds) (*lts.Model, error)

// Deepen checks the model, and then the same model with more threads, calls and
// values, cheapest first. It stops when a decisive check fails, or when the
// model's timeout (by default a minute) has passed for all checks together.
// Bounds that reach the limit on states or memory are passed over, with all
// larger ones.
//
// The report is that of the failure, or else of the last bounds finished, and
// its Deepening lists the largest ones. It is unknown only if the model's own
// bounds were not finished.
func Deepen(ctx context.Context, m *lts.Model, reload Reloader) (*verdict.Report, error) {
	if m.Settings.Scenario {
		return nil, &system.ModelError{
			Cause: "a scenario is one fixed program, so it has no bounds to raise",
			Hint:  "give either --deepen or --scenario",
		}
	}
	start := time.Now()
	ctx, cancel := context.WithTimeout(ctx, cmp.Or(m.Settings.Limits.Timeout, defaultDeepenTime))
	defer cancel()

	d := &deepening{decisive: Decisive(m), hazards: map[verdict.Name]*verdict.Check{}}
	if err := d.climb(ctx, m, reload); err != nil {
		return nil, err
	}
	r := d.report
	for name, check := range d.hazards {
		if r.Overall(name) != verdict.Fails {
			r.Checks[name] = check
		}
	}
	slices.SortFunc(d.finished, func(a, b verdict.Bounds) int {
		return cmp.Or(cmp.Compare(a.Threads, b.Threads), cmp.Compare(a.Ops, b.Ops))
	})
	r.Deepening = &verdict.Deepening{Finished: append([]verdict.Bounds{}, d.finished...), Stopped: d.stopped}
	r.Stats = verdict.Stats{States: d.states, Seconds: time.Since(start).Seconds()}
	return r, nil
}

type deepening struct {
	decisive           []verdict.Name
	finished, tooLarge []verdict.Bounds
	// hazards keeps the first hang, race and leak. Later bounds may not include the
	// bounds at which they were found.
	hazards map[verdict.Name]*verdict.Check
	report  *verdict.Report
	stopped string
	states  int64
}

func (d *deepening) climb(ctx context.Context, first *system.Model, reload Reloader) error {
	if err := d.try(ctx, first); err != nil {
		return err
	}
	if len(d.finished) == 0 {
		d.stopped = cmp.Or(d.stopped, "the first bounds were not finished")
	}
	valuesMatter := true
	for _, b := range largerBounds(first) {
		if d.stopped != "" {
			return nil
		}
		moreValues := b.Values > first.Settings.Values
		if moreValues && !valuesMatter || d.covered(b) {
			continue
		}
		m, err := reload(ctx, b)
		switch {
		case ctx.Err() != nil:
			d.stopped = stopReason(ctx, b)
		case err != nil:
			return err
		case moreValues && len(m.Domain) == len(first.Domain):
			valuesMatter = false // no parameter draws on them
		default:
			if err := d.try(ctx, m); err != nil {
				return err
			}
		}
	}
	if len(d.tooLarge) > 0 {
		d.stopped = cmp.Or(d.stopped, "larger bounds reach the limit on states or memory")
	}
	d.stopped = cmp.Or(d.stopped, "there are no larger bounds to try")
	return nil
}

// covered reports whether earlier results make it pointless to try b.
func (d *deepening) covered(b verdict.Bounds) bool {
	return slices.ContainsFunc(d.finished, func(f verdict.Bounds) bool { return within(b, f) }) ||
		slices.ContainsFunc(d.tooLarge, func(l verdict.Bounds) bool { return within(l, b) })
}

func (d *deepening) try(ctx context.Context, m *system.Model) error {
	b := *verdict.NewReport(m).Bounds
	if progress := m.Settings.Limits.Progress; progress != nil {
		labelled := *m
		labelled.Settings.Limits.Progress = func(p system.Progress) {
			if p.Advice != "" {
				return // the bounds are not the user's to lower
			}
			p.Phase = fmt.Sprintf("threads %d, ops %d, values %d", b.Threads, b.Ops, b.Values)
			progress(p)
		}
		m = &labelled
	}
	r, err := Check(ctx, m)
	if err != nil {
		return err
	}
	d.states += r.Stats.States
	outcome := r.Overall(d.decisive...)
	if outcome != verdict.Unknown || d.report == nil {
		d.report = r
	}
	for _, name := range []verdict.Name{verdict.HangFreedom, verdict.RaceFreedom, verdict.LeakFreedom} {
		if r.Overall(name) == verdict.Fails && d.hazards[name] == nil {
			found := *r.Checks[name]
			found.Notes = append(slices.Clone(found.Notes), fmt.Sprintf("It first failed with %v.", b))
			d.hazards[name] = &found
		}
	}
	switch {
	case outcome == verdict.Holds:
		d.finished = append(slices.DeleteFunc(d.finished, func(f verdict.Bounds) bool { return within(f, b) }), b)
	case outcome == verdict.Fails:
		d.stopped = "a failure was found"
	case ctx.Err() != nil:
		d.stopped = stopReason(ctx, b)
	default:
		d.tooLarge = append(d.tooLarge, b)
	}
	return nil
}

func stopReason(ctx context.Context, b verdict.Bounds) string {
	b.Client = ""
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return fmt.Sprintf("the time (--timeout) ran out at %v", b)
	}
	return fmt.Sprintf("interrupted at %v", b)
}

// within reports whether every run under a is one under b. Ops is unbounded in
// both or in neither.
func within(a, b verdict.Bounds) bool {
	return a.Threads <= b.Threads && a.Ops <= b.Ops && a.Values <= b.Values
}

// largerBounds lists the bounds to try after the model's own, cheapest first.
// More threads start again from one call each, where they cost least.
func largerBounds(m *system.Model) []verdict.Bounds {
	s := m.Settings
	mostThreads, leastOps, mostOps := system.MaxThreads, 1, maxDeepenOps
	if m.Settings.Staged {
		mostThreads-- // one more thread makes those calls
	}
	if m.Settings.Roles {
		mostThreads = s.Threads // each role is one thread
	}
	if s.Ops == system.Unbounded {
		leastOps, mostOps = s.Ops, s.Ops
	}
	var list []verdict.Bounds
	for threads := s.Threads; threads <= mostThreads; threads++ {
		for ops := leastOps; ops <= mostOps; ops++ {
			for values := s.Values; values <= s.Values+maxExtraValues; values++ {
				if values == s.Values || ops == system.Unbounded || values <= threads*ops {
					list = append(list, verdict.Bounds{Threads: threads, Ops: verdict.Ops(ops), Values: values})
				}
			}
		}
	}
	slices.SortStableFunc(list, func(a, b verdict.Bounds) int { return cmp.Compare(logCost(a), logCost(b)) })
	return list
}

// logCost estimates a search by the logarithm of the number of sequential
// histories: the orders of the threads' calls, times their arguments.
func logCost(b verdict.Bounds) float64 {
	logFactorial := func(n float64) float64 {
		log, _ := math.Lgamma(n + 1)
		return log
	}
	threads, ops := float64(b.Threads), max(1, float64(b.Ops))
	return logFactorial(threads*ops) - threads*logFactorial(ops) + threads*ops*math.Log(float64(b.Values))
}
