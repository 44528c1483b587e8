package paths

// This file follows the paths, depth first.

import (
	"cmp"
	"fmt"
	"go/token"
	"go/types"
	"iter"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/system"
)

// The limits of one operation.
const (
	maxInstructions = 50_000
	maxEvents       = 500
	maxDepth        = 16
)

// A walker follows the paths of one operation at a time.
type walker struct {
	// Kept through all operations and both passes.
	src         *source.Program
	written     map[string]bool // the classes of the shared words that some path writes
	knowsWrites bool            // written is complete: this is the second pass
	evaluations map[*ssa.Function]source.Evaluation

	// Kept for one operation.
	ends []end // the paths found
	fuel int   // the instructions that may still be followed

	// The current path. It enters no block twice, so it gives each SSA value at
	// most one term, and a later path may simply overwrite those of an earlier one.
	entered map[string]bool // its blocks, by frame.keyOf
	values  map[valueKey]term
}

type valueKey struct {
	frame string
	value ssa.Value
	part  int // of a tuple, from 1
}

// A frame is an inlined call.
type frame struct {
	// Evaluation is the callee's instructions, in the order in which compiled Go runs them.
	source.Evaluation

	key   string // names the chain of calls that leads to it
	depth int
	user  bool                // the callee is the user's
	pos   token.Pos           // of the call, in the user's code
	leave func(trail, []term) // goes on after the call, with its results
}

// at returns the place in the user's code that stands for an instruction.
func (f *frame) at(in ssa.Instruction) token.Pos {
	if f.user && in.Pos().IsValid() {
		return in.Pos()
	}
	return f.pos
}

// keyOf names a value or a block of this frame.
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
	fn = w.src.Bodied(fn)
	if fn.Blocks == nil || f.depth > maxDepth {
		w.refuse(f.pos, "the call of "+fn.Name()+" cannot be followed")
	}
	if _, known := w.evaluations[fn]; !known {
		w.evaluations[fn] = source.Evaluate(fn)
	}
	f.Evaluation = w.evaluations[fn]
	pkg := source.PackageOf(fn)
	f.user, f.leave = pkg != nil && w.src.IsUser(pkg.Pkg), leave
	for i, arg := range args {
		w.set(f, fn.Params[i], arg)
	}
	w.run(f, fn.Blocks[0], 0, t)
}

// jump follows an edge of the control flow. An edge to a block that the path has
// entered must close a round of a natural loop, whose head dominates all of it.
// Any other cycle could run an instruction twice, and give two values one term.
func (w *walker) jump(f *frame, from, to *ssa.BasicBlock, t trail) {
	key := f.keyOf(to)
	if w.entered[key] {
		if !to.Dominates(from) {
			w.refuse(f.pos, "a loop has more than one entry")
		}
		w.endRound(f, from, to, t)
		return
	}
	if slices.ContainsFunc(to.Preds, to.Dominates) {
		// The phis of a loop's head stay opaque, so that one round stands for all.
		t = t.with(event{kind: loopHead, key: key})
	} else {
		for phi, incoming := range phis(from, to) {
			w.set(f, phi, w.term(f, incoming))
		}
	}
	w.entered[key] = true
	w.run(f, to, 0, t)
	delete(w.entered, key)
}

// endRound ends a path at the head of a loop that it has gone round.
func (w *walker) endRound(f *frame, from, head *ssa.BasicBlock, t trail) {
	round := end{trail: t, loop: t.last(loopHead, f.keyOf(head)), keepsVariables: true}
	if t.last(deferral, f.key) > round.loop {
		w.refuse(f.pos, "a loop defers a call")
	}
	for phi, incoming := range phis(from, head) {
		if w.term(f, incoming) != opaque(f, phi) {
			round.keepsVariables = false
		}
	}
	w.ends = append(w.ends, round)
}

// phis returns each phi of a block, with the value that it takes on an edge.
func phis(from, to *ssa.BasicBlock) iter.Seq2[*ssa.Phi, ssa.Value] {
	return func(yield func(*ssa.Phi, ssa.Value) bool) {
		edge := slices.Index(to.Preds, from)
		for _, in := range to.Instrs {
			if phi, ok := in.(*ssa.Phi); ok && !yield(phi, phi.Edges[edge]) {
				return
			}
		}
	}
}

// run follows every path from an instruction.
func (w *walker) run(f *frame, b *ssa.BasicBlock, from int, t trail) {
	for i := from; ; i++ {
		w.fuel--
		if w.fuel < 0 || len(t) > maxEvents {
			w.refuse(f.pos, "the paths are too many or too long")
		}
		switch in := f.Blocks[b.Index][i].(type) {
		case *ssa.Jump:
			w.jump(f, b, b.Succs[0], t)
		case *ssa.If:
			condition := w.term(f, in.Cond)
			if condition != truth[false] {
				w.jump(f, b, b.Succs[0], t)
			}
			if condition != truth[true] {
				w.jump(f, b, b.Succs[1], t)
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

// instruction runs one that has a single successor. It refuses any that it does not list.
func (w *walker) instruction(f *frame, in ssa.Instruction, t trail) trail {
	switch in := in.(type) {
	case *ssa.DebugRef, *ssa.Phi, *ssa.MakeInterface, *ssa.ChangeInterface, *ssa.Field, *ssa.MakeClosure:
	case *ssa.Index, *ssa.Slice, *ssa.MakeSlice, *ssa.MakeMap, *ssa.TypeAssert:
		return w.mayPanic(f, in, t)
	case *ssa.BinOp:
		partial := slices.Contains([]token.Token{token.QUO, token.REM, token.SHL, token.SHR}, in.Op)
		if partial || holds(in.X.Type(), types.IsInterface) {
			return w.mayPanic(f, in, t)
		}
	case *ssa.Convert:
		if retypesPointer(in) {
			w.refuse(f.at(in), "an unsafe pointer is used")
		}
		if isReference(in.X.Type()) { // it reads the elements of a slice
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
		key := f.keyOf(in)
		w.set(f, in, term{origin: fresh, root: key, class: variableClass, name: in.Comment, safe: true, local: !in.Heap})
		return t.with(event{kind: allocation, key: key})
	case *ssa.FieldAddr:
		at, field := w.term(f, in.X), fieldName(in)
		if !at.safe {
			t = w.mayPanic(f, in, t)
		}
		if at.origin != fixed {
			at.name = typeName(in.X.Type())
		}
		at.path += "." + field + ";"
		at.name += "." + field
		at.class, at.safe = field, true
		w.set(f, in, at)
	case *ssa.IndexAddr:
		at := w.term(f, in.X)
		at.path += anyElement
		at.name = cmp.Or(at.name, "a slice") + "[i]"
		at.class = anyElement
		w.set(f, in, at)
		return w.mayPanic(f, in, t)
	case *ssa.UnOp:
		return w.unary(f, in, t)
	case *ssa.Store:
		return w.store(f, in, system.Write, w.term(f, in.Addr), w.term(f, in.Val), in.Val.Type(), t)
	case *ssa.Defer:
		kind := lockKind(in.Call.StaticCallee())
		if kind != system.Unlock && kind != system.ReadUnlock || in.DeferStack != nil {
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
	case *ssa.MakeChan, *ssa.Select, *ssa.Send:
		w.refuse(f.at(in), "a channel is used")
	default:
		w.refuse(f.at(in), "an operation is used that no rule covers")
	}
	return t
}

func (w *walker) unary(f *frame, in *ssa.UnOp, t trail) trail {
	switch x := w.term(f, in.X); {
	case f.Unread[in]:
		return w.reach(f, in, x, t)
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
