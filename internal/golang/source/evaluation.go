package source

// This file brings a function's SSA form into line with the Go compiler, where the
// language leaves the order of evaluation open, and where go/ssa makes accesses that
// compiled code does not. Either decides whether a program has a data race.
//
// go/ssa evaluates operands from left to right. The compiler (see order.go in
// cmd/compile/internal/walk) first takes the calls, the receives and a few more
// operations out of a statement, and runs them in order. All else, reads of variables
// included, waits until one of those needs it, or until the statement ends. So
//
//	return t.n, t.unlock()
//
// reads t.n after the call.

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// An Evaluation says how compiled Go runs a function.
type Evaluation struct {
	// Blocks holds, by ssa.BasicBlock.Index, the instructions that run in each block, in
	// order. Some come from a block that dominates it, and some never run.
	Blocks [][]ssa.Instruction
	// Unread holds the loads of arrays whose length alone is needed. They only check for nil.
	Unread map[ssa.Instruction]bool
}

// Evaluate returns the evaluation of a function that has been built.
func Evaluate(fn *ssa.Function) Evaluation {
	e := Evaluation{Blocks: make([][]ssa.Instruction, len(fn.Blocks)), Unread: map[ssa.Instruction]bool{}}
	text := outlineOf(fn.Syntax())
	carried := map[*ssa.BasicBlock]*schedule{}
	for _, block := range fn.DomPreorder() {
		s := carried[block]
		if s == nil {
			s = &schedule{temporaries: map[ssa.Value]bool{}}
		}
		for _, instr := range text.withoutInvented(block, e.Unread) {
			if _, phi := instr.(*ssa.Phi); phi {
				s.done = append(s.done, instr)
			} else if join := text.joinOf(instr, s.unit); join != nil {
				carried[join] = s.carryPast(instr, join)
			} else {
				s.add(instr, text.unitAt(instr.Pos()))
			}
		}
		e.Blocks[block.Index] = s.done
	}
	return e
}

// An outline holds the parts of a function's text that bear on its evaluation.
type outline struct {
	// units are evaluated one at a time: the simple statements, and the expressions that
	// belong directly to any other. They are in order, and do not overlap.
	units []ast.Node

	ranged   map[ast.Node]bool // the units that a loop ranges over
	measured []ast.Node        // the arguments of len and cap
	sized    []ast.Node        // the arguments of unsafe.Sizeof and unsafe.Alignof
}

func outlineOf(syntax ast.Node) *outline {
	o := &outline{ranged: map[ast.Node]bool{}}
	if syntax == nil {
		return o
	}
	inSelect := map[ast.Node]bool{} // a communication's operands are evaluated one at a time
	ast.Inspect(syntax, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.RangeStmt:
			o.ranged[n.X] = true
		case *ast.CommClause:
			inSelect[n.Comm] = true
		case ast.Expr, *ast.ValueSpec, *ast.AssignStmt, *ast.IncDecStmt, *ast.SendStmt, *ast.ReturnStmt:
			if n != syntax && !inSelect[n] {
				o.addUnit(n)
				return false
			}
		}
		return true
	})
	slices.SortFunc(o.units, func(a, b ast.Node) int { return int(a.Pos() - b.Pos()) })
	return o
}

func (o *outline) addUnit(unit ast.Node) {
	o.units = append(o.units, unit)
	for n := range ast.Preorder(unit) {
		call, ok := n.(*ast.CallExpr)
		if !ok || len(call.Args) != 1 {
			continue
		}
		switch fun := ast.Unparen(call.Fun).(type) {
		case *ast.Ident:
			if fun.Name == "len" || fun.Name == "cap" {
				o.measured = append(o.measured, call.Args[0])
			}
		case *ast.SelectorExpr:
			if takesOnlyType(fun.Sel.Name) {
				o.sized = append(o.sized, call.Args[0])
			}
		}
	}
}

// takesOnlyType reports whether the built-in function of that name leaves its operand unevaluated.
func takesOnlyType(name string) bool { return name == "Sizeof" || name == "Alignof" }

// unitAt returns the unit that holds a position, or nil.
func (o *outline) unitAt(pos token.Pos) ast.Node {
	i, _ := slices.BinarySearchFunc(o.units, pos+1, func(n ast.Node, pos token.Pos) int { return int(n.End() - pos) })
	if i < len(o.units) && o.units[i].Pos() <= pos {
		return o.units[i]
	}
	return nil
}

// withoutInvented returns a block's instructions without those that compiled code lacks.
func (o *outline) withoutInvented(block *ssa.BasicBlock, unread map[ssa.Instruction]bool) []ssa.Instruction {
	hasEffects := map[ast.Node]bool{}
	for _, instr := range block.Instrs {
		if callsOrReceives(instr) {
			hasEffects[o.unitAt(instr.Pos())] = true
		}
	}
	dropped := map[ssa.Instruction]bool{}
	needsValue := func(use ssa.Instruction) bool {
		if call, ok := use.(*ssa.Call); ok {
			if builtin, ok := call.Call.Value.(*ssa.Builtin); ok && takesOnlyType(builtin.Name()) {
				return false
			}
		}
		return !dropped[use]
	}
	unused := func(instr ssa.Instruction) bool {
		v, ok := instr.(ssa.Value)
		return ok && !slices.ContainsFunc(Uses(v), needsValue)
	}
	for _, instr := range slices.Backward(block.Instrs) {
		unit := o.unitAt(instr.Pos())
		holdsIt := func(n ast.Node) bool { return n.Pos() <= instr.Pos() && instr.Pos() < n.End() }
		load := asLoad(instr)
		switch {
		case o.returnsItself(instr):
			dropped[instr], dropped[instr.(*ssa.Store).Val.(*ssa.UnOp)] = true, true
		case o.ranged[unit] && !hasEffects[unit] && unused(instr):
			// The language does not evaluate an array, or a pointer to one, for its indices alone.
			dropped[instr] = true
		case slices.ContainsFunc(o.sized, holdsIt) && unused(instr):
			dropped[instr] = true
		case load != nil && unused(load) && (o.ranged[unit] || slices.ContainsFunc(o.measured, holdsIt)):
			unread[load] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(block.Instrs), func(instr ssa.Instruction) bool {
		if ref, ok := instr.(*ssa.DebugRef); ok {
			instr, _ = ref.X.(ssa.Instruction)
			return dropped[instr] || unread[instr]
		}
		return dropped[instr]
	})
}

// returnsItself reports whether instr is the assignment n = n that "return n" makes for a named result.
func (o *outline) returnsItself(instr ssa.Instruction) bool {
	store, ok := instr.(*ssa.Store)
	if !ok {
		return false
	}
	statement, returns := o.unitAt(store.Pos()).(*ast.ReturnStmt)
	load, loads := store.Val.(*ssa.UnOp)
	return returns && loads && load.Op == token.MUL && load.X == store.Addr &&
		o.unitAt(load.Pos()) == statement && len(Uses(load)) == 1
}

// joinOf returns the block in which a unit goes on, if instr is the branch of a && or || inside it.
func (o *outline) joinOf(instr ssa.Instruction, unit ast.Node) *ssa.BasicBlock {
	if _, ok := instr.(*ssa.If); !ok || unit == nil {
		return nil
	}
	for _, block := range instr.Block().Dominees() {
		if phi, ok := block.Instrs[0].(*ssa.Phi); ok && block.Comment == "binop.done" && o.unitAt(phi.Pos()) == unit {
			return block
		}
	}
	return nil
}

// A schedule puts the instructions of one block in order.
type schedule struct {
	done    []ssa.Instruction
	unit    ast.Node          // that is being evaluated, or nil
	waiting []ssa.Instruction // of that unit, in go/ssa's order
	// temporaries holds what the unit's composite literals and variadic calls allocate.
	temporaries map[ssa.Value]bool
}

// add takes the next instruction, whose position is in the given unit.
func (s *schedule) add(instr ssa.Instruction, unit ast.Node) {
	if instr.Pos().IsValid() && unit != s.unit {
		s.finishUnit()
		s.unit = unit
	}
	s.noteTemporary(instr)
	switch {
	case s.unit != nil && s.waits(instr):
		s.waiting = append(s.waiting, instr)
	case s.unit != nil && s.isTakenOut(instr):
		s.runOperandsOf(instr)
		s.done = append(s.done, instr)
	default:
		s.runWaiting()
		s.done = append(s.done, instr)
	}
}

func (s *schedule) runWaiting() {
	s.done = append(s.done, s.waiting...)
	s.waiting = nil
}

func (s *schedule) finishUnit() {
	s.runWaiting()
	clear(s.temporaries)
}

// runOperandsOf runs the waiting instructions that the given ones need, directly or not.
func (s *schedule) runOperandsOf(users ...ssa.Instruction) {
	needed := map[ssa.Value]bool{}
	need := func(instr ssa.Instruction) {
		for _, operand := range instr.Operands(nil) {
			needed[*operand] = true
		}
	}
	for _, user := range users {
		need(user)
	}
	runs := map[ssa.Instruction]bool{}
	for _, instr := range slices.Backward(s.waiting) {
		result, _ := instr.(ssa.Value)
		if store, ok := instr.(*ssa.Store); ok {
			result = RootOf(store.Addr)
		}
		if result != nil && needed[result] {
			runs[instr] = true
			need(instr)
		}
	}
	var rest []ssa.Instruction
	for _, instr := range s.waiting {
		if runs[instr] {
			s.done = append(s.done, instr)
		} else {
			rest = append(rest, instr)
		}
	}
	s.waiting = rest
}

// carryPast ends the block with a branch, and returns the schedule of the block where the unit goes on.
func (s *schedule) carryPast(branch ssa.Instruction, join *ssa.BasicBlock) *schedule {
	users := []ssa.Instruction{branch}
	for _, instr := range s.waiting {
		if v, ok := instr.(ssa.Value); ok {
			for _, use := range Uses(v) {
				_, phi := use.(*ssa.Phi)
				if !slices.Contains(s.waiting, use) && (!join.Dominates(use.Block()) || phi && use.Block() == join) {
					users = append(users, use)
				}
			}
		}
	}
	s.runOperandsOf(users...)
	s.done = append(s.done, branch)
	return &schedule{unit: s.unit, waiting: s.waiting, temporaries: s.temporaries}
}

func (s *schedule) noteTemporary(instr ssa.Instruction) {
	switch in := instr.(type) {
	case *ssa.Alloc:
		s.temporaries[in] = in.Comment == "complit" || in.Comment == "slicelit" || in.Comment == "varargs"
	case *ssa.MakeMap:
		s.temporaries[in] = true
	}
}

// waits reports whether the compiler leaves an operation in its statement.
func (s *schedule) waits(instr ssa.Instruction) bool {
	switch in := instr.(type) {
	case *ssa.Alloc, *ssa.DebugRef, *ssa.Extract, *ssa.Field, *ssa.FieldAddr, *ssa.Index, *ssa.IndexAddr,
		*ssa.ChangeType, *ssa.ChangeInterface, *ssa.SliceToArrayPointer, *ssa.MakeClosure, *ssa.BinOp:
		return true
	case *ssa.Lookup:
		return !borrowsBytes(in)
	case *ssa.UnOp:
		return in.Op != token.ARROW
	case *ssa.Store:
		return s.temporaries[RootOf(in.Addr)]
	case *ssa.Slice:
		return s.temporaries[in.X]
	case *ssa.Convert:
		_, toSlice := in.Type().Underlying().(*types.Slice)
		return !toSlice
	case *ssa.TypeAssert:
		return isPointerShaped(in.AssertedType)
	case *ssa.MakeInterface:
		return isBoxedByValue(in.X.Type()) || isNonlocal(in.X)
	}
	return false
}

// isTakenOut reports whether an operation that does not wait runs ahead of the rest of its statement.
// Any other, such as an assignment or a branch, ends the statement.
func (s *schedule) isTakenOut(instr ssa.Instruction) bool {
	switch in := instr.(type) {
	case *ssa.Call:
		return in.Pos().IsValid()
	case *ssa.MapUpdate:
		return s.temporaries[in.Map]
	case *ssa.UnOp, *ssa.Slice, *ssa.Convert, *ssa.TypeAssert, *ssa.MakeInterface,
		*ssa.Lookup, *ssa.MakeSlice, *ssa.MakeMap, *ssa.MakeChan:
		return true
	}
	return false
}

// borrowsBytes reports whether a lookup's key is string(b) for bytes b. The compiler
// does not copy those, so it looks the key up before anything can change them.
func borrowsBytes(lookup *ssa.Lookup) bool {
	key, ok := lookup.Index.(*ssa.Convert)
	if !ok {
		return false
	}
	bytes, ok := key.X.Type().Underlying().(*types.Slice)
	return ok && types.Identical(bytes.Elem().Underlying(), types.Typ[types.Byte])
}

// isBoxedByValue reports whether the compiler converts a t to an interface without taking its address.
func isBoxedByValue(t types.Type) bool {
	switch u := t.Underlying().(type) {
	case *types.Basic:
		return u.Info()&types.IsComplex == 0 && Sizes.Sizeof(types.Default(u)) > 1
	case *types.Struct:
		return u.NumFields() == 1 && isBoxedByValue(u.Field(0).Type())
	case *types.Slice:
		return true
	}
	return false
}

// isNonlocal reports whether v is read from memory other than a whole local variable.
// The compiler can take that address, where it must copy any other value first.
func isNonlocal(v ssa.Value) bool {
	instr, _ := v.(ssa.Instruction)
	load := asLoad(instr)
	if load == nil {
		return false
	}
	switch load.X.(type) {
	case *ssa.Alloc, *ssa.FreeVar:
		return false
	}
	return true
}

func isPointerShaped(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Pointer, *types.Map, *types.Chan, *types.Signature:
		return true
	}
	return t.Underlying() == types.Typ[types.UnsafePointer]
}

func asLoad(instr ssa.Instruction) *ssa.UnOp {
	if load, ok := instr.(*ssa.UnOp); ok && load.Op == token.MUL {
		return load
	}
	return nil
}

func callsOrReceives(instr ssa.Instruction) bool {
	_, calls := instr.(*ssa.Call)
	op, isUnary := instr.(*ssa.UnOp)
	return calls || isUnary && op.Op == token.ARROW
}

// RootOf returns the pointer or slice from which an address is reached by selecting fields and elements.
func RootOf(address ssa.Value) ssa.Value {
	for {
		switch a := address.(type) {
		case *ssa.FieldAddr:
			address = a.X
		case *ssa.IndexAddr:
			address = a.X
		default:
			return address
		}
	}
}

// Uses returns the instructions that use the result of an instruction, other than to name it.
func Uses(v ssa.Value) []ssa.Instruction {
	return slices.DeleteFunc(slices.Clone(*v.Referrers()), func(use ssa.Instruction) bool {
		_, names := use.(*ssa.DebugRef)
		return names
	})
}
