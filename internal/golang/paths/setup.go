package paths

// This file checks the code that runs outside the operations: the packages'
// initializers, the constructor and the expressions for arguments.
//
// A proof holds from every state, so it does not matter what that code computes.
// It matters that the operations are the only code to run afterwards, and that
// no word of memory can be reached under two field names.

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// checkImports refuses the packages that can convert a pointer to any other.
func (w *walker) checkImports() {
	for _, pkg := range w.src.User {
		for _, imported := range pkg.Pkg.Imports() {
			if path := imported.Path(); path == "unsafe" || path == "reflect" {
				panic(refusal("package " + pkg.Pkg.Name() + " imports " + path + ", so one word may have two field names"))
			}
		}
	}
}

// checkSetup visits all the user's code that the initializers and the expressions may come to run.
func (w *walker) checkSetup(expressions []*ssa.Function) {
	work := slices.Clone(expressions)
	for _, pkg := range w.src.User {
		work = append(work, pkg.Func("init"))
	}
	seen := map[*ssa.Function]bool{}
	for ; len(work) > 0; work = work[1:] {
		fn := work[0]
		if seen[fn] {
			continue
		}
		seen[fn] = true
		body := w.src.Bodied(fn)
		if body.Blocks == nil {
			w.refuse(fn.Pos(), fn.Name()+", which has no body, may run before the first call")
		}
		for _, block := range body.Blocks {
			for _, in := range block.Instrs {
				if !isResultOf(expressions, in) {
					work = append(work, w.setupCallees(in)...)
				}
			}
		}
	}
}

// isResultOf reports whether an instruction boxes the result of one of the
// expressions. That box is only the machine's way to get the value, and calls no method.
func isResultOf(expressions []*ssa.Function, in ssa.Instruction) bool {
	box, ok := in.(*ssa.MakeInterface)
	if !ok || !slices.Contains(expressions, in.Parent()) {
		return false
	}
	return !slices.ContainsFunc(*box.Referrers(), func(use ssa.Instruction) bool {
		switch use.(type) {
		case *ssa.Return, *ssa.DebugRef:
			return false
		}
		return true
	})
}

// setupCallees checks an instruction, and returns the user's functions that it
// names, or makes callable by putting a value in an interface.
func (w *walker) setupCallees(in ssa.Instruction) []*ssa.Function {
	pos := in.Pos()
	if pos == token.NoPos {
		pos = in.Parent().Pos()
	}
	var named []*ssa.Function
	switch in := in.(type) {
	case *ssa.Go:
		w.refuse(pos, "a goroutine may be started before the first call")
	case *ssa.MakeInterface:
		named = w.src.Methods(in.X.Type())
	}
	for _, operand := range in.Operands(nil) {
		if fn, ok := (*operand).(*ssa.Function); ok {
			named = append(named, fn)
		}
	}
	var own []*ssa.Function
	for _, fn := range named {
		switch {
		case fn == nil: // a generic method, which no interface has
		case isOwn(w.src, fn):
			own = append(own, fn)
		case fn.Name() == "init": // a library's initializer cannot reach the user's memory
		case !suitsSetup(w.src, fn):
			w.refuse(pos, fullName(fn)+" may be called before the first call, and its later effects are not known")
		}
	}
	return own
}
