package source

// This file finds out from the text whether code can tell the time, and which
// durations may matter to it.

import (
	"go/token"
	"go/types"
	"slices"
	"time"

	"golang.org/x/tools/go/ssa"
)

// ClockPath is the import path of the stand-in that keeps the time.
const ClockPath = "linrefine/clock"

// ClockFunc returns a function of that stand-in.
func (prog *Program) ClockFunc(name string) *ssa.Function {
	return prog.SSA.ImportedPackage(ClockPath).Func(name)
}

// ClockUse is what some code does with time.
type ClockUse struct {
	// Tells says that it may read the clock, or set a timer that needs a jump.
	// Code that only sleeps, or waits for a timeout, cannot tell the time.
	Tells bool
	// ReceivesTimes says that it uses a time that a timer may have delivered.
	ReceivesTimes bool
	// Durations lists the constants of type time.Duration in the user's code, in no order.
	Durations []time.Duration
}

// ClockUse looks at all that the roots and the user's initializers may come to run.
func (prog *Program) ClockUse(roots []*ssa.Function) ClockUse {
	var use ClockUse
	if prog.SSA.ImportedPackage("time") == nil && prog.SSA.ImportedPackage("runtime") == nil {
		return use
	}
	for _, pkg := range prog.User {
		roots = append(roots, pkg.Func("init"))
	}
	funcs, _ := prog.Reach(roots...)
	for _, f := range funcs {
		pkg := PackageOf(f)
		if pkg == nil || !prog.IsUser(pkg.Pkg) {
			continue
		}
		for _, block := range f.Blocks {
			for _, instr := range block.Instrs {
				use.note(prog, instr)
			}
		}
	}
	return use
}

func (use *ClockUse) note(prog *Program, instr ssa.Instruction) {
	use.ReceivesTimes = use.ReceivesTimes || receivesTime(instr)
	use.Tells = use.Tells || use.ReceivesTimes || pollsTimer(instr)
	if call, ok := instr.(ssa.CallInstruction); ok {
		if method := call.Common().Method; method != nil && method.Name() == "Deadline" {
			use.Tells = true
		}
		if callee := call.Common().StaticCallee(); callee != nil && timeFunction(callee) == "Sleep" {
			return // any jump is far enough for it
		}
	}
	for _, operand := range instr.Operands(nil) {
		switch v := (*operand).(type) {
		case *ssa.Function:
			use.Tells = use.Tells || tellsTime(v) || tellsTime(prog.Bodied(v))
		case *ssa.Const:
			if isTimeType(v.Type(), "Duration") {
				use.Durations = append(use.Durations, time.Duration(v.Int64()))
			}
		}
	}
}

// timeFunction returns the name of f if it is a function of package time.
func timeFunction(f *ssa.Function) string {
	if path, receiver, name := Name(f); path == "time" && receiver == "" {
		return name
	}
	return ""
}

func tellsTime(f *ssa.Function) bool {
	if path, _, name := Name(f); path == "runtime" {
		return name == "nanotime"
	}
	readers := []string{"Now", "now", "Since", "Until", "NewTimer", "AfterFunc", "NewTicker", "Tick"}
	return slices.Contains(readers, timeFunction(f))
}

// receivesTime reports whether an instruction receives a time that is then used.
func receivesTime(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.UnOp:
		return instr.Op == token.ARROW && deliversTimes(instr.X) && usesTime(instr)
	case *ssa.Select:
		return usesTime(instr) && awaitsTimes(instr)
	}
	return false
}

// pollsTimer reports whether an instruction can learn that a timer has not fired yet.
func pollsTimer(instr ssa.Instruction) bool {
	s, ok := instr.(*ssa.Select)
	return ok && !s.Blocking && awaitsTimes(s)
}

func awaitsTimes(s *ssa.Select) bool {
	return slices.ContainsFunc(s.States, func(c *ssa.SelectState) bool { return deliversTimes(c.Chan) })
}

func deliversTimes(channel ssa.Value) bool {
	t, ok := channel.Type().Underlying().(*types.Chan)
	return ok && isTimeType(t.Elem(), "Time")
}

// usesTime reports whether a time that is v, or a part of the tuple v, is used.
func usesTime(v ssa.Value) bool {
	return slices.ContainsFunc(*v.Referrers(), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.DebugRef:
			return false
		case *ssa.Extract:
			return isTimeType(user.Type(), "Time") && usesTime(user)
		}
		return true
	})
}

func isTimeType(t types.Type, name string) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && named.Obj().Name() == name && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == "time"
}
