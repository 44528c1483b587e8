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
	m, err := load.Path(ctx, dir, slices.Concat([]Option{{Name: "tests", Value: "true"}, load.Impl(typeName)}, options)...)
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
	for _, failure := range failures {
		switch {
		case r.Overall(failure.check) != verdict.Fails:
		case slices.Contains(decisive, failure.check):
			t.Errorf("%s %s (%s)\n%s", r.Impl, failure.words, scope(r), evidence(r.Checks[failure.check]))
		default:
			t.Logf("%s %s, which lintest.Strict() would make a failure (%s)\n%s", r.Impl, failure.words, scope(r), evidence(r.Checks[failure.check]))
		}
	}
	switch outcome := r.Overall(decisive...); {
	case outcome == verdict.Holds:
		t.Logf("%s is linearizable (%s; %d states)", r.Impl, scope(r), r.Stats.States)
		for _, note := range r.Checks[verdict.Linearizability].Notes {
			t.Logf("note: %s", note)
		}
	case outcome == verdict.Fails:
	case ctx.Err() != nil:
		t.Errorf("no verdict on %s before the test's deadline (%s); lower the bounds or raise go test -timeout", r.Impl, scope(r))
	case searchCtx.Err() != nil:
		t.Skipf("no verdict on %s in the %v that -short allows (%s)", r.Impl, shortTime, scope(r))
	default:
		i := slices.IndexFunc(decisive, func(name verdict.Name) bool { return r.Overall(name) == verdict.Unknown })
		t.Errorf("no verdict on %s (%s): %s", r.Impl, scope(r), r.Checks[decisive[i]].Reason)
	}
}

var failures = []struct {
	check verdict.Name
	words string
}{
	{verdict.Linearizability, "is not linearizable"},
	{verdict.HangFreedom, "can hang"},
	{verdict.RaceFreedom, "has a data race"},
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

func evidence(check *verdict.Check) string {
	var b strings.Builder
	for _, w := range check.Witnesses {
		fmt.Fprintf(&b, "%s\n\n%s\n", w.Summary, w.Table(verdict.TableOptions{}))
		if len(w.Allowed) > 0 {
			fmt.Fprintf(&b, "allowed: %s\n", strings.Join(w.Allowed, "  or  "))
		}
		for _, note := range w.Notes {
			fmt.Fprintf(&b, "note: %s\n", note)
		}
		if w.Scenario != "" {
			fmt.Fprintf(&b, "to run only these calls, add lintest.Scenario(%#q)\n", w.Scenario)
		}
	}
	return b.String()
}
