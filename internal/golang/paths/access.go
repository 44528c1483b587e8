package paths

// This file records accesses to memory, and calls.

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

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

// load records a read of an address, and gives the instruction its value.
func (w *walker) load(f *frame, in valueInstruction, at term, t trail) trail {
	value := opaque(f, in)
	w.set(f, in, value)
	switch {
	case t.private(at):
		if known, ok := t.content(at); ok {
			w.set(f, in, known)
		}
		return t.with(event{kind: privateRead, at: at})
	case holds(in.Type(), isSync): // the copy would show who waits for it
		w.refuse(f.at(in), "a mutex may be copied")
	case isAggregate(in.Type()):
		return w.compound(f, in, t, false)
	}
	e := w.access(f, in, system.Read, at, false)
	e.step.Frozen = w.knowsWrites && at.class != anyClass && !w.written[at.class] && !w.written[anyClass]
	_, isPointer := in.Type().Underlying().(*types.Pointer)
	if isPointer && e.step.Frozen && at.origin == fixed && at.exact() { // every call reads the same pointer
		value = term{origin: fixed, root: "*(" + at.root + at.path + ")", name: at.name}
		w.set(f, in, value)
	}
	e.value = value
	return w.reach(f, in, at, t).with(e)
}

// store records a write, or an atomic update, of an address with a value of a type.
func (w *walker) store(
	f *frame, in ssa.Instruction, kind system.AccessKind, at, value term, of types.Type, t trail,
) trail {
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

// lockEvent returns an operation on a mutex, which must be the same one in every call.
func (w *walker) lockEvent(f *frame, in ssa.Instruction, kind system.AccessKind, at term) event {
	if w.knowsWrites && (at.origin != fixed || !at.exact()) {
		w.refuse(f.at(in), "a mutex may differ from call to call")
	}
	e := w.access(f, in, kind, at, true)
	e.step.Mutex = at.root + at.path
	return e
}

// call follows a call, and goes on with next at the end of each path through it.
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
	case atomicKind(fn) != "":
		w.atomic(f, in, atomicKind(fn), args, t, next)
	case fullName(fn) == "model.Choose":
		next(w.mayPanic(f, in, t))
	case touchesNothing(fn):
		next(t)
	case !isPlain(w.src, fn):
		w.refuse(f.at(in), fullName(fn)+" is called, which no rule covers")
	case t.locked() && w.keepsToItself(f.at(in), fn):
		for i := range fn.Signature.Results().Len() {
			delete(w.values, valueKey{f.key, in, i + 1}) // another path may have inlined the call
		}
		next(w.compound(f, in, t, true))
	default:
		callee := &frame{key: f.keyOf(in), depth: f.depth + 1, pos: f.at(in)}
		w.enter(callee, fn, args, t, func(t trail, results []term) {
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

// atomic records an operation of sync/atomic. A shared compare-and-swap starts
// two paths, one on which it succeeds and one on which it fails.
func (w *walker) atomic(f *frame, in *ssa.Call, kind system.AccessKind, args []term, t trail, next func(trail)) {
	at, word := args[0], types.Typ[types.Int]
	switch {
	case kind == system.Read:
		next(w.load(f, in, at, t))
	case kind == system.Write:
		next(w.store(f, in, system.Write, at, args[1], word, t))
	case kind == system.Update || t.private(at):
		updated := term{root: f.keyOf(in) + "'"} // unknown, and not the result
		next(w.store(f, in, system.Update, at, updated, word, t))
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
	if w.src.Markers[in.Pos()] && name == "recover" {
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
		case *types.Chan:
			w.refuse(f.at(in), "a channel is used")
		case *types.Map:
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
