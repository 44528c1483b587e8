package paths

// This file records accesses to memory, and calls.

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/system"
)

// variableClass is the class of a variable that is no field or element.
const variableClass = "a variable"

type valueInstruction interface {
	ssa.Value
	ssa.Instruction
}

func (w *walker) access(f *frame, in ssa.Instruction, kind system.AccessKind, at term, writes bool) event {
	access := system.Access{Kind: kind, Place: at.name, Position: w.position(f.at(in))}
	return event{kind: shared, at: at, step: system.CodeStep{Access: access, Writes: writes, Confirms: -1}}
}

func (w *walker) mayPanic(f *frame, in ssa.Instruction, t trail) trail {
	return t.with(w.access(f, in, system.MayPanic, term{}, false))
}

// compound records any number of accesses to anything.
func (w *walker) compound(f *frame, in ssa.Instruction, t trail, writes bool) trail {
	return t.with(w.access(f, in, system.Compound, term{}, writes))
}

// reach records that using the address may panic.
func (w *walker) reach(f *frame, in ssa.Instruction, at term, t trail) trail {
	if at.safe {
		return t
	}
	return w.mayPanic(f, in, t)
}

func (w *walker) load(f *frame, in valueInstruction, at term, t trail) trail {
	value := opaque(f, in)
	defer func() { w.set(f, in, value) }()
	switch {
	case t.private(at):
		if known, ok := t.content(at); ok {
			value = known
		}
		return t.with(event{kind: privateRead, at: at})
	case isAggregate(in.Type()):
		return w.compound(f, in, t, false)
	}
	e := w.access(f, in, system.Read, at, false)
	e.step.Frozen = w.knowsWrites && at.class != anyClass && !w.written[at.class] && !w.written[anyClass]
	if _, pointer := in.Type().Underlying().(*types.Pointer); pointer && e.step.Frozen && at.origin == fixed && at.exact() {
		value = term{origin: fixed, root: "*(" + at.root + at.path + ")", name: at.name}
	}
	e.value = value
	return w.reach(f, in, at, t).with(e)
}

func (w *walker) store(f *frame, in ssa.Instruction, kind system.AccessKind, at, value term, of types.Type, t trail) trail {
	if t.private(at) {
		if kind != system.Write {
			t = t.with(event{kind: privateRead, at: at})
		}
		return t.with(event{kind: privateWrite, at: at, value: value})
	}
	w.noteWrite(f.at(in), at.class, of)
	if isAggregate(of) {
		return w.compound(f, in, t, true)
	}
	return w.reach(f, in, at, t).with(w.access(f, in, kind, at, true))
}

// noteWrite records that a value of a type is written to shared words of a class.
func (w *walker) noteWrite(pos token.Pos, class string, of types.Type) {
	if holds(of, isSync) {
		w.refuse(pos, "a mutex may be overwritten")
	}
	if isAggregate(of) {
		class = anyClass
	}
	w.written[class] = true
}

func lockKind(fn *ssa.Function) system.AccessKind {
	if fn == nil {
		return ""
	}
	if path, receiver, name := source.Name(fn); path == "sync" && (receiver == "Mutex" || receiver == "RWMutex") {
		return map[string]system.AccessKind{"Lock": system.Lock, "Unlock": system.Unlock, "RLock": system.ReadLock, "RUnlock": system.ReadUnlock}[name]
	}
	return ""
}

func (w *walker) lockEvent(f *frame, in ssa.Instruction, kind system.AccessKind, at term) event {
	if w.knowsWrites && (at.origin != fixed || !at.exact()) {
		w.refuse(f.at(in), "a mutex may differ from call to call")
	}
	e := w.access(f, in, kind, at, true)
	e.step.Mutex = at.root + at.path
	return e
}

// atomicName returns the name of fn if it is an operation of sync/atomic on one word.
func atomicName(fn *ssa.Function) string {
	if path, receiver, name := source.Name(fn); path == "sync/atomic" && receiver != "Value" {
		return name
	}
	return ""
}

// touchesNothing reports whether fn is built in and uses no shared memory.
func touchesNothing(fn *ssa.Function) bool {
	path, _, name := source.Name(fn)
	return slices.Contains([]string{"runtime.Gosched", "time.Sleep"}, path+"."+name) ||
		path == source.ModelPath && slices.Contains([]string{"Observe", "Choose", "Thread", "Threads"}, name)
}

func (w *walker) call(f *frame, in *ssa.Call, t trail, next func(trail)) {
	args, fn := w.terms(f, in.Call.Args), in.Call.StaticCallee()
	w.set(f, in, opaque(f, in))
	if builtin, ok := in.Call.Value.(*ssa.Builtin); ok {
		next(w.builtin(f, in, builtin.Name(), t))
		return
	}
	switch {
	case fn == nil:
		w.refuse(f.at(in), "an interface method or a function value is called")
	case lockKind(fn) != "":
		next(w.reach(f, in, args[0], t).with(w.lockEvent(f, in, lockKind(fn), args[0])))
	case atomicName(fn) != "":
		w.atomic(f, in, atomicName(fn), args, t, next)
	case touchesNothing(fn):
		if fn.Name() == "Choose" {
			t = w.mayPanic(f, in, t)
		}
		next(t)
	case t.locked() && w.keepsToItself(f.at(in), fn):
		for i := range fn.Signature.Results().Len() {
			delete(w.values, valueKey{f.key, in, i + 1}) // another path may have inlined the call
		}
		next(w.compound(f, in, t, true))
	default:
		if path, receiver, name := source.Name(fn); path == "sync" || path == source.ModelPath || path == "sync/atomic" {
			w.refuse(f.at(in), strings.TrimPrefix(receiver+"."+name, ".")+" is used, which synchronises in a way of its own")
		}
		w.enter(&frame{key: f.keyOf(in), depth: f.depth + 1, pos: f.at(in)}, fn, args, t, func(t trail, results []term) {
			for i, result := range results {
				w.values[valueKey{f.key, in, i + 1}] = result
			}
			if len(results) == 1 {
				w.set(f, in, results[0])
			}
			next(t)
		})
	}
}

func (w *walker) atomic(f *frame, in *ssa.Call, name string, args []term, t trail, next func(trail)) {
	at, word := args[0], types.Typ[types.Int]
	switch {
	case strings.HasPrefix(name, "Load"):
		next(w.load(f, in, at, t))
	case strings.HasPrefix(name, "Store"):
		next(w.store(f, in, system.Write, at, args[1], word, t))
	case !strings.HasPrefix(name, "CompareAndSwap") || t.private(at):
		next(w.store(f, in, system.Update, at, term{root: f.keyOf(in) + "'"}, word, t))
	default:
		w.noteWrite(f.at(in), at.class, word)
		for _, succeeds := range []bool{true, false} {
			e := w.access(f, in, system.CAS, at, succeeds)
			e.step.Confirms = t.source(at, args[1])
			w.set(f, in, truth[succeeds])
			next(w.reach(f, in, at, t).with(e))
		}
	}
}

func (w *walker) builtin(f *frame, in *ssa.Call, name string, t trail) trail {
	if _, marker := w.src.Markers[in.Pos()]; marker && name == "recover" {
		return t
	}
	switch args := in.Call.Args; name {
	case "ssa:wrapnilchk":
		w.set(f, in, w.term(f, args[0]))
		return w.reach(f, in, w.term(f, args[0]), t)
	case "min", "max":
		return t
	case "len", "cap":
		switch args[0].Type().Underlying().(type) {
		case *types.Map, *types.Chan:
			return w.compound(f, in, t, false)
		}
		return t
	}
	if !w.changesCollection(f.at(in), &in.Call) {
		w.refuse(f.at(in), name+" is used")
	}
	return w.compound(f, in, t, true)
}

// changesCollection reports whether a built-in function changes a slice or a
// map, and notes what it writes.
func (w *walker) changesCollection(pos token.Pos, call *ssa.CallCommon) bool {
	if !slices.Contains([]string{"append", "copy", "clear", "delete"}, call.Value.Name()) {
		return false
	}
	if slice, ok := call.Args[0].Type().Underlying().(*types.Slice); ok {
		w.noteWrite(pos, anyElement, slice.Elem())
	}
	return true
}

// keepsToItself reports whether fn, and all that it calls, never synchronises.
// Under a lock its paths then do not matter, only what it writes, which is noted.
func (w *walker) keepsToItself(pos token.Pos, fn *ssa.Function) bool {
	funcs, _ := w.src.Reach(fn)
	for _, fn := range funcs {
		if fn.Blocks == nil && atomicName(fn) == "" && !touchesNothing(fn) {
			return false
		}
		for _, b := range fn.Blocks {
			if slices.ContainsFunc(b.Instrs, func(in ssa.Instruction) bool { return !w.quiet(pos, in) }) {
				return false
			}
		}
	}
	return true
}

func (w *walker) quiet(pos token.Pos, in ssa.Instruction) bool {
	switch in := in.(type) {
	case *ssa.Go, *ssa.Select, *ssa.Send:
		return false
	case *ssa.UnOp:
		return in.Op != token.ARROW
	case *ssa.Store:
		if variable, ok := in.Addr.(*ssa.Alloc); !ok || variable.Heap {
			w.noteWrite(pos, classOf(in.Addr), in.Val.Type())
		}
	case ssa.CallInstruction:
		call := in.Common()
		if _, ok := call.Value.(*ssa.Builtin); ok {
			return w.changesCollection(pos, call) || call.Value.Name() != "close"
		}
		fn := call.StaticCallee()
		if fn != nil && atomicName(fn) != "" && !strings.HasPrefix(atomicName(fn), "Load") {
			w.written[classOf(call.Args[0])] = true
		}
		return fn != nil
	}
	return true
}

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
