package system

import (
	"errors"
	"strings"
)

// A ModelError is a fault in a model or in how it is to be checked.
type ModelError struct {
	Position Position
	Cause    string
	Hint     string   // a next step
	Stack    []string // the model's call chain, innermost first
	Run      []string // a run that shows the fault, a line for each step
	// Skip, if not empty, is a value of --skip under which the check may get past the fault.
	Skip []string
}

func (e *ModelError) Error() string {
	var b strings.Builder
	if at := e.Position.String(); at != "" {
		b.WriteString(at + ": ")
	}
	b.WriteString(e.Cause)
	for _, frame := range e.Stack {
		b.WriteString("\n\tin " + frame)
	}
	if len(e.Run) > 0 {
		b.WriteString("\nthis run shows it:\n\t" + strings.Join(e.Run, "\n\t"))
	}
	if e.Hint != "" {
		b.WriteString("\n" + e.Hint)
	}
	return b.String()
}

// A LimitError says that a limit or an interrupt ended a search. What was not
// decided by then is unknown.
type LimitError struct {
	Reason string
}

func (e *LimitError) Error() string { return e.Reason }

// A Fault is an error of the tool itself, such as a witness that does not
// validate or a result that contradicts a theorem.
type Fault struct {
	What string
}

func (e *Fault) Error() string { return "fault of the tool: " + e.What }

// ErrRevised says that a run broke an assumption that a model had been making
// to keep its states few, such as that a field is never written once it is
// shared. The model has dropped the assumption; its steppers, states and
// specification states are void, and the search must start again.
var ErrRevised = errors.New("the model revised an assumption; the search must start again")

// Settled calls search until it does not fail with ErrRevised. A model has
// finitely many assumptions, and does not take one up again.
func Settled[T any](search func() (T, error)) (T, error) {
	for {
		result, err := search()
		if !errors.Is(err, ErrRevised) {
			return result, err
		}
	}
}
