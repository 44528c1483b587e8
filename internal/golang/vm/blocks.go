package vm

// This file tells the atomic blocks that can wait from those that cannot. Only
// the latter may be merged with a lock before them.

import (
	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
)

// blockKind returns how the step that starts with the running Begin commutes.
func (m *machine) blockKind(begin *code.Instr) mover {
	if !m.acquired {
		return waitStep // the kinds differ only after a lock
	}
	return cached(&m.blockKinds, begin, func() mover {
		if f := m.t.top(); mayWait(f.body, f.pc+1, true, map[*code.Instr]bool{}) {
			return waitStep
		}
		return atomicStep
	})
}

// mayWait reports whether the code from pc on can come to wait, before it returns
// or, if it is the block's own, before an End. It counts any call that it cannot
// follow, and a plain read, which must not be merged with a lock either.
func mayWait(body *code.Body, pc int32, own bool, seen map[*code.Instr]bool) bool {
	if body.Defers >= 0 {
		return true
	}
	for ; int(pc) < len(body.Code) && !seen[&body.Code[pc]]; pc++ {
		in := &body.Code[pc]
		seen[in] = true
		switch in.Op {
		case code.Block, code.Lock, code.Select, code.CallValue, code.Invoke:
			return true
		case code.Return:
			return false
		case code.End:
			if own {
				return false
			}
		case code.Call:
			if isPlainRead(in.Func) || mayWait(in.Func.Body(), 0, false, seen) {
				return true
			}
		case code.Jump, code.Loop:
			return mayWait(body, int32(in.K), own, seen)
		case code.JumpIf:
			return mayWait(body, int32(in.K), own, seen) || mayWait(body, in.N, own, seen)
		case code.CopyAll:
			if mayWait(body, int32(in.K), own, seen) {
				return true
			}
		}
	}
	return false
}

func isPlainRead(fn *code.Func) bool {
	if fn.SSA == nil {
		return false
	}
	path, _, name := source.Name(fn.SSA)
	return path == source.PrimPath && name == "PlainRead"
}
