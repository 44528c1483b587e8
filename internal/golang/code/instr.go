// Package code lowers SSA functions to a register code, one at a time as runs
// reach them.
//
// Every value is a short run of 64-bit words: see Type. A function has a
// register for each word of each of its values. At each Point, where a thread
// can be left between steps, the code lists the registers that are live, so
// that dead ones never tell two states apart. Go that cannot be interpreted
// becomes a Refuse instruction, and is an error only if a run reaches it.
package code

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// An Op is the operation of an Instr. In the comments A, B, C and D stand for
// the registers of those names, and N and K for the numbers.
type Op uint8

// The operations.
const (
	Const Op = iota // A = K
	Zero            // N words at A = 0
	Move            // N words at A = those at B
	Moves           // Args holds pairs of destination and source, all read before any is written

	// A = B op C, wrapped to the integer type that Shift and Signed give.
	Add
	Sub
	Mul
	Div
	Rem
	And
	Or
	Xor
	AndNot
	Shl // K is 1 if the count is signed
	Shr
	Wrap // A = B, wrapped
	Eq   // A = B == C, for one word
	Ne
	Lt // A = B < C, by Signed
	Le
	Not
	Equal // A = B == C, for values of Type

	FloatOp   // A = B op C for the token K; N is the size in bits
	StringOp  // A = B op C for the token K
	Convert   // A = B, from More.From to Type, where one is a float or a string
	StringLen // A = len(B)
	StringAt  // A = B[C]
	Substring // A = B[C:D]
	NextRune  // A = ok, index and rune of the string iterator B, which moves on

	Jump   // to K
	JumpIf // to K if A, else to N
	Loop   // Jump, on an edge that closes a loop
	Resume // nothing: a place for a thread to be left

	New       // A = a new object of K elements of Shape
	Global    // A = the address of More.Global
	Field     // A = B + K; panics if B is nil
	Index     // A = B + C*N; panics unless C is below the length D
	Offset    // A = B + C*N
	Pick      // N words at A = element C of the array of K elements at B
	Cast      // A = B, which must point to memory laid out like Type
	Load      // N words at A = memory at B + K
	Store     // memory at A + K = N words at B
	Modify    // memory at B becomes its result of the Op K (Move for a swap) with C; A = the new value for Add, else the old
	Exchange  // A = whether memory at B was C, in which case it becomes D
	Lock      // the mutex at B
	Unlock    // the mutex at B
	TryLock   // A = whether the mutex at B was free, in which case it is now locked
	MakeSlice // A = a slice of Shape with length B and capacity C
	Slice     // A = the slice B from, to and up to Args; elements have N words
	SliceCap  // A = cap(B)
	Grow      // A = the slice B, longer by C elements of Shape and K bytes, as append does it
	CopyAll   // copy D elements of N words from C to B and jump to K, unless that takes several steps
	Backward  // A = whether a copy from C to B must start at the end
	ClearAll  // zero the elements, of N words, of the slice B
	Overlaps  // A = whether the slices B and C, of elements of N words, share one

	MakeMap   // A = a new map of Shape
	MapLookup // A = value and presence in the map B of the key C; see Shape.Key
	MapUpdate // in the map B, the key C gets the value D
	MapDelete // from the map B, the key C
	MapClear  // the map B
	MapLen    // A = len(B)
	MapRange  // A = an iterator, of Shape, over the map B
	MapNext   // A = ok, key and value from the iterator B

	MakeChan  // A = a channel of capacity B with a buffer of Shape and the shape numbered N; K is its ChanState
	Select    // A = index and ok of one of More.Cases; K is 1 if there is a default
	CloseChan // B
	ChanLen   // A = len(B)
	ChanCap   // A = cap(B)

	MakeInterface // A = the value B of Type
	Assert        // A = the interface value B as Type; with an ok after it if K is 1
	Inspect       // A = the answer to the Question K about the operands Args

	Call      // A = Func(Args)
	CallValue // A = the function value B (Args)
	Invoke    // A = More.Method of the interface value B (Args)
	Return    // Args
	Go        // start Func(Args)
	Defer     // push Func(Args), in a record of Shape, on the list A
	RunDefer  // call the first of the list A, and come back here, until it is empty
	Rethrow   // go on panicking unless the frame's panic was recovered
	Panic     // with the interface value B
	Recover   // A = recover()
	Fatal     // end the run with the message B

	Begin    // see package prim
	End      // see package prim
	Block    // see package prim
	Choose   // A = any number below B
	Finitely // A = model.Finitely()
	Thread   // A = model.Thread()
	Threads  // A = model.Threads()
	Observe  // the slice B of outputs

	Mark   // a package initializer starts: of More.Vars, or else an init function
	Cover  // the basic block numbered K is reached
	Refuse // More.Text says what is not supported
)

// The operators of FloatOp that have no token.
const (
	FloatMin int64 = -1 - iota
	FloatMax
)

const lessToken = int64(token.LSS)

// A ChanState says whether a channel is closed, or may be acted on by the environment.
type ChanState uint64

// The states of a channel.
const (
	ChanOpen       ChanState = iota
	ChanClosed               // by close
	ChanMayClose             // open, until the environment closes it
	ChanMayDeliver           // open, and the environment may send one zero value
)

// An Instr is one instruction.
type Instr struct {
	Op     Op
	Shift  uint8 // 64 less the bits of the integer type
	Signed bool
	Atomic bool // the access is by sync/atomic
	Ghost  bool // it is part of model.Observe's argument list, so its reads are not steps

	A, B, C, D int32
	N          int32
	K          int64

	Args  []int32
	Type  *Type
	Shape *Shape
	Func  *Func
	Point *Point // if a thread can be left here
	More  *More
	Pos   token.Pos
}

// More holds the operands that few instructions have.
type More struct {
	Text   string
	From   *Type
	Global *ssa.Global
	Method *types.Func
	Cases  []Case
	Vars   []*types.Var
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
	ID    uint32
	Body  *Body
	PC    int32
	Live  []int32
	Kinds []Kind // of the Live registers
}

// calls reports whether the operation pushes a frame.
func (op Op) calls() bool {
	return op == Call || op == CallValue || op == Invoke || op == RunDefer
}

// pauses reports whether a step can end before the operation.
func (op Op) pauses() bool {
	switch op {
	case Loop, Resume, Load, Store, Modify, Exchange, Lock, Unlock, TryLock, Grow, ClearAll, Convert,
		MapLookup, MapUpdate, MapDelete, MapClear, MapLen, MapRange, MapNext,
		Select, CloseChan, ChanLen, Begin:
		return true
	}
	return false
}
