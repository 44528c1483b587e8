// Package lintest checks a concurrent type for linearizability from go test.
//
//	func TestQueue(t *testing.T) {
//		lintest.Check(t, "Queue", lintest.Threads(3))
//	}
//
// Check does not run the compiled type. It reads the package's source from the
// test's working directory and explores every interleaving within the bounds,
// so its result does not vary from run to run.
package lintest

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

const (
	shortTime = time.Second     // of a search under -short
	maxGrace  = 5 * time.Second // kept back from the deadline, to report in
)

// Check checks the named type of the package under test, which its _test.go
// files may declare too. Unless an option or a mark in the source says
// otherwise, two threads make up to two calls each of its exported methods, and
// the specification is those methods run one at a time.
//
// A history that is not linearizable fails the test, with the run as a table.
// Hangs and data races are logged, and fail it only under [Strict].
// A leaked goroutine is only logged.
//
// A search that reaches a limit or the test's deadline has shown nothing, so it
// fails the test too. Under -short a search gets one second, and the test is
// skipped if that is not enough.
func Check(t testing.TB, typeName string, options ...Option) {
	t.Helper()
	check(t, ".", testing.Short(), typeName, options)
}

func check(t testing.TB, dir string, short bool, typeName string, options []Option) {
	t.Helper()
	ctx, cancel := beforeDeadline(t)
	defer cancel()
	options = slices.Concat([]Option{{Name: "tests", Value: "true"}, load.Impl(typeName)}, options)
	m, err := load.Path(ctx, dir, options...)
	switch {
	case ctx.Err() != nil:
		t.Fatalf("the test's deadline came before %s was loaded; raise go test -timeout", typeName)
	case err != nil:
		t.Fatalf("cannot check %s: %v", typeName, err)
	}
	searchCtx := ctx
	if short {
		var cancel context.CancelFunc
		searchCtx, cancel = context.WithTimeout(ctx, shortTime)
		defer cancel()
	}
	r, err := lin.Check(searchCtx, m)
	if err != nil {
		t.Fatalf("cannot check %s: %v", typeName, err)
	}
	decisive := lin.Decisive(m)
	for _, name := range report.Checks(r) {
		if r.Overall(name) != verdict.Fails {
			continue
		}
		accusation := r.Impl + " " + report.NotionOf(name).Accusation
		if slices.Contains(decisive, name) {
			t.Errorf("%s (%s)\n%s", accusation, scope(r), evidence(r, name))
		} else {
			t.Logf("%s, which %s (%s)\n%s", accusation, leniency(name), scope(r), evidence(r, name))
		}
	}
	switch outcome := r.Overall(decisive...); {
	case outcome == verdict.Holds:
		t.Logf("%s is linearizable (%s; %d states)", r.Impl, scope(r), r.Stats.States)
		t.Logf("\n%s", text(func(p *report.Printer) { p.Verdicts(r) }))
	case outcome == verdict.Fails:
	case ctx.Err() != nil:
		t.Errorf("no verdict on %s before the test's deadline (%s); lower the bounds or raise go test -timeout",
			r.Impl, scope(r))
	case searchCtx.Err() != nil:
		t.Skipf("no verdict on %s in the %v that -short allows (%s)", r.Impl, shortTime, scope(r))
	default:
		i := slices.IndexFunc(decisive, func(name verdict.Name) bool { return r.Overall(name) == verdict.Unknown })
		t.Errorf("no verdict on %s (%s): %s", r.Impl, scope(r), r.Checks[decisive[i]].Reason)
	}
}

// leniency says why a check that fails does not fail the test.
func leniency(name verdict.Name) string {
	if slices.Contains(lin.Decisive(&system.Model{Settings: system.Settings{Strict: true}}), name) {
		return "lintest.Strict() would make a failure"
	}
	return "does not fail the test"
}

// beforeDeadline returns a context that ends before go test would panic.
func beforeDeadline(t testing.TB) (context.Context, context.CancelFunc) {
	if timed, ok := t.(interface{ Deadline() (time.Time, bool) }); ok {
		if deadline, ok := timed.Deadline(); ok {
			return context.WithDeadline(t.Context(), deadline.Add(-min(maxGrace, time.Until(deadline)/4)))
		}
	}
	return context.WithCancel(t.Context())
}

func scope(r *verdict.Report) string { return fmt.Sprintf("against %s; %v", r.Spec, r.Bounds) }

// evidence returns the witnesses against one check, as the command prints them.
func evidence(r *verdict.Report, name verdict.Name) string {
	options := report.Options{Reproduce: func(scenario string) string {
		return fmt.Sprintf("add lintest.Scenario(%#q)", scenario)
	}}
	return text(func(p *report.Printer) {
		for _, w := range r.Checks[name].Witnesses {
			p.Witness(name, w, options)
		}
	})
}

func text(print func(*report.Printer)) string {
	var b strings.Builder
	print(&report.Printer{Out: &b, Width: report.DefaultWidth})
	return b.String()
}
