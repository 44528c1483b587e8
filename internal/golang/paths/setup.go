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

// checkSetup checks the initializers, the constructor and the arguments.
func (w *walker) checkSetup(constructor *ssa.Function, arguments []*ssa.Function) {
	w.visitSetup(constructor, func(ssa.Instruction) {})
	for _, pkg := range w.src.User {
		w.visitSetup(pkg.Func("init"), func(ssa.Instruction) {})
	}
	// An argument is evaluated anew for each call, while other calls run. It has
	// no object, so it can reach their memory only through a package variable.
	for _, argument := range arguments {
		w.visitSetup(argument, func(in ssa.Instruction) {
			for _, operand := range in.Operands(nil) {
				if global, ok := (*operand).(*ssa.Global); ok && w.src.IsUser(global.Pkg.Pkg) {
					w.refuse(global.Pos(), "an argument uses the variable "+global.Name())
				}
			}
		})
	}
}

// visitSetup checks and visits each instruction of the user's that root may come to run.
func (w *walker) visitSetup(root *ssa.Function, visit func(ssa.Instruction)) {
	seen := map[*ssa.Function]bool{}
	for work := []*ssa.Function{root}; len(work) > 0; work = work[1:] {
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
				visit(in)
				if fn != root || !boxesResult(in) {
					work = append(work, w.setupCallees(in)...)
				}
			}
		}
	}
}

// boxesResult reports whether an instruction boxes a value only to return it. In
// an expression's function that is the machine's way to get the value, and calls no method.
func boxesResult(in ssa.Instruction) bool {
	box, ok := in.(*ssa.MakeInterface)
	if !ok {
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
