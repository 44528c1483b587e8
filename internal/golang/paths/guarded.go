package paths

// This file summarises a function that is called under a write lock. No other
// thread can see its steps, so its paths do not matter: only that it never
// synchronises, and what it may write.

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/system"
)

// keepsToItself reports whether fn, and all that it may call, is known never to
// synchronise. It notes what they write. pos is that of the call.
func (w *walker) keepsToItself(pos token.Pos, fn *ssa.Function) bool {
	funcs, _ := w.src.Reach(fn)
	for _, fn := range funcs {
		if atomicKind(fn) != "" || touchesNothing(fn) {
			continue
		}
		if fn.Blocks == nil || !isPlain(w.src, fn) {
			return false
		}
		for _, block := range fn.Blocks {
			for _, in := range block.Instrs {
				if !w.quiet(pos, in) {
					return false
				}
			}
		}
	}
	return true
}

// quiet reports whether an instruction is known not to synchronise, and notes what it writes.
func (w *walker) quiet(pos token.Pos, in ssa.Instruction) bool {
	switch in := in.(type) {
	case *ssa.Alloc, *ssa.BinOp, *ssa.ChangeInterface, *ssa.ChangeType, *ssa.DebugRef, *ssa.Extract,
		*ssa.Field, *ssa.FieldAddr, *ssa.If, *ssa.Index, *ssa.IndexAddr, *ssa.Jump, *ssa.Lookup,
		*ssa.MakeClosure, *ssa.MakeInterface, *ssa.MakeMap, *ssa.MakeSlice, *ssa.Next, *ssa.Panic, *ssa.Phi,
		*ssa.Range, *ssa.Return, *ssa.RunDefers, *ssa.Slice, *ssa.TypeAssert:
		return true
	case *ssa.MapUpdate: // it needs no note, since no read of a map is ever taken to be frozen
		return true
	case *ssa.Convert:
		return !retypesPointer(in)
	case *ssa.UnOp:
		return in.Op != token.ARROW && !holds(in.Type(), isSync)
	case *ssa.Store:
		variable, isVariable := in.Addr.(*ssa.Alloc)
		if !isVariable || variable.Heap {
			w.noteWrite(pos, classOf(in.Addr), in.Val.Type())
		}
		return true
	case *ssa.Call:
		return w.quietCall(pos, &in.Call)
	case *ssa.Defer:
		return w.quietCall(pos, &in.Call)
	}
	return false
}

// quietCall judges the call itself. The callee's body is among those that keepsToItself visits.
func (w *walker) quietCall(pos token.Pos, call *ssa.CallCommon) bool {
	if builtin, ok := call.Value.(*ssa.Builtin); ok {
		switch builtin.Name() {
		case "min", "max", "panic", "recover", "Sizeof", "ssa:wrapnilchk":
			return true
		case "len", "cap":
			_, isChannel := call.Args[0].Type().Underlying().(*types.Chan)
			return !isChannel
		}
		return w.changesCollection(pos, call)
	}
	fn := call.StaticCallee()
	if fn == nil {
		return false
	}
	if kind := atomicKind(fn); kind != "" && kind != system.Read {
		w.written[classOf(call.Args[0])] = true
	}
	return true
}

// classOf returns the term.class of an address.
func classOf(address ssa.Value) string {
	switch address := address.(type) {
	case *ssa.FieldAddr:
		return fieldName(address)
	case *ssa.IndexAddr:
		return anyElement
	case *ssa.Global:
		return address.String()
	case *ssa.Alloc:
		return variableClass
	}
	return anyClass
}
