package lin_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

// Each faulty type needs more of one bound than the default gives.
const deepModels = `package deep

import "sync/atomic"

type Crowd struct{ inside atomic.Int32 }

func (c *Crowd) Visit() bool {
	defer c.inside.Add(-1)
	return c.inside.Add(1) < 3
}

type Weary struct{ n atomic.Int32 }

func (w *Weary) Use() {
	if w.n.Add(1) == 7 {
		panic("worn out")
	}
}

type Picky struct{}

func (p *Picky) Put(v int) {
	if v == 3 {
		panic("three")
	}
}

type Sound struct{ n atomic.Int32 }

func (s *Sound) Inc() int32 { return s.n.Add(1) }

type Racy struct{ v int }

func (r *Racy) Set(v int) { r.v = 1 / (3 - v) }
`

func deepen(t *testing.T, impl string, settings ...string) (r *verdict.Report, tried []verdict.Bounds) {
	t.Helper()
	options := []load.Option{load.Impl(impl)}
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, "=")
		options = append(options, load.Option{Name: name, Value: value})
	}
	m, err := load.Source(t.Context(), "deep.go", []byte(deepModels), options...)
	if err != nil {
		t.Fatal(err)
	}
	r, err = lin.Deepen(t.Context(), m, func(ctx context.Context, b verdict.Bounds) (*system.Model, error) {
		tried = append(tried, b)
		bounds := []load.Option{load.Threads(b.Threads), load.Ops(int(b.Ops)), load.Values(b.Values)}
		return load.Source(ctx, "deep.go", []byte(deepModels), slices.Concat(options, bounds)...)
	})
	if err != nil {
		t.Fatal(err)
	}
	return r, tried
}

func TestDeepenRaisesEachBound(t *testing.T) {
	for impl, want := range map[string]verdict.Bounds{
		"Crowd": {Threads: 3, Ops: 1, Values: 2},
		"Weary": {Threads: 2, Ops: 4, Values: 2},
		"Picky": {Threads: 3, Ops: 1, Values: 3},
	} {
		r, _ := deepen(t, impl)
		if r.Overall(verdict.Linearizability) != verdict.Fails || *r.Bounds != want || len(r.Deepening.Finished) == 0 {
			t.Errorf("%s: %s at %v after %v, want a failure at %v",
				impl, r.Overall(verdict.Linearizability), r.Bounds, r.Deepening.Finished, want)
		}
	}
}

func TestDeepenClaimsOnlyWhatItFinished(t *testing.T) {
	r, tried := deepen(t, "Sound", "max-states=20")
	if r.Overall(verdict.Linearizability) != verdict.Holds || !slices.Contains(r.Deepening.Finished, *r.Bounds) ||
		!strings.Contains(r.Deepening.Stopped, "limit") {
		t.Fatalf("%s at %v; %+v", r.Overall(verdict.Linearizability), r.Bounds, r.Deepening)
	}
	for _, b := range r.Deepening.Finished {
		m, err := load.Source(t.Context(), "deep.go", []byte(deepModels), load.Impl("Sound"),
			load.Threads(b.Threads), load.Ops(int(b.Ops)), load.Option{Name: "max-states", Value: "20"})
		if err != nil {
			t.Fatal(err)
		}
		if alone, err := lin.Check(t.Context(), m); err != nil || alone.Overall(verdict.Linearizability) != verdict.Holds {
			t.Errorf("%v is said to be finished, but not when checked alone (%v)", b, err)
		}
	}
	if more := slices.DeleteFunc(tried, func(b verdict.Bounds) bool { return b.Values == 2 }); len(more) > 1 {
		t.Errorf("Inc has no parameter, yet these were tried: %v", more)
	}

	r, tried = deepen(t, "Sound", "max-states=1")
	if r.Overall(verdict.Linearizability) != verdict.Unknown || len(r.Deepening.Finished)+len(tried) > 0 {
		t.Errorf("with nothing finished: %s, %+v, and tried %v", r.Overall(verdict.Linearizability), r.Deepening, tried)
	}
}

func TestDeepenKeepsRoles(t *testing.T) {
	r, tried := deepen(t, "Weary", "roles=Use | Use")
	if r.Overall(verdict.Linearizability) != verdict.Fails ||
		slices.ContainsFunc(tried, func(b verdict.Bounds) bool { return b.Threads != 2 }) {
		t.Errorf("%s after trying %v", r.Overall(verdict.Linearizability), tried)
	}
}

func TestDeepenPassesARaceUnlessStrict(t *testing.T) {
	// The search that finds the panic decides nothing about races, so the race is an earlier one.
	r, tried := deepen(t, "Racy")
	if r.Overall(verdict.RaceFreedom) != verdict.Fails || r.Overall(verdict.Linearizability) != verdict.Fails ||
		r.Bounds.Values != 3 {
		t.Errorf("race freedom %s after trying %v", r.Overall(verdict.RaceFreedom), tried)
	}
	r, tried = deepen(t, "Racy", "strict")
	if r.Overall(verdict.RaceFreedom) != verdict.Fails || len(tried) > 0 {
		t.Errorf("strict: race freedom %s after trying %v", r.Overall(verdict.RaceFreedom), tried)
	}
}
