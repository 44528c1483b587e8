package source

// This file finds, from the text, what a function may do with one of its values.

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A Fate is what may become of a function, pointer, slice or map, and of what it leads to.
type Fate struct {
	// Written says that the call may write through it.
	Written bool
	// Kept says that it may outlive the call, reach another goroutine, or go where the text does not tell.
	Kept bool
	// Compared says that it may be a key, or be compared with something other than nil.
	Compared bool
}

// FateOf follows a value through its function and those that it is passed to.
func (prog *Program) FateOf(v ssa.Value) Fate {
	w := &fateWalk{
		prog: prog, start: v.Parent(), followed: map[ssa.Value]bool{},
		calls: map[*ssa.Function][]ssa.Value{}, returnsIt: map[*ssa.Function]bool{},
	}
	w.follow(v)
	return w.Fate
}

// A fateWalk follows the parts of a value, and the variables and closures that hold it, without telling them apart.
type fateWalk struct {
	Fate
	prog      *Program
	start     *ssa.Function
	followed  map[ssa.Value]bool
	calls     map[*ssa.Function][]ssa.Value // that pass it to each function
	returnsIt map[*ssa.Function]bool
}

func (w *fateWalk) follow(v ssa.Value) {
	if w.followed[v] || v.Referrers() == nil || IsPlain(v.Type()) && !types.IsInterface(v.Type()) {
		return
	}
	w.followed[v] = true
	for _, instr := range *v.Referrers() {
		w.use(v, instr)
	}
}

func (w *fateWalk) use(v ssa.Value, instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.DebugRef:
	case *ssa.BinOp:
		_, xIsNil := instr.X.(*ssa.Const)
		_, yIsNil := instr.Y.(*ssa.Const)
		w.Compared = w.Compared || !xIsNil && !yIsNil
	case *ssa.Lookup:
		if instr.Index == v {
			w.Compared = true
		} else {
			w.follow(instr)
		}
	case *ssa.Store:
		_, local := baseOf(instr.Addr).(*ssa.Alloc)
		w.Written = w.Written || instr.Addr == v && !local
		if instr.Val == v {
			w.putIn(baseOf(instr.Addr))
		}
	case *ssa.MapUpdate:
		w.Compared = w.Compared || instr.Key == v
		if instr.Map == v {
			w.Written = true
		} else {
			w.putIn(instr.Map)
		}
	case *ssa.MakeClosure:
		for i, binding := range instr.Bindings {
			if binding == v {
				w.follow(instr.Fn.(*ssa.Function).FreeVars[i])
			}
		}
		w.follow(instr)
	case *ssa.Return:
		f := instr.Parent()
		w.returnsIt[f] = true
		w.Kept = w.Kept || f == w.start && isFunc(v.Type()) || len(w.calls[f]) == 0 && f.Parent() != nil
		for _, call := range w.calls[f] {
			w.follow(call)
		}
	case *ssa.Call:
		w.passTo(v, instr.Common(), instr)
	case *ssa.Defer:
		w.passTo(v, instr.Common(), nil)
	case *ssa.Select:
		w.Kept = true
	case *ssa.UnOp:
		if _, local := baseOf(v).(*ssa.Alloc); local || !IsPlain(instr.Type()) {
			w.follow(instr)
		}
	case ssa.Value:
		w.follow(instr)
	default: // go, send and panic
		w.Kept = true
	}
}

func isFunc(t types.Type) bool {
	_, ok := t.Underlying().(*types.Signature)
	return ok
}

// putIn notes that the value is stored in an object.
func (w *fateWalk) putIn(object ssa.Value) {
	if _, local := object.(*ssa.Alloc); local {
		w.follow(object)
	} else if !w.followed[object] {
		w.Kept = true
	}
}

// baseOf returns the pointer or slice that an address is computed from.
func baseOf(address ssa.Value) ssa.Value {
	switch part := address.(type) {
	case *ssa.FieldAddr:
		return baseOf(part.X)
	case *ssa.IndexAddr:
		return baseOf(part.X)
	}
	return address
}

// passTo follows v into a call. The result is nil if the call is deferred.
func (w *fateWalk) passTo(v ssa.Value, call *ssa.CallCommon, result ssa.Value) {
	if builtin, ok := call.Value.(*ssa.Builtin); ok {
		w.passToBuiltin(v, builtin.Name(), call.Args, result)
		return
	}
	if call.IsInvoke() && call.Value == v {
		w.Kept = true
	}
	if !slices.Contains(call.Args, v) || IsLock(v.Type()) {
		return
	}
	callee := calleeOf(call)
	if callee != nil {
		callee = w.prog.Bodied(callee)
	}
	if callee == nil || len(callee.Blocks) == 0 || len(callee.Params) != len(call.Args) {
		w.Kept = true
		return
	}
	if path, _, _ := Name(callee); path == "sync/atomic" && call.Args[0] == v {
		w.Written = true
		return
	}
	if result != nil {
		w.calls[callee] = append(w.calls[callee], result)
	}
	for i, arg := range call.Args {
		if arg == v {
			w.follow(callee.Params[i])
		}
	}
	if result != nil && w.returnsIt[callee] {
		w.follow(result)
	}
}

func (w *fateWalk) passToBuiltin(v ssa.Value, name string, args []ssa.Value, result ssa.Value) {
	switch name {
	case "len", "cap", "print", "println":
		return
	case "copy", "append", "clear", "delete":
		if args[0] != v {
			w.Compared = w.Compared || name == "delete"
			slice, ok := v.Type().Underlying().(*types.Slice)
			w.Kept = w.Kept || ok && !IsPlain(slice.Elem())
			return
		}
		w.Written = true
	}
	if result != nil {
		w.follow(result)
	}
}

// calleeOf returns the function that a call runs, or nil if the text does not
// tell. It sees through a function that only returns a closure, as an iterator's does.
func calleeOf(call *ssa.CallCommon) *ssa.Function {
	maker, ok := call.Value.(*ssa.Call)
	if !ok || call.IsInvoke() || maker.Call.StaticCallee() == nil {
		return call.StaticCallee()
	}
	blocks := maker.Call.StaticCallee().Blocks
	if len(blocks) != 1 {
		return nil
	}
	ret, ok := blocks[0].Instrs[len(blocks[0].Instrs)-1].(*ssa.Return)
	if !ok {
		return nil
	}
	made := ret.Results[0]
	if converted, ok := made.(*ssa.ChangeType); ok {
		made = converted.X
	}
	return (&ssa.CallCommon{Value: made}).StaticCallee()
}

// IsPlain reports whether a value of type t is whole in itself, so that a copy
// of it stays as it is. An interface without methods is taken to hold such a value.
func IsPlain(t types.Type) bool {
	switch u := t.Underlying().(type) {
	case *types.Basic:
		return u.Kind() != types.UnsafePointer
	case *types.Array:
		return IsPlain(u.Elem())
	case *types.Struct:
		return !slices.ContainsFunc(slices.Collect(u.Fields()), func(f *types.Var) bool { return !IsPlain(f.Type()) })
	case *types.Interface:
		return u.Empty()
	}
	return false
}
