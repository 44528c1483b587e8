package target

// This file runs a check on a target, and adds to its report what no single search knows.

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

// A Check checks a model. With reload it can get the same model under other
// bounds. It may return a report beside an error, as when the verdicts contradict
// a theorem; both are then shown.
type Check func(ctx context.Context, m *system.Model, reload lin.Reloader) (*verdict.Report, error)

// Run runs a check on a model that t.Load returned. If coverage was asked for, the
// report lists the lines that were reached under none of the bounds that it tried.
func (t Target) Run(ctx context.Context, m *system.Model, check Check) (*verdict.Report, error) {
	// The model's own settings can ask for it too. Before a search, no line is reached.
	covering := t.isOn("coverage") || len(load.Coverage(m)) > 0
	var reloaded []*system.Model
	r, err := check(ctx, m, func(ctx context.Context, b verdict.Bounds) (*system.Model, error) {
		next, err := t.Load(ctx, load.Threads(b.Threads), load.Ops(int(b.Ops)), load.Values(b.Values))
		if err == nil && covering {
			reloaded = append(reloaded, next)
		}
		return next, err
	})
	if r != nil && covering {
		r.Coverage = &verdict.Coverage{Unreached: unreached(m, reloaded), Partial: endedEarly(r)}
	}
	return r, err
}

// isOn reports whether the last option of that name turns a switch on.
func (t Target) isOn(name string) bool {
	on := false
	for _, o := range t.Options {
		if o.Name == name {
			on, _ = strconv.ParseBool(o.Value) // Load has refused other values
		}
	}
	return on
}

// unreached returns the lines that no search of any of the models has reached.
func unreached(first *system.Model, others []*system.Model) []verdict.Line {
	positions := load.Coverage(first)
	for _, m := range others {
		still := load.Coverage(m)
		positions = slices.DeleteFunc(positions, func(p system.Position) bool { return !slices.Contains(still, p) })
	}
	lines := []verdict.Line{} // in JSON a list, even if empty
	for _, p := range positions {
		line := verdict.Line{Position: p}
		source := strings.Split(first.Sources[p.File], "\n")
		if p.Line >= 1 && p.Line <= len(source) {
			line.Source = strings.TrimSpace(source[p.Line-1])
		}
		lines = append(lines, line)
	}
	return lines
}

// endedEarly reports whether some search left states unexplored.
func endedEarly(r *verdict.Report) bool {
	for name, check := range r.Checks {
		stopsAtFailure := name == verdict.Linearizability || name == verdict.TraceRefinement
		if check.Verdict == verdict.Unknown || stopsAtFailure && check.Verdict == verdict.Fails {
			return true
		}
	}
	return false
}

// Lin returns the check of the lin command: lin.Check or lin.Deepen, with a note
// on each failure that leaves the exit status at 0.
func Lin(deepen bool) Check {
	return func(ctx context.Context, m *system.Model, reload lin.Reloader) (r *verdict.Report, err error) {
		if deepen {
			r, err = lin.Deepen(ctx, m, reload)
		} else {
			r, err = lin.Check(ctx, m)
		}
		if r != nil && r.Overall(lin.Decisive(m)...) == verdict.Holds {
			noteLeniency(r, m)
		}
		return r, err
	}
}

// noteLeniency explains the failures in the report on a model that passes.
func noteLeniency(r *verdict.Report, m *system.Model) {
	strict := *m
	strict.Settings.Strict = true
	for name, check := range r.Checks {
		switch {
		case check.Verdict != verdict.Fails:
		case slices.Contains(lin.Decisive(&strict), name):
			check.Notes = append(check.Notes, "Only --strict lets this change the exit status.")
		default:
			check.Notes = append(check.Notes, "This never changes the exit status.")
		}
	}
}
