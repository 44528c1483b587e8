package vm

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"testing"
)

// The events of a step must do the same to every watch, with and without their repeats.
func TestRepeatsDoNotMatterToWatches(t *testing.T) {
	for seed := range uint64(2000) {
		random := rand.New(rand.NewPCG(seed, 0))
		var all, kept []event
		for range 16 {
			e := randomEvent(random)
			all, kept = append(all, e), append(kept, e)
			if random.IntN(3) == 0 {
				kept = withoutRepeats(kept)
			}
		}
		if got, want := watchesAfter(kept), watchesAfter(all); !maps.Equal(got, want) {
			t.Fatalf("seed %d: the events %v leave the watches\n%v\nand without repeats\n%v", seed, all, want, got)
		}
	}
}

func TestALoopHasFewEventsWithoutRepeats(t *testing.T) {
	var events []event
	for range 100 {
		events = append(events, event{kind: acquired}, event{kind: accessed}, event{kind: released})
	}
	if kept := withoutRepeats(events); len(kept) != 6 {
		t.Errorf("kept %d events, want the first round and the last", len(kept))
	}
}

// randomEvent accesses or synchronizes on one of two words.
func randomEvent(random *rand.Rand) event {
	kinds := []eventKind{accessed, acquired, released, stored}
	e := event{access: access{object: 1, offset: random.Int32N(2), size: 1}, kind: kinds[random.IntN(len(kinds))]}
	e.write = e.kind == accessed && random.IntN(2) == 0
	return e
}

// watchesAfter describes what a step of thread 0 does to each watch of thread 1,
// and the watches that it starts and leaves.
func watchesAfter(events []event) map[string]bool {
	outcomes := map[string]bool{}
	note := func(origin string, w watch, f fate) {
		carriers := map[word]bool{}
		for _, c := range w.carriers {
			carriers[c] = true
		}
		if f == kept {
			origin = fmt.Sprint(origin, w.access, w.knowers, carriers)
		}
		outcomes[fmt.Sprint(origin, " fate ", f)] = true
	}
	for _, write := range []bool{false, true} {
		for _, carriers := range [][]word{nil, {{1, 0}}, {{1, 1}}, {{1, 0}, {1, 1}}} {
			w := watch{access: access{object: 1, size: 1, write: write}, knowers: 1 << 1, carriers: carriers}
			origin := fmt.Sprint(w)
			f := w.follow(0, events)
			note(origin, w, f)
		}
	}
	for i, e := range events {
		if w, f := startWatch(0, events[i:]); e.kind == accessed && f == kept {
			note("started", w, f)
		}
	}
	return outcomes
}
