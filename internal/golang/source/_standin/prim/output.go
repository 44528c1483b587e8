package prim

// This file has what the stand-ins for printing and logging share.

// Drops reports whether w is a writer whose text nothing reads: a file, which can
// only be standard output or standard error, or io.Discard.
func Drops(w any) bool {
	if w == nil {
		return false
	}
	name := Describe(TypeOf(w)).String
	return name == "*os.File" || name == "io.discard" || name == "prim.Stderr"
}

// Stderr is os.Stderr, for a stand-in that has no other need of package os.
type Stderr struct{}

func (Stderr) Write(p []byte) (int, error) { return len(p), nil }

// NoFrames is the note for a program that looks at its stack.
const NoFrames = "Stack traces have no frames."

// StackTrace returns the text of one.
func StackTrace() string {
	Note(NoFrames)
	return "goroutine ? [running]:\n"
}

// Exit ends the run as os.Exit does.
func Exit(status int) { Fatal(Format("the program exits with status %d", status)) }
