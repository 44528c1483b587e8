package vm_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/load"
)

var errTooLarge = errors.New("too many states")

// explore visits every pair of a state and a summary of the way there.
func explore(m *system.Model, options system.StepOptions,
	extend func(summary string, move system.Move) string, visit func(summary string, x *system.Expansion),
) error {
	stepper, err := m.Impl.Stepper(options)
	if err != nil {
		return err
	}
	initial, err := stepper.Initial()
	if err != nil {
		return err
	}
	var queue [][2]string
	for _, state := range initial {
		queue = append(queue, [2]string{string(state), ""})
	}
	seen := map[[2]string]bool{}
	var x system.Expansion
	for ; len(queue) > 0; queue = queue[1:] {
		if len(seen) > 10_000 {
			return errTooLarge
		}
		if err := stepper.Expand([]byte(queue[0][0]), &x); err != nil {
			return err
		}
		visit(queue[0][1], &x)
		for _, move := range x.Moves {
			next := [2]string{string(move.Next), extend(queue[0][1], move)}
			if move.Next == nil {
				visit(next[1], nil)
			} else if !seen[next] {
				seen[next], queue = true, append(queue, next)
			}
		}
	}
	return nil
}

func deadlocked(x *system.Expansion) bool {
	return slices.ContainsFunc(x.Threads, func(t system.Thread) bool { return t.Pending }) &&
		!slices.ContainsFunc(x.Moves, func(m system.Move) bool { return !m.Events.Has(system.Called) })
}

// traceFacts returns the traces, with the moments at which calls are doomed,
// and how runs can end after each.
func traceFacts(m *system.Model, options system.StepOptions) (map[string]bool, error) {
	facts := map[string]bool{}
	err := explore(m, options, func(trace string, move system.Move) string {
		if move.Events.Has(system.Observed) {
			trace += fmt.Sprintf("%s→%s ", m.Alphabet.Call(move.Call), m.Alphabet.Output(move.Output))
		}
		if move.Events.Has(system.Doomed) {
			trace += "doomed "
		}
		return trace
	}, func(trace string, x *system.Expansion) {
		facts[trace] = true
		if x == nil {
			facts[trace+"panic"] = true
		} else if deadlocked(x) {
			facts[trace+"deadlock"] = true
		}
	})
	return facts, err
}

func forPrograms(t *testing.T, n int, test func(t *testing.T, m *system.Model) error) {
	compared := 0
	testkit.Seeds(t, n, func(t *testing.T, seed uint64) {
		text := testkit.MoverProgram(seed)
		m, err := load.Source(t.Context(), "m.go", text)
		if err == nil {
			_, err = system.Settled(func() (bool, error) { return true, test(t, m) })
		}
		if err == nil {
			compared++
		} else if err != errTooLarge {
			t.Fatalf("%v\n%s", err, text)
		}
	})
	if compared == 0 {
		t.Error("every program was too large")
	}
}

func TestMergingKeepsTraces(t *testing.T) {
	forPrograms(t, 60, func(t *testing.T, m *system.Model) error {
		want, err := traceFacts(m, system.StepOptions{})
		if err != nil {
			return err
		}
		for _, options := range []system.StepOptions{
			{Preserve: system.FairTraces}, {Preserve: system.Traces}, {Preserve: system.Traces, Symmetry: true},
		} {
			got, err := traceFacts(m, options)
			if err != nil {
				return err
			}
			if !maps.Equal(got, want) {
				return fmt.Errorf("with %+v:\n got %q\nwant %q",
					options, slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)))
			}
		}
		return nil
	})
}

// quietHistories returns the histories at which no call is pending or the run
// is deadlocked, and whether there is a race or a panic.
func quietHistories(m *system.Model, preserve system.Preserve) (
	found map[string]histories.History, race, panics bool, err error,
) {
	all := map[string]histories.History{"": nil}
	found = map[string]histories.History{}
	options := system.StepOptions{Preserve: preserve, NoMarks: true, Hazards: true}
	err = explore(m, options, func(key string, move system.Move) string {
		if !move.Events.Has(system.Called | system.Returned) {
			return key
		}
		h := all[key].After(move.Label)
		all[fmt.Sprint(h)] = h
		return fmt.Sprint(h)
	}, func(key string, x *system.Expansion) {
		if x == nil {
			panics = true
			return
		}
		race = race || len(x.Races) > 0
		if deadlocked(x) || !slices.ContainsFunc(x.Threads, func(t system.Thread) bool { return t.Pending }) {
			found[key] = all[key]
		}
	})
	return found, race, panics, err
}

// Every history has one in the reduced system with the same events and at least
// its precedence order, which is then at least as hard to linearize.
func TestMergingKeepsTheStrictestHistories(t *testing.T) {
	forPrograms(t, 40, func(t *testing.T, m *system.Model) error {
		exact, race, panics, err := quietHistories(m, system.Steps)
		if err != nil {
			return err
		}
		reduced, reducedRace, reducedPanics, err := quietHistories(m, system.Histories)
		if err != nil {
			return err
		}
		if race != reducedRace || panics != reducedPanics {
			return fmt.Errorf("race %v and panic %v, but reduced %v and %v", race, panics, reducedRace, reducedPanics)
		}
		byEvents := map[string][]histories.History{}
		events := func(h histories.History) string {
			byThread := func(a, b histories.Event) int { return a.Thread - b.Thread }
			return fmt.Sprint(slices.SortedStableFunc(slices.Values(h), byThread))
		}
		for key, h := range reduced {
			if _, ok := exact[key]; !ok {
				return fmt.Errorf("only the reduced system has %v", h)
			}
			byEvents[events(h)] = append(byEvents[events(h)], h)
		}
		for _, h := range exact {
			stricter := func(other histories.History) bool { return histories.KeepsOrder(h, other) }
			if !slices.ContainsFunc(byEvents[events(h)], stricter) {
				return fmt.Errorf("the reduced system has nothing for %v", h)
			}
		}
		return nil
	})
}
