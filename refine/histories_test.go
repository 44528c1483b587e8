package refine_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
)

// everyHistory lists the histories of the unreduced implementation, as text.
func everyHistory(m *system.Model) (map[string]bool, error) {
	return system.Settled(func() (map[string]bool, error) {
		stepper, err := m.Impl.Stepper(system.StepOptions{NoMarks: true})
		if err != nil {
			return nil, err
		}
		initial, err := stepper.Initial()
		all, seen := map[string]bool{}, map[[2]string]bool{}
		var visit func(state []byte, history string)
		visit = func(state []byte, history string) {
			key := [2]string{string(state), history}
			all[history] = true
			if state == nil || seen[key] || err != nil {
				return
			}
			seen[key] = true
			var out system.Expansion
			err = stepper.Expand(state, &out)
			for _, move := range out.Moves {
				event := ""
				switch {
				case move.Events.Has(system.Called):
					event = fmt.Sprintf("%d calls %v;", move.Thread, m.Alphabet.Call(move.Call))
				case move.Events.Has(system.Returned):
					event = fmt.Sprintf("%d returns %v;", move.Thread, m.Alphabet.Output(move.Output))
				case move.Events.Has(system.Panicked):
					event = fmt.Sprintf("%d panics;", min(int(move.Thread), m.Impl.Threads()))
				}
				visit(move.Next, history+event)
			}
		}
		for _, state := range initial {
			visit(state, "")
		}
		return all, err
	})
}

func TestHistoriesAgainstListing(t *testing.T) {
	scenarios := []string{"A(1) | B(1)", "A(1); B(1) | A(2)", "B(2) | B(1); A(1)"}
	counts := map[verdict.Verdict]int{}
	testkit.Seeds(t, 15, func(t *testing.T, seed uint64) {
		var models [2]*system.Model
		var sets [2]map[string]bool
		for i := range models {
			text := testkit.Program(seed + uint64(i))
			if seed%2 == 0 { // a near twin, so that inclusion often holds
				text = testkit.Program(seed)
				if i == 1 {
					text = bytes.ReplaceAll(text, []byte("o.mu.Lock(); r = o.p; o.p"), []byte("r = o.p; o.mu.Lock(); o.p"))
				}
			}
			var err error
			scenario := load.Option{Name: "scenario", Value: scenarios[seed/2%3]}
			if models[i], err = load.Source(t.Context(), "m.go", text, load.Spec("self"), scenario); err != nil {
				t.Fatal(err)
			}
			if sets[i], err = everyHistory(models[i]); err != nil {
				t.Fatal(err)
			}
		}
		for i := range models {
			want := verdict.Holds
			for history := range sets[i] {
				if !sets[1-i][history] {
					want = verdict.Fails
				}
			}
			report, err := refine.Histories(t.Context(), models[i], models[1-i])
			if err != nil {
				t.Fatal(err)
			}
			if got := report.Overall(verdict.HistoryInclusion); got != want {
				t.Errorf("direction %d: %s, want %s", i, got, want)
			}
			counts[want]++
		}
	})
	if counts[verdict.Holds] == 0 || counts[verdict.Fails] == 0 {
		t.Errorf("the verdicts are one-sided: %v", counts)
	}
}
