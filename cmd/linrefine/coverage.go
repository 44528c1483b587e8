package main

// This file adds --coverage to the checks.

import (
	"context"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

func init() { extend(addCoverage, "lin", "refine", "compare") }

func addCoverage(c *checkCommand) {
	c.model.add(modelFlag{section: sectionOutput, name: "coverage", usage: "list the lines of the implementation that no run reached"})
	check := c.check
	c.check = func(ctx context.Context, m *system.Model) (*verdict.Report, error) {
		// --deepen loads more models, and a line counts if any of them reaches it.
		var later []*system.Model
		asked := c.model.isOn("coverage") || len(load.Coverage(m)) > 0 // by the model's own settings
		if asked {
			c.model.loaded = func(m *system.Model) { later = append(later, m) }
		}
		if asked && m.Machines != nil {
			return nil, usageErrorf(c.Command, "--coverage lists lines of Go, and a machine file has none")
		}
		r, err := check(ctx, m)
		if r != nil && asked {
			r.Coverage = coverageOf(r, m, later)
		}
		return r, err
	}
}

func coverageOf(r *verdict.Report, first *system.Model, later []*system.Model) *verdict.Coverage {
	unreached := load.Coverage(first)
	for _, m := range later {
		still := load.Coverage(m)
		unreached = slices.DeleteFunc(unreached, func(p system.Position) bool { return !slices.Contains(still, p) })
	}
	coverage := &verdict.Coverage{Unreached: []verdict.Line{}}
	for _, p := range unreached {
		line := verdict.Line{Position: p}
		if lines := strings.Split(first.Sources[p.File], "\n"); p.Line >= 1 && p.Line <= len(lines) {
			line.Source = strings.TrimSpace(lines[p.Line-1])
		}
		coverage.Unreached = append(coverage.Unreached, line)
	}
	for name, check := range r.Checks {
		// These two searches do not go past a failure.
		stops := name == verdict.Linearizability || name == verdict.TraceRefinement
		coverage.Partial = coverage.Partial || check.Verdict == verdict.Unknown || stops && check.Verdict == verdict.Fails
	}
	return coverage
}
