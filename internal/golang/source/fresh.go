package source

// This file tells a write that initialises an object from one that changes it.

import (
	"go/token"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// freshness knows how some functions call each other.
type freshness struct {
	prog     *Program
	calls    map[*ssa.Function][]*ssa.CallCommon
	closures map[*ssa.Function]*ssa.MakeClosure
	// A function may have callers besides those: if it is a root, a value or a
	// goroutine, or has the name of a method that is called through an interface.
	open    map[*ssa.Function]bool
	invoked map[string]bool
}

func (prog *Program) newFreshness(roots, funcs []*ssa.Function) *freshness {
	n := &freshness{
		prog: prog, calls: map[*ssa.Function][]*ssa.CallCommon{}, closures: map[*ssa.Function]*ssa.MakeClosure{},
		open: map[*ssa.Function]bool{}, invoked: map[string]bool{},
	}
	for _, f := range roots {
		n.open[f] = true
	}
	for instr := range instructions(funcs) {
		var callee *ssa.Value
		switch instr := instr.(type) {
		case *ssa.DebugRef:
			continue
		case *ssa.MakeClosure:
			n.closures[instr.Fn.(*ssa.Function)] = instr
		case ssa.CallInstruction:
			call := instr.Common()
			if _, starts := instr.(*ssa.Go); call.IsInvoke() {
				n.invoked[call.Method.Name()] = true
			} else if f, ok := call.Value.(*ssa.Function); ok && !starts {
				n.calls[f], callee = append(n.calls[f], call), &call.Value
			}
		}
		for _, operand := range instr.Operands(nil) {
			if f, ok := (*operand).(*ssa.Function); ok && operand != callee {
				n.open[f] = true
			}
		}
	}
	return n
}

// isNew reports whether v may refer into an object that its function has made, or
// that each of its callers has, so that a write there initialises it. Such a write
// counts for nothing even after the object is published, since that is a fault which
// results must show. The exception is an object that is locked, or signalled on, meanwhile.
func (n *freshness) isNew(v ssa.Value, seen map[ssa.Value]bool) bool {
	if seen[v] {
		return false
	}
	seen[v] = true
	anyNew := func(values ...ssa.Value) bool {
		return slices.ContainsFunc(values, func(v ssa.Value) bool { return n.isNew(v, seen) })
	}
	switch v := v.(type) {
	case *ssa.Alloc, *ssa.MakeMap, *ssa.MakeSlice, *ssa.MakeChan:
		return true
	case *ssa.FieldAddr:
		return !synchronizesOn(v.X) && anyNew(v.X)
	case *ssa.IndexAddr:
		return anyNew(v.X)
	case *ssa.Slice:
		return anyNew(v.X)
	case *ssa.ChangeType:
		return anyNew(v.X)
	case *ssa.Phi:
		return n.allNew(v.Edges, seen)
	case *ssa.Parameter:
		return n.allNew(n.argumentsFor(v), seen)
	case *ssa.TypeAssert:
		return anyNew(v.X)
	case *ssa.Call:
		return takesFromPool(v) || n.allNew(returned(v, 0), seen)
	case *ssa.Extract:
		if call, ok := v.Tuple.(*ssa.Call); ok {
			return n.allNew(returned(call, v.Index), seen)
		}
		return anyNew(v.Tuple)
	case *ssa.UnOp:
		if captured, ok := v.X.(*ssa.FreeVar); ok {
			return n.allNew(n.heldBy(captured), seen)
		}
		return v.Op == token.MUL && anyNew(storedAt(v.X, v.Block())...)
	}
	return false
}

// takesFromPool reports whether a call is of sync.Pool's Get, whose result is as good as new.
func takesFromPool(call *ssa.Call) bool {
	f := call.Call.StaticCallee()
	if f == nil {
		return false
	}
	path, receiver, name := Name(f)
	return path == "sync" && receiver == "Pool" && name == "Get"
}

// allNew reports whether some of the values are not nil, and all of those are new.
func (n *freshness) allNew(values []ssa.Value, seen map[ssa.Value]bool) (found bool) {
	for _, v := range values {
		if _, isNil := v.(*ssa.Const); isNil {
			continue
		}
		if !n.isNew(v, maps.Clone(seen)) {
			return false
		}
		found = true
	}
	return found
}

// argumentsFor returns all that a parameter is given, or nothing if that is not known or a caller synchronizes on it.
func (n *freshness) argumentsFor(param *ssa.Parameter) []ssa.Value {
	f := param.Parent()
	if n.open[f] || f.Signature.Recv() != nil && n.invoked[f.Name()] {
		return nil
	}
	args := n.knownArguments(param)
	if slices.ContainsFunc(args, synchronizesOn) {
		return nil
	}
	return args
}

// knownArguments returns what a parameter is given by the calls that name its function.
func (n *freshness) knownArguments(param *ssa.Parameter) []ssa.Value {
	var args []ssa.Value
	for _, call := range n.calls[param.Parent()] {
		args = append(args, call.Args[slices.Index(param.Parent().Params, param)])
	}
	return args
}

// heldBy returns what is stored in a captured variable, if its closure runs only
// while the function that makes it does, and neither synchronizes on the value.
func (n *freshness) heldBy(captured *ssa.FreeVar) []ssa.Value {
	closure := n.closures[captured.Parent()]
	if closure == nil || n.prog.FateOf(closure).Kept {
		return nil
	}
	variable, ok := closure.Bindings[slices.Index(captured.Parent().FreeVars, captured)].(*ssa.Alloc)
	if !ok {
		return nil
	}
	var values []ssa.Value
	for _, instr := range slices.Concat(*variable.Referrers(), *captured.Referrers()) {
		if load, ok := instr.(*ssa.UnOp); ok && synchronizesOn(load) {
			return nil
		}
		if store, ok := instr.(*ssa.Store); ok {
			values = append(values, store.Val)
		}
	}
	return values
}

// returned returns what each return of the called function gives as its i-th result.
func returned(call *ssa.Call, i int) []ssa.Value {
	f := call.Call.StaticCallee()
	if f == nil {
		return nil
	}
	var values []ssa.Value
	for instr := range instructions([]*ssa.Function{f}) {
		if ret, ok := instr.(*ssa.Return); ok {
			values = append(values, ret.Results[i])
		}
	}
	return values
}

// storedAt returns the values that are stored, on every way to a block, in the same variable or field as the address.
func storedAt(address ssa.Value, block *ssa.BasicBlock) []ssa.Value {
	field, isField := address.(*ssa.FieldAddr)
	var values []ssa.Value
	for ; block != nil; block = block.Idom() {
		for _, instr := range block.Instrs {
			store, ok := instr.(*ssa.Store)
			if !ok {
				continue
			}
			other, ok := store.Addr.(*ssa.FieldAddr)
			if store.Addr == address || ok && isField && fieldAt(other) == fieldAt(field) {
				values = append(values, store.Val)
			}
		}
	}
	return values
}

// synchronizesOn reports whether the function that has a pointer to a struct uses a lock or channel in it.
func synchronizesOn(pointer ssa.Value) bool {
	if pointer.Referrers() == nil {
		return false
	}
	for _, instr := range *pointer.Referrers() {
		field, ok := instr.(*ssa.FieldAddr)
		if !ok || !Synchronizes(field.Type().(*types.Pointer).Elem()) {
			continue
		}
		for _, use := range *field.Referrers() {
			switch use.(type) {
			case ssa.CallInstruction, *ssa.UnOp:
				return true
			}
		}
	}
	return false
}
