// Package recorded reads histories that a test recorded: Jepsen's EDN and logs,
// JSON Lines and JSON arrays, operations with start and end times, and the
// notation of the papers. It knows nothing of what the operations mean.
//
// The format is detected from the content. Text that is plainly no event, such
// as the other lines of a log, is passed over. Anything that starts like an
// event must be a whole one, since a lost event could hide a violation.
package recorded

// Reading has three layers:
//
//   - read.go splits the input into items, and tells which format each is in.
//   - Each format has a file, format_NAME.go, that turns an item into an event.
//     Those share the parser of EDN and JSON values in syntax.go.
//   - builder.go pairs the events into operations, and sees that the history is legal.
//
// To add a format, give it a constant and a name in format.go, and a file with a
// method that calls reader.use and then builder.add for each event, or
// builder.addTimed for each whole operation. Call that method from reader.item, or
// from reader.otherLine if the format has an event to a line.

import (
	"fmt"
	"strconv"
)

// The limits on input. What exceeds one is refused.
const (
	MaxDepth      = 100       // of brackets in one event
	MaxEventBytes = 16 << 20  // of one event, or one line that is not an event
	MaxOperations = 1<<29 - 1 // in one history
)

// A History is a legal history. It is not safe for concurrent use, as checking
// it can add to its Values.
type History struct {
	Name       string      // of its file
	Operations []Operation // in order of invocation
	Values     *Values
}

// An Outcome is what is known of whether an operation took effect.
type Outcome uint8

// The outcomes.
const (
	Unknown Outcome = iota // at any time after its invocation, or never
	OK                     // once, between its two events
	Failed                 // never
)

// An Operation is an invocation and its completion, if it has one.
type Operation struct {
	Process Value // Nil if the history names none
	F       Value // the operation's name, as a String
	Key     Value // if HasKey
	Input   Value // the value of the invocation
	Output  Value // the value of the completion
	// Start and End are the places of the two events in the order of time. No two
	// events share one. End means nothing if the outcome is Unknown.
	Start, End    int32
	Line, EndLine int32
	Outcome       Outcome
	HasKey        bool
}

// An Error says where and why a history cannot be read or checked.
type Error struct {
	Name  string
	Line  int // 0 if it concerns the whole file
	Cause string
}

func (e *Error) Error() string {
	at := e.Name
	switch {
	case e.Line > 0 && at == "":
		at = "line " + strconv.Itoa(e.Line)
	case e.Line > 0:
		at += ":" + strconv.Itoa(e.Line)
	case at == "":
		return e.Cause
	}
	return at + ": " + e.Cause
}

// Errorf returns an *Error at a line of the history's file.
func (h *History) Errorf(line int32, format string, args ...any) error {
	return &Error{Name: h.Name, Line: int(line), Cause: fmt.Sprintf(format, args...)}
}
