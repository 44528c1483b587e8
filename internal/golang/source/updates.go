package source

// This file finds, from the text of some functions, the fields and channels
// that they change in objects which they did not just make.

import (
	"go/token"
	"go/types"
	"iter"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// Updates is what some functions change. It goes by the names of types, so that
// it applies to a specification in another package too.
//
// It may miss a change, as through a stored pointer to a single field. It then says
// that less changes, and more of a result is compared.
type Updates struct {
	fields   map[Field]bool  // assigned, or holding a map, slice or channel whose contents change
	atomic   map[Field]bool  // changed by sync/atomic
	read     map[Field]bool  // loaded
	contents map[string]bool // the types of the atomics, and of the elements of the channels, that change

	fresh *freshness
}

// A Field names a field of a struct type.
type Field struct{ Struct, Name string }

// FieldOf returns the i-th field of a struct type.
func FieldOf(t types.Type, i int) Field {
	return Field{bareName(t), t.Underlying().(*types.Struct).Field(i).Name()}
}

func bareName(t types.Type) string {
	return types.TypeString(types.Unalias(t), func(*types.Package) string { return "" })
}

// Changes reports whether a field, or what is in its map, slice or channel, changes.
func (u *Updates) Changes(f Field) bool { return u.fields[f] }

// ChangesAtomically reports whether package sync/atomic changes a field.
func (u *Updates) ChangesAtomically(f Field) bool { return u.atomic[f] }

// Reads reports whether the functions read a field.
func (u *Updates) Reads(f Field) bool { return u.read[f] }

// ChangesContents reports whether a channel, or a type of sync/atomic, is of a kind that changes.
func (u *Updates) ChangesContents(t types.Type) bool { return u.contents[contentsKey(t)] }

func contentsKey(t types.Type) string {
	if channel, ok := t.Underlying().(*types.Chan); ok {
		return "chan " + bareName(channel.Elem())
	}
	return bareName(t)
}

// FindUpdates returns what the operations change, and the code that the constructor leaves behind to run later.
func (prog *Program) FindUpdates(constructor *ssa.Function, operations []*ssa.Function) *Updates {
	u := &Updates{
		fields: map[Field]bool{}, atomic: map[Field]bool{}, read: map[Field]bool{}, contents: map[string]bool{},
	}
	roots := slices.Clone(operations)
	constructing, _ := prog.Reach(constructor)
	for instr := range instructions(constructing) {
		switch instr := instr.(type) {
		case *ssa.Go:
			roots = append(roots, instr.Call.StaticCallee())
		case *ssa.MakeClosure:
			roots = append(roots, instr.Fn.(*ssa.Function))
		}
	}
	funcs, _ := prog.Reach(roots...)
	u.fresh = prog.newFreshness(roots, funcs)
	for instr := range instructions(funcs) {
		u.add(instr)
	}
	return u
}

func instructions(funcs []*ssa.Function) iter.Seq[ssa.Instruction] {
	return func(yield func(ssa.Instruction) bool) {
		for _, f := range funcs {
			for _, block := range f.Blocks {
				for _, instr := range block.Instrs {
					if !yield(instr) {
						return
					}
				}
			}
		}
	}
}

func (u *Updates) add(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.Store:
		u.change(instr.Addr, u.fields)
	case *ssa.MapUpdate:
		u.change(instr.Map, u.fields)
	case *ssa.Send:
		u.changeContents(instr.Chan, instr.Chan.Type())
	case *ssa.Select:
		for _, state := range instr.States {
			u.changeContents(state.Chan, state.Chan.Type())
		}
	case *ssa.UnOp:
		if instr.Op == token.ARROW {
			u.changeContents(instr.X, instr.X.Type())
		} else if address, ok := instr.X.(*ssa.FieldAddr); ok {
			u.read[fieldAt(address)] = true
		}
	case ssa.CallInstruction:
		u.addCall(instr.Common())
	}
}

func (u *Updates) addCall(call *ssa.CallCommon) {
	if builtin, ok := call.Value.(*ssa.Builtin); ok {
		switch builtin.Name() {
		case "delete", "clear", "copy":
			u.change(call.Args[0], u.fields)
		case "close":
			u.changeContents(call.Args[0], call.Args[0].Type())
		}
		return
	}
	if call.StaticCallee() == nil || len(call.Args) == 0 {
		return
	}
	path, receiver, name := Name(call.StaticCallee())
	address, ok := call.Args[0].Type().Underlying().(*types.Pointer)
	onlyLoads := name == "Load" || receiver == "" && strings.HasPrefix(name, "Load") || name == "Range"
	if ok && !onlyLoads && (path == "sync/atomic" || path == "sync" && receiver == "Map") {
		u.change(call.Args[0], u.atomic)
		u.changeContents(call.Args[0], address.Elem())
	}
}

func (u *Updates) changeContents(v ssa.Value, t types.Type) {
	if u.change(v, u.fields) {
		u.contents[contentsKey(t)] = true
	}
}

// change adds to the set the field that an address, map, slice or channel is
// part of. It reports false, and adds nothing, if that is in a new object.
func (u *Updates) change(v ssa.Value, set map[Field]bool) bool {
	return u.changeThrough(v, set, map[*ssa.Parameter]bool{})
}

// changeThrough is change, where the callers of some parameters have been looked at already.
func (u *Updates) changeThrough(v ssa.Value, set map[Field]bool, seen map[*ssa.Parameter]bool) bool {
	if u.fresh.isNew(v, map[ssa.Value]bool{}) {
		return false
	}
	// The innermost field changes, and so does each that holds a container on the way to it.
	for wanted := true; ; {
		switch part := v.(type) {
		case *ssa.FieldAddr:
			set[fieldAt(part)] = set[fieldAt(part)] || wanted
			v, wanted = part.X, false
		case *ssa.IndexAddr:
			v, wanted = part.X, true
		case *ssa.Lookup:
			if pointsToStruct(part.Type()) {
				return true
			}
			v = part.X
		case *ssa.Slice:
			v = part.X
		case *ssa.ChangeType:
			v = part.X
		case *ssa.UnOp:
			if part.Op != token.MUL || pointsToStruct(part.Type()) {
				return true
			}
			v = part.X
		case *ssa.Parameter:
			if wanted && !seen[part] {
				seen[part] = true
				for _, arg := range u.fresh.knownArguments(part) {
					u.changeThrough(arg, set, seen)
				}
			}
			return true
		default:
			return true
		}
	}
}

func pointsToStruct(t types.Type) bool {
	pointer, ok := t.Underlying().(*types.Pointer)
	if ok {
		_, ok = pointer.Elem().Underlying().(*types.Struct)
	}
	return ok
}

func fieldAt(address *ssa.FieldAddr) Field {
	return FieldOf(address.X.Type().Underlying().(*types.Pointer).Elem(), address.Field)
}

// IsLock reports whether t is a type of package sync, other than Map and its parts, or a pointer to one.
func IsLock(t types.Type) bool {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || named.Obj().Pkg() == nil || named.Obj().Pkg().Path() != "sync" {
		return false
	}
	return !slices.Contains([]string{"Map", "table", "mapEntry"}, named.Obj().Name())
}

// Synchronizes reports whether a field of type t can guard the others of its struct.
func Synchronizes(t types.Type) bool {
	_, channel := t.Underlying().(*types.Chan)
	return channel || IsLock(t)
}

// Accessible reports whether an exported method of a struct type can read its i-th field without taking a lock.
func (prog *Program) Accessible(t types.Type, i int) bool {
	locks := func(f *ssa.Function) bool {
		path, _, _ := Name(f)
		return path == "sync"
	}
	for _, method := range prog.Methods(types.NewPointer(t)) {
		if !token.IsExported(method.Name()) {
			continue
		}
		funcs, _ := prog.Reach(method)
		if slices.ContainsFunc(funcs, locks) {
			continue
		}
		for instr := range instructions(funcs) {
			if address, ok := instr.(*ssa.FieldAddr); ok && fieldAt(address) == FieldOf(t, i) {
				return true
			}
			if part, ok := instr.(*ssa.Field); ok && FieldOf(part.X.Type(), part.Field) == FieldOf(t, i) {
				return true
			}
		}
	}
	return false
}
