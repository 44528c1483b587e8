package recorded

// This file lists the formats.

import "fmt"

// A format is a family of ways to write events. A file keeps to one.
type format uint8

const (
	undecided format = iota // no event has been read yet
	maps                    // format_maps.go
	logLines                // format_log.go
	notation                // format_notation.go
)

var formatNames = [...]string{maps: "EDN or JSON", logLines: "a Jepsen log", notation: "inv(…) notation"}

// use notes the format of an event, which must be that of the earlier ones.
func (r *reader) use(f format) error {
	if r.format != undecided && r.format != f {
		const message = "this event is written as in %s, and the earlier ones as in %s"
		return fmt.Errorf(message, formatNames[f], formatNames[r.format])
	}
	r.format = f
	if f == logLines {
		return nil
	}
	return r.doubt
}
