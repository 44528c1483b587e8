package code

// This file lists the functions that are instructions.
//
// A function belongs here only if a stand-in cannot say it in Go: it is a
// primitive, or it is a generic function of a real package. A primitive that
// needs no instruction of its own is a question: see questions.go.

import (
	"go/types"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/source"
)

// A funcName identifies a declared function. The receiver is a type's name, or "".
type funcName struct{ path, receiver, name string }

// simpleIntrinsics holds the functions whose arguments are the instruction's B and C.
var simpleIntrinsics = map[funcName]Op{
	{source.PrimPath, "", "Begin"}:  Begin,
	{source.PrimPath, "", "End"}:    End,
	{source.PrimPath, "", "Block"}:  Block,
	{source.PrimPath, "", "Choose"}: Choose,
	{source.PrimPath, "", "Fatal"}:  Fatal,
	{source.PrimPath, "", "order"}:  Order,

	{source.ModelPath, "", "Observe"}:  Observe,
	{source.ModelPath, "", "Choose"}:   Choose,
	{source.ModelPath, "", "Finitely"}: Finitely,
	{source.ModelPath, "", "Thread"}:   Thread,
	{source.ModelPath, "", "Threads"}:  Threads,

	{"runtime", "", "Goexit"}: Goexit,
	{"runtime", "", "NumCPU"}: Threads,

	{"sync", "Mutex", "Lock"}:    Lock,
	{"sync", "Mutex", "Unlock"}:  Unlock,
	{"sync", "Mutex", "TryLock"}: TryLock,

	// A float's word is its bits.
	{"math", "", "Float64bits"}:                 Wrap,
	{"math", "", "Float64frombits"}:             Wrap,
	{"internal/strconv", "", "float64bits"}:     Wrap,
	{"internal/strconv", "", "float64frombits"}: Wrap,
}

// doNothing holds the functions that only return zero values, whatever the layout of those.
var doNothing = map[funcName]bool{
	{"runtime", "", "AddCleanup"}:    true, // no cleanup ever runs
	{"runtime", "", "CallersFrames"}: true, // stacks have no frames
	{"runtime", "Frames", "Next"}:    true,
}

// intrinsic returns what emits a call of fn, or nil if fn is an ordinary function.
func (c *compiler) intrinsic(fn *ssa.Function) func(result value, args []value) {
	path, receiver, name := source.Name(fn)
	if op, ok := simpleIntrinsics[funcName{path, receiver, name}]; ok {
		return func(result value, args []value) { c.op(Instr{Op: op}, result, args...) }
	}
	question, isQuestion := questions[name]
	switch {
	case path == "sync/atomic" && receiver != "Value" && name != "init":
		return func(result value, args []value) { c.atomic(name, result, args) }
	case path == source.PrimPath && isQuestion:
		return func(result value, args []value) {
			c.emit(Instr{Op: Inspect, A: result.reg, K: int64(question), Args: words(args...)}, result, args...)
		}
	case path == source.PrimPath && name == "MayClose":
		return func(result value, _ []value) { c.makeChan(c.only(result), c.number(0), ChanMayClose) }
	case path == source.PrimPath && name == "AsTime":
		return func(result value, args []value) { c.move(result, args[0]) }
	case path == source.PrimPath && name == "TimerChannel":
		return func(result value, args []value) {
			channel, capacity, timer := c.only(result), args[0], args[1]
			c.makeChan(channel, capacity, ChanTimer)
			store := Instr{Op: Store, A: channel.reg, K: ChanBufferWord, B: timer.reg, N: 1, Type: timer.t}
			c.emit(store, none, channel, timer)
		}
	case path == "slices" && name == "overlaps":
		return func(result value, args []value) {
			c.op(Instr{Op: Overlaps, N: c.elemOf(args[0]).Size()}, result, args...)
		}
	case doNothing[funcName{path, receiver, name}]:
		return func(result value, _ []value) { c.op(Instr{Op: Zero, N: result.t.Size()}, result) }
	case path == "internal/stringslite" && name == "Clone": // strings have no addresses
		return func(result value, args []value) { c.move(result, args[0]) }
	case path == "strings" && receiver == "Builder" && name == "String":
		return c.builderString
	}
	return nil
}

// builderString compiles strings.Builder's String, as a conversion of its second field, the bytes.
func (c *compiler) builderString(result value, args []value) {
	builder := c.temp(pointee(args[0].t.Go))
	c.load(builder, args[0])
	bytes := builder.part(builder.t.Offsets[1], c.typeOf(types.NewSlice(types.Typ[types.Byte])))
	c.op(Instr{Op: Convert, Type: c.StringType, More: &More{From: bytes.t}}, result, bytes)
}

// only returns the result of a function that has one, with its own type.
func (c *compiler) only(result value) value {
	if tuple, ok := result.t.Go.(*types.Tuple); ok {
		return result.part(0, c.typeOf(tuple.At(0).Type()))
	}
	return result
}

// atomic compiles a function or a method of sync/atomic. Its first argument is the address of one word.
func (c *compiler) atomic(name string, result value, args []value) {
	switch {
	case strings.HasPrefix(name, "Load"):
		c.op(Instr{Op: Load, N: 1, Atomic: true, Type: c.only(result).t}, result, args[0])
	case strings.HasPrefix(name, "Store"):
		store := Instr{Op: Store, A: args[0].reg, B: args[1].reg, N: 1, Atomic: true, Type: args[1].t}
		c.emit(store, none, args...)
	case strings.HasPrefix(name, "CompareAndSwap"):
		c.op(Instr{Op: CompareAndSwap, Atomic: true, Type: args[1].t}, result, args...)
	default:
		for prefix, op := range map[string]Op{"Swap": Move, "Add": Add, "And": And, "Or": Or} {
			if strings.HasPrefix(name, prefix) {
				in := integer(Modify, args[1].t.Go)
				in.K, in.Atomic, in.Type = int64(op), true, args[1].t
				c.op(in, result, args...)
			}
		}
	}
}
