package derive

// This file holds the clients on whose states premises are checked.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
)

// A shape is the model's client, cut down to its first threads and their first calls.
type shape struct{ threads, calls int }

func (s shape) within(t shape) bool { return s.threads <= t.threads && s.calls <= t.calls }

// A size is shapes of which none is within another, the largest last. A
// derivation must hold on all their states together.
type size []shape

// sizes returns growing sizes, which end with the whole client. Threads are left
// out only if they are all alike.
func sizes(program system.Program, symmetric bool) []size {
	whole := shape{len(program), 1}
	for _, calls := range program {
		whole.calls = max(whole.calls, len(calls))
	}
	var shapes []shape
	for threads := 2; threads <= whole.threads; threads++ {
		for calls := 1; calls <= whole.calls && (symmetric || threads == whole.threads); calls++ {
			shapes = append(shapes, shape{threads, calls})
		}
	}
	slices.SortStableFunc(shapes, func(a, b shape) int { return cmp.Compare(a.threads*a.calls, b.threads*b.calls) })
	var all []size
	var latest size
	for _, s := range shapes {
		latest = append(slices.DeleteFunc(slices.Clone(latest), func(t shape) bool { return t.within(s) }), s)
		all = append(all, latest)
	}
	return all
}

// isSmall reports whether the size is checked whatever the budget.
func (z size) isSmall() bool { return z[len(z)-1].threads*z[len(z)-1].calls <= 4 }

// programs cuts the whole client down to each shape.
func (z size) programs(whole system.Program) []system.Program {
	var programs []system.Program
	for _, s := range z {
		program := make(system.Program, len(whole))
		for t, calls := range whole[:s.threads] {
			program[t] = calls[:min(s.calls, len(calls))]
		}
		programs = append(programs, program)
	}
	return programs
}

func (z size) describe(settings system.Settings) string {
	var shapes []string
	for _, s := range z {
		calls := fmt.Sprint(s.calls, " calls")
		if settings.Ops == system.Unbounded {
			calls = "any number of calls"
		} else if s.calls == 1 {
			calls = "1 call"
		}
		shapes = append(shapes, fmt.Sprintf("%d threads with %s each", s.threads, calls))
	}
	text := fmt.Sprintf("%s, values 1..%d", strings.Join(shapes, " and "), settings.Values)
	if settings.Client != "" {
		text += ", " + settings.Client
	}
	return text
}
