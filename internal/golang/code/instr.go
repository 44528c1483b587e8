// Package code lowers SSA functions to a register code, one at a time as runs
// reach them.
//
// Every value is a short run of 64-bit words: see Type. A function has a
// register for each word of each of its values. At each Point, where a thread
// can be left between steps, the code lists the registers that are live, so
// that dead ones never tell two states apart. Go that cannot be interpreted
// becomes a Refuse instruction, and is an error only if a run reaches it.
//
// ops.go defines the operations. Body.String prints a function's code, and
// sanity.go checks each function as soon as it is compiled.
package code

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// The operators of FloatOp that have no token.
const (
	FloatMin int64 = -1 - iota
	FloatMax
)

const lessToken = int64(token.LSS)

// A SliceForm says how a Slice was written, which the message of its panic shows.
type SliceForm int64

// The parts of a SliceForm.
const (
	WithMax SliceForm = 1 << iota // it has three bounds
	OfArray                       // its operand is an array
	ToArray                       // it is a conversion to an array, or to a pointer to one
)

// A ChanState says whether a channel is closed, or may be acted on by the environment.
type ChanState uint64

// The states of a channel.
const (
	ChanOpen     ChanState = iota
	ChanClosed             // by close
	ChanMayClose           // open, until the environment closes it
	ChanTimer              // a timer's, which it keeps in place of a buffer; the clock says when it is ready
)

// An Instr is one instruction. The comment on its Op says which operands it has, and what they mean.
type Instr struct {
	Op Op

	// The integer type of the operation, or of its indices.
	Shift  uint8 // 64 less its number of bits
	Signed bool

	// How an access counts.
	Atomic bool // it is made by sync/atomic
	Ghost  bool // it is part of model.Observe's argument list, so its reads are not steps

	// The operands.
	A, B, C, D int32 // registers
	N          int32
	K          int64
	Args       []int32 // a register for each word
	Type       *Type
	Shape      *Shape
	Func       *Func
	More       *More

	Point *Point    // set if a thread can be left here
	Pos   token.Pos // of the source that it comes from
}

// More holds the operands that few instructions have.
type More struct {
	Text   string      // of Refuse
	From   *Type       // of Convert and Assert
	Global *ssa.Global // of Global
	Method *types.Func // of Invoke
	Cases  []Case      // of Select
}

// A Case is a communication of a Select.
type Case struct {
	Send  bool
	Chan  int32
	Value int32 // the registers to send from or receive into
	Type  *Type
}

// A Point is an instruction at which a frame can be found in a state: before
// it, for the innermost frame, or during it, for a call.
type Point struct {
	ID    uint32 // what a state's bytes call it
	Body  *Body
	PC    int32   // the instruction's index in Body.Code
	Live  []int32 // the registers that the frame may still read, in ascending order
	Kinds []Kind  // of the Live registers
}
