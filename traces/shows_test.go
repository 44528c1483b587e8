package traces_test

import (
	"slices"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/traces"
)

// In this model each call chooses how to go wrong, if at all.
const faults = `package m

import (
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

//linrefine:spec
type A struct{}

func (a *A) Op() int {
	if model.Finitely() {
		return 1
	}
	return 0
}

//linrefine:impl ops=unbounded
type C struct{ busy atomic.Bool }

func (c *C) Op() int {
	switch way := model.Choose(7); way {
	case 3:
		panic("no")
	case 4:
		model.Observe(0)
		model.Await(func() bool { return false })
	case 5:
		for !c.busy.Load() {
		}
	case 6:
		if c.busy.Swap(true) {
			return 3
		}
		c.busy.Store(false)
	default:
		return way
	}
	return 0
}
`

func TestShowsAcceptsOnlyTheRightKinds(t *testing.T) {
	const (
		abort, trace, deadlock = verdict.KindAbort, verdict.KindTrace, verdict.KindDeadlock
		livelock, infinite     = verdict.KindLivelock, verdict.KindInfinite
		stuck, overlap         = verdict.KindStuck, verdict.KindOverlap
	)
	// An idle thread has seven moves, one for each way, and thread 0's moves come first.
	for _, test := range []struct {
		name  string
		fair  bool
		path  system.Path
		spoil func(*system.Run)
		want  []verdict.Kind
	}{
		{name: "a good call", path: system.Path{Moves: []int{0, 0}}},
		{name: "good calls for ever", path: system.Path{Moves: []int{0, 0}, Cycle: 2}},
		{name: "Finitely for ever", path: system.Path{Moves: []int{1, 0}, Cycle: 2}, want: []verdict.Kind{infinite}},
		{name: "a bad output", path: system.Path{Moves: []int{2, 0}}, want: []verdict.Kind{trace}},
		{name: "going on after it", path: system.Path{Moves: []int{2, 0, 2, 0}}},
		{name: "an output that it does not have", path: system.Path{Moves: []int{2, 0}},
			spoil: func(r *system.Run) { r.Steps[1].Output += 100 }},
		{name: "a return with no call", path: system.Path{Moves: []int{2, 0}},
			spoil: func(r *system.Run) { r.Steps = r.Steps[1:] }},
		{name: "a panic", path: system.Path{Moves: []int{3, 0}}, want: []verdict.Kind{abort}},
		{name: "observed and blocked", path: system.Path{Moves: []int{4}}, want: []verdict.Kind{deadlock, stuck}},
		{name: "while another can step", path: system.Path{Moves: []int{4, 3}}, want: []verdict.Kind{stuck}},
		{name: "a spin", fair: true, path: system.Path{Moves: []int{5, 0}, Cycle: 1}, want: []verdict.Kind{livelock}},
		{name: "a cycle that does not close", path: system.Path{Moves: []int{6, 0}},
			spoil: func(r *system.Run) { r.Cycle = 2 }},
		{name: "starving another", path: system.Path{Moves: []int{5, 1, 0}, Cycle: 1}, want: []verdict.Kind{livelock}},
		{name: "starving another, unfairly", fair: true, path: system.Path{Moves: []int{5, 1, 0}, Cycle: 1}},
		{name: "contention", path: system.Path{Moves: []int{6, 0, 7, 1, 1}}, want: []verdict.Kind{trace, overlap}},
	} {
		m, err := load.Source(t.Context(), "m.go", []byte(faults))
		if err != nil {
			t.Fatal(err)
		}
		m.Settings.Fair = test.fair
		got, err := system.Settled(func() (got []verdict.Kind, _ error) {
			stepper, err := m.Impl.Stepper(system.StepOptions{})
			if err != nil {
				return nil, err
			}
			run, err := stepper.Replay(test.path)
			if err != nil {
				return nil, err
			}
			if test.spoil != nil {
				test.spoil(run)
			}
			judge, err := traces.NewJudge(m, system.NewMeter(t.Context(), m.Settings))
			for _, kind := range []verdict.Kind{trace, abort, deadlock, livelock, infinite, stuck, overlap} {
				shown := false
				if err == nil {
					shown, err = traces.Shows(judge, run, kind)
				}
				if shown {
					got = append(got, kind)
				}
			}
			return got, err
		})
		if err != nil || !slices.Equal(got, test.want) {
			t.Errorf("%s shows %v, %v; want %v", test.name, got, err, test.want)
		}
	}
}
