// Package prose phrases the parts of a witness for summaries and explanations.
package prose

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/model/verdict"
)

// ReliesOnAbort starts the note on a verdict that holds only because the specification aborts.
const ReliesOnAbort = "This relies on an abort of the specification: "

// MostListed is the most items that List names in full.
const MostListed = 5

// List joins items as "a, b and c", and counts the last ones of a long list.
func List(items []string, conjunction string) string {
	if len(items) > MostListed {
		const named = MostListed - 1
		items = append(slices.Clone(items[:named]), fmt.Sprintf("%d more", len(items)-named))
	}
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " " + conjunction + " " + items[len(items)-1]
}

// Trace writes observations as ⟨a, b⟩, without the middle of a long trace.
func Trace(trace []verdict.Observation) string {
	texts := make([]string, len(trace))
	for i, o := range trace {
		texts[i] = o.String()
	}
	if len(texts) > 7 {
		texts = slices.Concat(texts[:2], []string{"…"}, texts[len(texts)-4:])
	}
	return "⟨" + strings.Join(texts, ", ") + "⟩"
}

// After begins a sentence about what follows a trace.
func After(trace []verdict.Observation) string {
	if len(trace) == 0 {
		return "At the start"
	}
	return "After " + Trace(trace)
}

// Split returns the observations of a witness before its cycle and in it.
func Split(w *verdict.Witness) (stem, cycle []verdict.Observation) {
	i := slices.IndexFunc(w.Trace, func(o verdict.Observation) bool { return o.Step >= len(w.Steps)-w.Cycle })
	if i < 0 {
		return w.Trace, nil
	}
	return w.Trace[:i], w.Trace[i:]
}

// Pending returns the call events that have no return at the end of a witness.
func Pending(w *verdict.Witness) []verdict.Event {
	var pending []verdict.Event
	for _, e := range w.History {
		if e.Type == verdict.Invoke {
			pending = append(pending, e)
		} else {
			pending = slices.DeleteFunc(pending, func(call verdict.Event) bool { return call.Thread == e.Thread })
		}
	}
	return pending
}

// Actor names a thread at the end of a witness, with its pending call if it has one: "T0's Pop()".
func Actor(w *verdict.Witness, thread int) string {
	for _, e := range Pending(w) {
		if e.Thread == thread {
			return w.Threads[thread] + "'s " + e.Call.String()
		}
	}
	return w.Threads[thread]
}

// Actors is Actor for several threads.
func Actors(w *verdict.Witness, threads []int) string {
	names := make([]string, len(threads))
	for i, t := range threads {
		names[i] = Actor(w, t)
	}
	return List(names, "and")
}

// Waiting returns the threads that are in a call at the end of a witness.
func Waiting(w *verdict.Witness) []int {
	var threads []int
	for _, e := range Pending(w) {
		threads = append(threads, e.Thread)
	}
	return threads
}

// Spinning returns the threads that step in the cycle of a witness.
func Spinning(w *verdict.Witness) []int {
	var threads []int
	for _, s := range w.Steps[len(w.Steps)-w.Cycle:] {
		if !slices.Contains(threads, s.Thread) {
			threads = append(threads, s.Thread)
		}
	}
	return threads
}

// Starved returns the threads that could step throughout the cycle of a witness, and never do.
func Starved(w *verdict.Witness) []int {
	spinning := Spinning(w)
	return slices.DeleteFunc(Waiting(w), func(thread int) bool {
		for _, s := range w.Steps[len(w.Steps)-w.Cycle:] {
			for i := 0; s.After != nil && i < len(s.After.Threads); i++ {
				if view := s.After.Threads[i]; view.Thread == thread && view.Blocked {
					return true
				}
			}
		}
		return slices.Contains(spinning, thread)
	})
}

// Verb returns the form that agrees with so many subjects.
func Verb(subjects int, singular, plural string) string {
	if subjects == 1 {
		return singular
	}
	return plural
}
