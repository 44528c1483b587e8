package code

// This file lists what the stand-ins can ask of the machine.

// A Question is what an Inspect instruction asks of the machine. Each is a function of package prim.
type Question int64

// The questions.
const (
	SameType Question = iota
	Comparable
	Assign
	Format
	Math
)

var questions = map[string]Question{"SameType": SameType, "Comparable": Comparable, "Assign": Assign, "Format": Format, "Math": Math}
