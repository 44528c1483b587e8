// Package prose phrases the parts of a witness.
//
// Deprecated: this is a part of the engine, kept only for programs that already use it.
package prose

import (
	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/model/verdict"
)

// List joins items as "a, b and c", and counts those beyond the fourth.
func List(items []string, conjunction string) string {
	return prose.List(items, conjunction)
}

// Trace writes observations as ⟨a, b⟩, without the middle of a long trace.
func Trace(trace []verdict.Observation) string {
	return prose.Trace(trace)
}

// After begins a sentence about what follows a trace.
func After(trace []verdict.Observation) string {
	return prose.After(trace)
}

// Split returns the observations of a witness before its cycle and in it.
func Split(w *verdict.Witness) (stem, cycle []verdict.Observation) {
	return prose.Split(w)
}

// Pending returns the call events that have no return at the end of a witness.
func Pending(w *verdict.Witness) []verdict.Event {
	return prose.Pending(w)
}

// Actor names a thread at the end of a witness, with its pending call if it has one:
// "T0's Pop()".
func Actor(w *verdict.Witness, thread int) string {
	return prose.Actor(w, thread)
}

// Actors is Actor for several threads.
func Actors(w *verdict.Witness, threads []int) string {
	return prose.Actors(w, threads)
}

// Waiting returns the threads that are in a call at the end of a witness.
func Waiting(w *verdict.Witness) []int {
	return prose.Waiting(w)
}

// Spinning returns the threads that step in the cycle of a witness.
func Spinning(w *verdict.Witness) []int {
	return prose.Spinning(w)
}

// Starved returns the threads that could step throughout the cycle of a witness, and
// never do.
func Starved(w *verdict.Witness) []int {
	return prose.Starved(w)
}

// Verb returns the form that agrees with so many subjects.
func Verb(subjects int, singular, plural string) string {
	return prose.Verb(subjects, singular, plural)
}
