// Package lin checks linearizability (Herlihy and Wing, "Linearizability: A
// Correctness Condition for Concurrent Objects"): of every history of a model,
// with Check, and of one recorded history, with CheckHistory for a file and
// CheckOperations for what a Recorder has seen.
//
// It needs no linearization points. It carries along each run the set of ways
// in which the calls so far can have taken effect, and a history fails when a
// return leaves none.
package lin
