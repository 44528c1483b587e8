// Package prim declares the operations that the machine provides to the other
// stand-ins. The compiler replaces each call by an instruction.
package prim

// Begin starts a step that lasts until the End in the same frame.
func Begin()

// End ends the step of the Begin in the same frame.
func End()

// Block undoes the step since the outermost Begin: it is not enabled.
func Block()

// Choose returns any of 0..n-1.
func Choose(n int) int

// Fatal ends the run like an unrecovered panic, without running deferred calls.
func Fatal(message string)

// SameType reports whether a and b have the same dynamic type.
func SameType(a, b any) bool

// Comparable reports whether v's dynamic type supports ==.
func Comparable(v any) bool

// Assign stores v in *target if its dynamic type allows that.
func Assign(target, v any) bool

// Refuse ends the check, because the run has reached Go that cannot be modelled.
func Refuse(what string)

// Note adds a sentence to the report, about something that the verdict rests on.
func Note(text string)

// Pinned returns 1 more than the processor that the thread is pinned to, or 0.
func Pinned() int

// Pin sets what Pinned returns.
func Pin(processor int)

// Format is fmt.Sprintf for one operand of a basic type.
func Format(directive string, operand any) string

// Index is strings.Index.
func Index(s, substr string) int

// Math is the function of package math with that name. One of a single operand ignores y.
func Math(name string, x, y float64) float64

// MayClose returns a channel that the environment may close at any time.
func MayClose() chan struct{}

// A RuntimeError is the value of a run-time panic.
type RuntimeError string

func (e RuntimeError) Error() string { return string(e) }
func (e RuntimeError) RuntimeError() {}
