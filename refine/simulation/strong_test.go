package simulation_test

import (
	"reflect"
	"testing"

	"github.com/linrefine/linrefine/examples"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation"
)

func example(t *testing.T, name string, options ...load.Option) *system.Model {
	t.Helper()
	e, _ := examples.Find(name)
	text, err := e.Source()
	if err != nil {
		t.Fatal(err)
	}
	return source(t, e.File, string(text), append(e.Options, options...)...)
}

func source(t *testing.T, name, text string, options ...load.Option) *system.Model {
	t.Helper()
	m, err := load.Source(t.Context(), name, []byte(text), options...)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func option(name, value string) load.Option { return load.Option{Name: name, Value: value} }

func TestStrongAgainstBruteForce(t *testing.T) {
	forks := 0
	testkit.Seeds(t, 30, func(t *testing.T, seed uint64) {
		m, o := randomModel(t, seed)
		check, _, err := simulation.Strong(t.Context(), m)
		if err != nil {
			t.Fatal(err)
		}
		if want := o.canLinearize(o.anyCalls); want != (check.Verdict == verdict.Holds) {
			t.Errorf("the verdict is %s, but brute force says %v", check.Verdict, want)
		}
		if len(check.Witnesses) > 1 {
			forks++
		}
	})
	t.Logf("%d models needed a fork", forks)
}

func TestHerlihyWingForks(t *testing.T) {
	check, _, err := simulation.Strong(t.Context(), example(t, "hwqueue"))
	if err != nil || check.Verdict != verdict.Fails || len(check.Witnesses) != 2 {
		t.Fatalf("got %+v, %v; want two runs", check, err)
	}
	a, b := check.Witnesses[0], check.Witnesses[1]
	if a.Fork == 0 || !reflect.DeepEqual(a.Steps[:a.Fork], b.Steps[:b.Fork]) {
		t.Errorf("the runs do not share their first %d steps", a.Fork)
	}
	if a.Linearization[0].Call == b.Linearization[0].Call {
		t.Errorf("both runs put the same call first:\n%s\n%s", a.Summary, b.Summary)
	}
}

func TestStrongAtALimitIsUnknown(t *testing.T) {
	check, _, err := simulation.Strong(t.Context(), example(t, "treiber", option("max-states", "100")))
	if err != nil || check.Verdict != verdict.Unknown || check.Reason == "" {
		t.Errorf("got %+v, %v", check, err)
	}
}
