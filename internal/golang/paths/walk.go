package paths

// This file follows the paths, depth first.

import (
	"cmp"
	"fmt"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/system"
)

// The limits of one operation. The first also ends a loop that has two entries.
const (
	maxInstructions = 50_000
	maxEvents       = 500
	maxDepth        = 16
)

type walker struct {
	src         *source.Program
	written     map[string]bool // the classes of the shared words that some path writes
	knowsWrites bool

	// No path runs an instruction twice, so one map serves all paths.
	values map[valueKey]term
	ends   []end
	fuel   int
}

type valueKey struct {
	frame string
	value ssa.Value
	part  int // of a tuple, from 1
}

// A frame is an inlined call.
type frame struct {
	key   string
	depth int
	user  bool
	pos   token.Pos // of the call, in the user's code
	leave func(trail, []term)
}

func (f *frame) at(in ssa.Instruction) token.Pos {
	if f.user && in.Pos().IsValid() {
		return in.Pos()
	}
	return f.pos
}

func (f *frame) keyOf(v fmt.Stringer) string { return fmt.Sprintf("%s/%p", f.key, v) }

func (w *walker) set(f *frame, v ssa.Value, t term) { w.values[valueKey{f.key, v, 0}] = t }

// opaque returns a term that says nothing of a value but that it equals itself.
func opaque(f *frame, v ssa.Value) term { return term{root: f.keyOf(v)} }

func (w *walker) term(f *frame, v ssa.Value) term {
	switch v := v.(type) {
	case *ssa.Const:
		if v.Value != nil {
			return term{root: v.Value.ExactString()}
		}
	case *ssa.Global:
		return term{origin: fixed, root: v.String(), class: v.String(), name: v.Name(), safe: true}
	}
	if t, ok := w.values[valueKey{f.key, v, 0}]; ok {
		return t
	}
	return opaque(f, v)
}

func (w *walker) terms(f *frame, values []ssa.Value) []term {
	var terms []term
	for _, v := range values {
		terms = append(terms, w.term(f, v))
	}
	return terms
}

// enter runs fn in the frame. Parameters beyond args are unknown.
func (w *walker) enter(f *frame, fn *ssa.Function, args []term, t trail, leave func(trail, []term)) {
	if fn = w.src.Bodied(fn); fn.Blocks == nil || f.depth > maxDepth {
		w.refuse(f.pos, "the call of "+fn.Name()+" cannot be followed")
	}
	pkg := source.PackageOf(fn)
	f.user, f.leave = pkg != nil && w.src.IsUser(pkg.Pkg), leave
	for i, arg := range args {
		w.set(f, fn.Params[i], arg)
	}
	w.run(f, fn.Blocks[0], 0, t)
}

func (w *walker) jump(f *frame, from, to *ssa.BasicBlock, t trail) {
	edge, key := slices.Index(to.Preds, from), f.keyOf(to)
	isHead, head := slices.ContainsFunc(to.Preds, to.Dominates), t.last(loopHead, key)
	keeps := true
	for _, in := range to.Instrs {
		if phi, ok := in.(*ssa.Phi); ok && isHead {
			keeps = keeps && w.term(f, phi.Edges[edge]) == opaque(f, phi)
		} else if ok {
			w.set(f, phi, w.term(f, phi.Edges[edge]))
		}
	}
	switch {
	case head >= 0 && t.last(deferral, f.key) > head:
		w.refuse(f.pos, "a loop defers a call")
	case head >= 0:
		w.ends = append(w.ends, end{trail: t, loop: head, keepsVariables: keeps})
	case isHead:
		w.run(f, to, 0, t.with(event{kind: loopHead, key: key}))
	default:
		w.run(f, to, 0, t)
	}
}

// run follows every path from an instruction.
func (w *walker) run(f *frame, b *ssa.BasicBlock, from int, t trail) {
	for i := from; ; i++ {
		if w.fuel--; w.fuel < 0 || len(t) > maxEvents {
			w.refuse(f.pos, "the paths are too many or too long")
		}
		switch in := b.Instrs[i].(type) {
		case *ssa.Jump:
			w.jump(f, b, b.Succs[0], t)
		case *ssa.If:
			condition := w.term(f, in.Cond)
			for way, next := range b.Succs {
				if condition != truth[way != 0] {
					w.jump(f, b, next, t)
				}
			}
		case *ssa.Return:
			f.leave(t, w.terms(f, in.Results))
		case *ssa.Panic:
			w.ends = append(w.ends, end{trail: w.mayPanic(f, in, t), panics: true, loop: -1})
		case *ssa.Call:
			w.call(f, in, t, func(t trail) { w.run(f, b, i+1, t) })
		default:
			t = w.instruction(f, in, t)
			continue
		}
		return
	}
}

// instruction runs one that has a single successor.
func (w *walker) instruction(f *frame, in ssa.Instruction, t trail) trail {
	switch in := in.(type) {
	case *ssa.DebugRef, *ssa.Phi, *ssa.MakeInterface, *ssa.ChangeInterface, *ssa.Field, *ssa.MakeClosure:
	case *ssa.Index, *ssa.Slice, *ssa.MakeSlice, *ssa.MakeMap, *ssa.TypeAssert:
		return w.mayPanic(f, in, t)
	case *ssa.BinOp:
		if slices.Contains([]token.Token{token.QUO, token.REM, token.SHL, token.SHR}, in.Op) || holds(in.X.Type(), types.IsInterface) {
			return w.mayPanic(f, in, t)
		}
	case *ssa.Convert:
		if isReference(in.X.Type()) {
			return w.compound(f, in, t, false)
		}
	case *ssa.Lookup, *ssa.Range, *ssa.Next:
		return w.compound(f, in, t, false)
	case *ssa.MapUpdate:
		return w.compound(f, in, t, true)
	case *ssa.ChangeType:
		w.set(f, in, w.term(f, in.X))
	case *ssa.Extract:
		part, ok := w.values[valueKey{f.key, in.Tuple, in.Index + 1}]
		if !ok {
			part = opaque(f, in)
		}
		w.set(f, in, part)
	case *ssa.Alloc:
		w.set(f, in, term{origin: fresh, root: f.keyOf(in), class: variableClass, name: in.Comment, safe: true, local: !in.Heap})
		return t.with(event{kind: allocation, key: f.keyOf(in)})
	case *ssa.FieldAddr:
		at, field := w.term(f, in.X), fieldName(in)
		if !at.safe {
			t = w.mayPanic(f, in, t)
		}
		if at.origin != fixed {
			at.name = typeName(in.X.Type())
		}
		at.path, at.class, at.name, at.safe = at.path+"."+field+";", field, at.name+"."+field, true
		w.set(f, in, at)
	case *ssa.IndexAddr:
		at := w.term(f, in.X)
		at.path, at.class, at.name = at.path+anyElement, anyElement, cmp.Or(at.name, "a slice")+"[i]"
		w.set(f, in, at)
		return w.mayPanic(f, in, t)
	case *ssa.UnOp:
		return w.unary(f, in, t)
	case *ssa.Store:
		return w.store(f, in, system.Write, w.term(f, in.Addr), w.term(f, in.Val), in.Val.Type(), t)
	case *ssa.Defer:
		kind := lockKind(in.Call.StaticCallee())
		if kind != system.Unlock && kind != system.ReadUnlock {
			w.refuse(f.at(in), "a call other than an unlock is deferred")
		}
		e := w.lockEvent(f, in, kind, w.term(f, in.Call.Args[0]))
		e.kind, e.key = deferral, f.key
		return t.with(e)
	case *ssa.RunDefers:
		for _, e := range slices.Backward(t) {
			if e.kind == deferral && e.key == f.key {
				e.kind = shared
				t = t.with(e)
			}
		}
	case *ssa.Go:
		w.refuse(f.at(in), "a goroutine is started")
	default:
		w.refuse(f.at(in), "a channel or a rare conversion is used")
	}
	return t
}

func (w *walker) unary(f *frame, in *ssa.UnOp, t trail) trail {
	switch x := w.term(f, in.X); {
	case in.Op == token.MUL:
		return w.load(f, in, x, t)
	case in.Op == token.ARROW:
		w.refuse(f.at(in), "a channel is used")
	case in.Op == token.NOT && (x == truth[true] || x == truth[false]):
		w.set(f, in, truth[x == truth[false]])
	default:
		w.set(f, in, opaque(f, in))
	}
	return t
}

func fieldName(in *ssa.FieldAddr) string {
	return pointee(in.X.Type()).Underlying().(*types.Struct).Field(in.Field).Name()
}

func pointee(t types.Type) types.Type { return t.Underlying().(*types.Pointer).Elem() }

func typeName(pointer types.Type) string {
	if named, ok := types.Unalias(pointee(pointer)).(*types.Named); ok {
		return named.Obj().Name()
	}
	return "struct"
}
