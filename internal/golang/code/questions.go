package code

// This file lists what the stand-ins can ask of the machine.

// A Question is what an Inspect instruction asks of the machine. Each is a
// function of package prim, where its meaning is given.
type Question int64

// The questions.
const (
	AskSameType Question = iota
	AskComparable
	AskAssign
	AskRefuse
	AskNote
	AskPinned
	AskPin
	AskFormat
	AskIndex
	AskMath
	AskClockRole

	// About types and variables.
	AskTypeOf
	AskTypeAt
	AskDescribe
	AskDescribeField
	AskAssignable
	AskNew
	AskAt
	AskLoad
	AskLoadBytes
	AskStore
	AskPart
	AskElement
	AskExtent
	AskUnderlying
	AskAddress
	AskCloneMap
	AskEntry

	// About random numbers and hashes.
	AskDraw
	AskSeed
	AskHash
	AskSeeded
	AskPCG
	AskHighProduct
)

// questions holds the questions by the names of their functions.
var questions = map[string]Question{
	"SameType":   AskSameType,
	"Comparable": AskComparable,
	"Assign":     AskAssign,
	"Refuse":     AskRefuse,
	"Note":       AskNote,
	"Pinned":     AskPinned,
	"Pin":        AskPin,
	"Format":     AskFormat,
	"Index":      AskIndex,
	"Math":       AskMath,
	"ClockRole":  AskClockRole,

	"TypeOf":        AskTypeOf,
	"TypeAtNumber":  AskTypeAt,
	"TypeAtPointer": AskTypeAt,
	"Describe":      AskDescribe,
	"DescribeField": AskDescribeField,
	"Assignable":    AskAssignable,
	"New":           AskNew,
	"At":            AskAt,
	"Load":          AskLoad,
	"LoadBytes":     AskLoadBytes,
	"Store":         AskStore,
	"Part":          AskPart,
	"Element":       AskElement,
	"Extent":        AskExtent,
	"Underlying":    AskUnderlying,
	"Address":       AskAddress,
	"CloneMap":      AskCloneMap,
	"Entry":         AskEntry,

	"draw":        AskDraw,
	"seed":        AskSeed,
	"hash":        AskHash,
	"Seeded":      AskSeeded,
	"PCG":         AskPCG,
	"HighProduct": AskHighProduct,
}
