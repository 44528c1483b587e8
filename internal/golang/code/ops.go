package code

// This file defines the operations of the register code.
//
// To add one, give it a constant and a row of the table below, emit it in the
// compiler, and run it in the machine (vm/run.go says which file runs what).

// An Op is the operation of an Instr.
//
// In the comments, A, B, C and D stand for the values that start at the
// registers of those names, and N and K for the numbers. An operation panics
// only where its comment says so. A "step" is an access that other threads can
// see; it is no step while the object is still private to its thread.
type Op uint8

// Operations on registers.
const (
	// Const sets A to K. If K is the ID of a function, Func is that function.
	Const Op = iota
	// Zero clears N words at A.
	Zero
	// Move copies N words from B to A.
	Move
	// Moves makes the assignments of φ-nodes. Args holds pairs of a destination
	// and a source; all sources are read before any destination is written.
	Moves

	// Add to Shr set A to B op C, wrapped to the integer type that Shift and
	// Signed give. Div and Rem panic if C is zero. For Shl and Shr, K is 1 if the
	// count C is signed, and then they panic if it is negative.
	Add
	Sub
	Mul
	Div
	Rem
	And
	Or
	Xor
	AndNot
	Shl
	Shr
	// Wrap converts the integer B to the type that Shift and Signed give.
	Wrap
	// Eq and Ne compare the single words B and C.
	Eq
	Ne
	// Lt and Le order the integers B and C, as Signed says.
	Lt
	Le
	// Not negates the boolean B.
	Not
	// Equal compares B and C, which are values of Type. It panics if it meets two
	// interface values of one dynamic type that is not comparable.
	Equal
	// FloatOp sets A to B op C, rounded to N bits. K is the operator's token, FloatMin or FloatMax.
	FloatOp
	// ComplexOp sets A to B op C for complex numbers whose parts have N bits. K is the operator's token.
	ComplexOp
	// StringOp sets A to B op C, where K is the token +, < or <=.
	StringOp
	// Convert converts B from More.From to Type, where either is a float or a string.
	// N is the bits of a new float, or the Backing of a new slice, which has the given
	// Shape. Reading the elements of a slice is one step.
	Convert
	// StringLen sets A to len(B).
	StringLen
	// StringAt sets A to the byte B[C]. It panics if C is out of range.
	StringAt
	// Substring sets A to B[C:D]. It panics if the bounds are out of range.
	Substring
	// NextRune advances the iterator B, which is a string and an index in it. A
	// gets whether there was a rune, its index, and the rune.
	NextRune

	// Jump goes to the instruction K.
	Jump
	// JumpIf goes to the instruction K if A is true, and otherwise to N.
	JumpIf
	// Loop is a Jump that closes a loop. Every cycle in the code has one, so that
	// the machine can count rounds and leave a thread there.
	Loop
	// Resume does nothing. It is a place to leave a thread that has just been
	// started, or whose communication another thread has completed.
	Resume

	// New sets A to a new object of K zeroed elements of Shape.
	New
	// Global sets A to the address of More.Global, which is K elements of Shape.
	Global
	// Field sets A to the address K words past B. It panics if B is nil.
	Field
	// Index sets A to the address of element C of the D elements, of N words each,
	// at B. It panics if C is out of range. K is 1 if the address is kept, so that it
	// could later show whether an append has moved the array.
	Index
	// Offset is Index without D, and without the check.
	Offset
	// Pick copies to A element C of the array value B, which has K elements of N
	// words. It panics if C is out of range.
	Pick
	// Load copies to A the N words at K words past the address B, in one step. They
	// are part of a value of Type. It panics if B is nil.
	Load
	// Store copies N words from B to K words past the address A, in one step. They
	// are part of a value of Type. It panics if A is nil.
	Store
	// Modify combines the word at the address B with C, in one step. K is the Op: Add,
	// And, Or, or Move for a swap. A gets the new word for Add, and otherwise the old
	// one. It panics if B is nil.
	Modify
	// CompareAndSwap replaces the word at the address B by D if it is C, in one step.
	// A gets whether it did. It panics if B is nil.
	CompareAndSwap
	// Lock waits until the mutex at B is free and locks it, in one step. Like Unlock
	// and TryLock, it panics if B is nil.
	Lock
	// Unlock frees the mutex at B, in one step. It is fatal if the mutex is free.
	Unlock
	// TryLock locks the mutex at B if it is free, in one step. A gets whether it did.
	TryLock

	// MakeSlice sets A to a new slice of Shape with length B and capacity C. It
	// panics if either is out of range.
	MakeSlice
	// Slice sets A to B[low:high:max], where Args holds the three bounds and an
	// element has N words. It panics if the bounds are out of range. K is its SliceForm.
	Slice
	// SliceCap sets A to cap(B).
	SliceCap
	// Grow sets A to the slice B made longer by C elements of Shape, as append does.
	// Moving to a new array, whose Backing is N, reads the old one in one step.
	Grow
	// CopyAll copies D elements of N words from the address C to the address B, and
	// goes to the instruction K. If other threads could see that, it does nothing,
	// and the loop after it copies the elements in steps of their own.
	CopyAll
	// Backward sets A to whether a copy from the address C to B must start at the end.
	Backward
	// ClearAll zeroes the elements, of N words, of the slice B, in one step.
	ClearAll
	// Overlaps sets A to whether the slices B and C, of elements of N words, share one.
	Overlaps

	// Cast sets A to the pointer B as a pointer to Type. If the memory there is laid out
	// otherwise, A points to a converted copy: see vm/unsafe.go.
	Cast
	// LoadAs sets A to the bytes from C bytes past the address B, as a Type, in one step.
	// Like StoreAs, it panics if B is nil.
	LoadAs
	// StoreAs writes the bytes of D, which is a Type, from C bytes past the address B, in one step.
	StoreAs
	// Displace sets A to the address C bytes past B. It is refused unless a part of B's object starts there.
	Displace
	// SliceOver sets A to unsafe.Slice(B, C), of elements of Type. Like StringOver, it
	// panics if C is negative, or if B is nil and C is not zero.
	SliceOver
	// StringOver sets A to unsafe.String(B, C).
	StringOver
	// StringData sets A to unsafe.StringData(B).
	StringData
	// SamePointer is Eq for pointers. It is refused if a copy hides the answer.
	SamePointer
	// Pin sets A to the address C bytes past B, as an opaque number. D points to Program.Pinned.
	Pin
	// Opaque is refused if the Op K on the uintptrs B and C would look into an address.
	Opaque
	// AddressOrder is the Op K, Lt or Le, for uintptrs. Two objects can be in either order.
	AddressOrder

	// MakeMap sets A to a new map of Shape.
	MakeMap
	// MapLookup sets A to the value of the key C in the map B, and whether it is there.
	// Like each operation on a map it is one step, and like MapUpdate and MapDelete it
	// panics if the key holds a value that cannot be hashed.
	MapLookup
	// MapUpdate gives the key C the value D in the map B. It panics if B is nil.
	MapUpdate
	// MapDelete removes the key C from the map B.
	MapDelete
	// MapClear removes every key from the map B.
	MapClear
	// MapLen sets A to len(B).
	MapLen
	// MapRange starts a loop over the map B. A gets the map and an iterator of Shape.
	MapRange
	// MapNext advances the loop B to any entry that the language allows. A gets
	// whether there was one, its key and its value.
	MapNext

	// MakeChan sets A to a new channel of capacity B in the ChanState K. Its buffer
	// has Shape, and its header the shape numbered N. It panics if B is out of range.
	MakeChan
	// Select makes one of the communications More.Cases, or waits. K is 1 if there is a
	// default. The N words at A get the index of the case, whether a value was received,
	// and the values. It panics on a send to a closed channel.
	Select
	// CloseChan closes the channel B, in one step. It panics if B is nil or closed.
	CloseChan
	// ChanLen sets A to len(B), in one step.
	ChanLen
	// ChanCap sets A to cap(B).
	ChanCap

	// MakeInterface sets A to an interface value that holds B, of Type.
	MakeInterface
	// Assert sets A to the interface value B, of type More.From, as a Type. If it is
	// none, Assert panics, unless K is 1: then a word after A says whether it is.
	Assert
	// Inspect sets A to the answer to the Question K about the operands Args. It is a
	// step if the answer reads memory.
	Inspect

	// Call calls Func with Args, and sets A to its results.
	Call
	// CallValue is Call for the function value B. It panics if B is nil.
	CallValue
	// Invoke is Call for More.Method of the interface value B. It panics if B is nil.
	Invoke
	// Return ends the frame, with the results Args.
	Return
	// Go starts a goroutine that calls Func with Args.
	Go
	// Defer puts a call of Func with Args on the list A, in a record of Shape.
	Defer
	// RunDefer takes the first call off the list A, makes it, and comes back to
	// itself, until the list is empty.
	RunDefer
	// Rethrow goes on with the frame's panic, unless a deferred call has recovered it.
	Rethrow
	// Panic panics with the interface value B.
	Panic
	// Goexit runs the deferred calls of a goroutine, and ends it.
	Goexit
	// Recover sets A to the result of recover().
	Recover
	// Fatal ends the run with the message B, and runs no deferred call.
	Fatal

	// Begin starts a step that lasts until the End in the same frame.
	Begin
	// End ends the step of the Begin in the same frame.
	End
	// Block undoes the step since the outermost Begin: it is not enabled.
	Block
	// Choose sets A to any number from 0 to B-1. It panics unless B is positive.
	Choose
	// Finitely sets A to the result of model.Finitely.
	Finitely
	// Thread sets A to the result of model.Thread.
	Thread
	// Threads sets A to the result of model.Threads.
	Threads
	// Observe is model.Observe, for the slice B of outputs.
	Observe
	// Order makes the annotation B, of package prim's order.go, on the address C. It is no step.
	Order

	// Cover records that the basic block numbered K is reached.
	Cover
	// Refuse ends the check: More.Text says which Go cannot be interpreted.
	Refuse

	opCount
)

// A control says what an operation does to the flow of control.
type control uint8

const (
	pauses control = 1 << iota // it can be a step, so a thread can be left before it
	calls                      // it pushes a frame, so a thread can be left during it
	stops                      // it never goes on to the next instruction
)

// An opInfo describes an operation to the printer, the sanity check and the analysis of live registers.
type opInfo struct {
	name string
	// operands lists the fields of Instr that the operation uses. "A=" is a register
	// that it writes, "@K" and "@N" are targets of jumps, and "Int" is Shift and Signed.
	operands string
	control  control
}

var ops = [opCount]opInfo{
	Const: {"Const", "A= K", 0},
	Zero:  {"Zero", "A= N", 0},
	Move:  {"Move", "A= B N", 0},
	Moves: {"Moves", "Args", 0},

	Add:       {"Add", "A= B C Int", 0},
	Sub:       {"Sub", "A= B C Int", 0},
	Mul:       {"Mul", "A= B C Int", 0},
	Div:       {"Div", "A= B C Int", 0},
	Rem:       {"Rem", "A= B C Int", 0},
	And:       {"And", "A= B C", 0},
	Or:        {"Or", "A= B C", 0},
	Xor:       {"Xor", "A= B C Int", 0},
	AndNot:    {"AndNot", "A= B C", 0},
	Shl:       {"Shl", "A= B C Int K", 0},
	Shr:       {"Shr", "A= B C Int K", 0},
	Wrap:      {"Wrap", "A= B Int", 0},
	Eq:        {"Eq", "A= B C", 0},
	Ne:        {"Ne", "A= B C", 0},
	Lt:        {"Lt", "A= B C Int", 0},
	Le:        {"Le", "A= B C Int", 0},
	Not:       {"Not", "A= B", 0},
	Equal:     {"Equal", "A= B C Type", 0},
	FloatOp:   {"FloatOp", "A= B C K N", 0},
	ComplexOp: {"ComplexOp", "A= B C K N", 0},
	StringOp:  {"StringOp", "A= B C K", 0},
	Convert:   {"Convert", "A= B From Type N", pauses},
	StringLen: {"StringLen", "A= B", 0},
	StringAt:  {"StringAt", "A= B C", 0},
	Substring: {"Substring", "A= B C D", 0},
	NextRune:  {"NextRune", "A= B", 0},

	Jump:   {"Jump", "@K", stops},
	JumpIf: {"JumpIf", "A @K @N", stops},
	Loop:   {"Loop", "@K", stops | pauses},
	Resume: {"Resume", "", pauses},

	New:            {"New", "A= Shape K", 0},
	Global:         {"Global", "A= Global Shape K", 0},
	Field:          {"Field", "A= B K", 0},
	Index:          {"Index", "A= B C D N K", 0},
	Offset:         {"Offset", "A= B C N", 0},
	Pick:           {"Pick", "A= B C K N", 0},
	Load:           {"Load", "A= B K N Type", pauses},
	Store:          {"Store", "A B K N Type", pauses},
	Modify:         {"Modify", "A= B C K Int Type", pauses},
	CompareAndSwap: {"CompareAndSwap", "A= B C D Type", pauses},
	Lock:           {"Lock", "B", pauses},
	Unlock:         {"Unlock", "B", pauses},
	TryLock:        {"TryLock", "A= B", pauses},

	MakeSlice: {"MakeSlice", "A= B C Shape", 0},
	Slice:     {"Slice", "A= B Args N K", 0},
	SliceCap:  {"SliceCap", "A= B", 0},
	Grow:      {"Grow", "A= B C Shape N", pauses},
	CopyAll:   {"CopyAll", "B C D N Type @K", 0},
	Backward:  {"Backward", "A= B C", 0},
	ClearAll:  {"ClearAll", "B N Type", pauses},
	Overlaps:  {"Overlaps", "A= B C N", 0},

	Cast:         {"Cast", "A= B Type", 0},
	LoadAs:       {"LoadAs", "A= B C Type", pauses},
	StoreAs:      {"StoreAs", "B C D Type", pauses},
	Displace:     {"Displace", "A= B C", 0},
	SliceOver:    {"SliceOver", "A= B C Type", 0},
	StringOver:   {"StringOver", "A= B C", 0},
	StringData:   {"StringData", "A= B", 0},
	SamePointer:  {"SamePointer", "A= B C", 0},
	Pin:          {"Pin", "A= B C D", 0},
	Opaque:       {"Opaque", "B C K", 0},
	AddressOrder: {"AddressOrder", "A= B C K", 0},

	MakeMap:   {"MakeMap", "A= Shape", 0},
	MapLookup: {"MapLookup", "A= B C Shape", pauses},
	MapUpdate: {"MapUpdate", "B C D Shape", pauses},
	MapDelete: {"MapDelete", "B C Shape", pauses},
	MapClear:  {"MapClear", "B", pauses},
	MapLen:    {"MapLen", "A= B", pauses},
	MapRange:  {"MapRange", "A= B Shape", pauses},
	MapNext:   {"MapNext", "A= B Shape", pauses},

	MakeChan:  {"MakeChan", "A= B Shape N K", 0},
	Select:    {"Select", "A= Cases K N", pauses},
	CloseChan: {"CloseChan", "B", pauses},
	ChanLen:   {"ChanLen", "A= B", pauses},
	ChanCap:   {"ChanCap", "A= B", 0},

	MakeInterface: {"MakeInterface", "A= B Type", 0},
	Assert:        {"Assert", "A= B From Type K", 0},
	Inspect:       {"Inspect", "A= K Args", pauses},

	Call:      {"Call", "A= Func Args", calls},
	CallValue: {"CallValue", "A= B Args", calls},
	Invoke:    {"Invoke", "A= B Method Args", calls},
	Return:    {"Return", "Args", stops},
	Go:        {"Go", "Func Args", 0},
	Defer:     {"Defer", "A Func Args Shape", 0},
	RunDefer:  {"RunDefer", "A", calls},
	Rethrow:   {"Rethrow", "", 0},
	Panic:     {"Panic", "B", stops},
	Goexit:    {"Goexit", "", stops},
	Recover:   {"Recover", "A=", 0},
	Fatal:     {"Fatal", "B", stops},

	Begin:    {"Begin", "", pauses},
	End:      {"End", "", 0},
	Block:    {"Block", "", stops},
	Choose:   {"Choose", "A= B", 0},
	Finitely: {"Finitely", "A=", 0},
	Thread:   {"Thread", "A=", 0},
	Threads:  {"Threads", "A=", 0},
	Observe:  {"Observe", "B", 0},
	Order:    {"Order", "B C", 0},

	Cover:  {"Cover", "K", 0},
	Refuse: {"Refuse", "Text", stops},
}

// String returns the name of the operation.
func (op Op) String() string { return ops[op].name }

func (op Op) is(c control) bool { return ops[op].control&c != 0 }
