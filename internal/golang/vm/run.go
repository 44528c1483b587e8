package vm

// This file holds the interpreter's loop.

import (
	"fmt"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// wrap cuts v down to the instruction's integer type.
func wrap(in *code.Instr, v uint64) uint64 {
	shift := in.Shift & 63
	if in.Signed {
		return uint64(int64(v<<shift) >> shift)
	}
	return v << shift >> shift
}

// unwound is the stop of an instruction that moved the thread to another frame
// or instruction. It never leaves run.
const unwound = failed + 1

// run runs the move's thread until it must stop.
func (m *machine) run() stop {
	for {
		if s := m.runFrame(); s != unwound {
			return s
		}
	}
}

// runFrame runs the innermost frame. The commonest instructions are run here, and the
// others by execute; code/ops.go says what each does. Before an instruction can stop or
// panic, the frame's pc is brought up to date.
func (m *machine) runFrame() stop {
	f := m.t.top()
	instrs, r := f.body.Code, m.t.regs[f.base:]
	for pc := f.pc; ; pc++ {
		in := &instrs[pc]
		switch in.Op {
		case code.Const:
			r[in.A] = uint64(in.K)
		case code.Zero:
			for i := range in.N {
				r[in.A+i] = 0
			}
		case code.Move:
			for i := range in.N {
				r[in.A+i] = r[in.B+i]
			}
		case code.Moves:
			m.scratch = m.scratch[:0]
			for i := 1; i < len(in.Args); i += 2 {
				m.scratch = append(m.scratch, r[in.Args[i]])
			}
			for i, v := range m.scratch {
				r[in.Args[2*i]] = v
			}
		case code.Add:
			r[in.A] = wrap(in, r[in.B]+r[in.C])
		case code.Sub:
			r[in.A] = wrap(in, r[in.B]-r[in.C])
		case code.Mul:
			r[in.A] = wrap(in, r[in.B]*r[in.C])
		case code.And:
			r[in.A] = r[in.B] & r[in.C]
		case code.Or:
			r[in.A] = r[in.B] | r[in.C]
		case code.Xor:
			r[in.A] = wrap(in, r[in.B]^r[in.C])
		case code.AndNot:
			r[in.A] = r[in.B] &^ r[in.C]
		case code.Wrap:
			r[in.A] = wrap(in, r[in.B])
		case code.Eq:
			r[in.A] = boolWord(r[in.B] == r[in.C])
		case code.Ne:
			r[in.A] = boolWord(r[in.B] != r[in.C])
		case code.SamePointer:
			if m.mayAlias(r[in.B], r[in.C]) {
				f.pc = pc
				return m.hiddenIdentity()
			}
			r[in.A] = boolWord(r[in.B] == r[in.C])
		case code.Lt:
			r[in.A] = boolWord(less(in.Signed, r[in.B], r[in.C]))
		case code.Le:
			r[in.A] = boolWord(!less(in.Signed, r[in.C], r[in.B]))
		case code.Not:
			r[in.A] = r[in.B] ^ 1
		case code.Offset:
			r[in.A] = r[in.B] + r[in.C]*uint64(in.N)
		case code.Resume:

		case code.Jump:
			pc = int32(in.K) - 1
		case code.JumpIf:
			pc = in.N - 1 // the loop adds the 1
			if r[in.A] != 0 {
				pc = int32(in.K) - 1
			}
		case code.Loop:
			f.pc = pc
			if s := m.round(); s != going {
				return s
			}
			pc = int32(in.K) - 1

		case code.Field:
			if r[in.B] == 0 {
				f.pc = pc
				return m.nilPanic()
			}
			r[in.A] = r[in.B] + uint64(in.K)
		case code.Load:
			f.pc = pc
			if r[in.B] == 0 {
				return m.nilPanic()
			}
			p := r[in.B] + uint64(in.K)
			o := m.object(p)
			if o.flags != 0 {
				if s := m.read(in, p, in.N); s != going {
					return s
				}
			}
			for i, address := int32(0), o.base+offsetOf(p); i < in.N; i++ {
				r[in.A+i] = m.mem[address+i]
			}
		case code.Store:
			f.pc = pc
			if r[in.A] == 0 {
				return m.nilPanic()
			}
			p := r[in.A] + uint64(in.K)
			if s := m.modify(in, p, in.N); s != going {
				return s
			}
			m.write(p, r[in.B:][:in.N]...)
		default:
			f.pc = pc
			if s := m.execute(in, r); s != going {
				return s
			}
		}
	}
}

func less(signed bool, a, b uint64) bool {
	if signed {
		return int64(a) < int64(b)
	}
	return a < b
}

// round counts a round of a loop. A step that loops for long, or that makes a
// choice in a loop, stops at checkpoints, where its states can be compared.
func (m *machine) round() stop {
	m.looped = true
	m.rounds++
	if m.nested == 0 && (m.choseInLoop || m.rounds > m.patience()) {
		return checkpoint
	}
	return m.burn()
}

// patience is the number of rounds between checkpoints, which repays encoding a state.
func (m *machine) patience() int { return max(256, int(m.memMark)-len(m.image.mem)) }

// roomy stops a run whose heap is over the limits.
func (m *machine) roomy() stop {
	if len(m.mem) > maxHeapWords || len(m.objects) > maxObjects {
		return m.exhausted(fmt.Sprintf("the heap is over the limit of %d objects or %d words; "+
			"the likely cause is a loop that allocates for ever", maxObjects, maxHeapWords))
	}
	return going
}

// burn counts a call or a round of a loop against the limit of one step.
func (m *machine) burn() stop {
	m.fuel--
	if m.fuel < 0 {
		return m.exhausted(fmt.Sprintf("one step ran %d calls and rounds of loops without ending or repeating a state; "+
			"the likely cause is a loop whose counter grows for ever", maxFuel))
	}
	return m.roomy()
}

// execute runs an instruction that is not in the interpreter's own loop.
func (m *machine) execute(in *code.Instr, r []uint64) stop {
	switch in.Op {
	case code.CompareAndSwap:
		if r[in.B] != 0 && in.Type.Words[0] == code.Pointer && m.mayAlias(m.at(r[in.B], 1)[0], r[in.C]) {
			return m.hiddenIdentity()
		}
		return m.update(in, r)
	case code.Modify:
		return m.update(in, r)
	case code.Lock, code.Unlock, code.TryLock:
		return m.mutex(in, r[in.B], r)
	case code.New:
		return m.allocate(&r[in.A], in.Shape, uint64(in.K))
	case code.Global:
		return m.global(in, r)
	case code.Call, code.CallValue, code.Invoke:
		return m.call(in, r)
	case code.Return:
		return m.leave(in, r)
	case code.Go:
		return m.spawn(in, r)
	case code.Defer, code.RunDefer, code.Rethrow, code.Panic, code.Goexit, code.Recover, code.Fatal:
		return m.exception(in, r)
	case code.Index, code.Pick, code.MakeSlice, code.Slice, code.SliceCap, code.Grow,
		code.CopyAll, code.Backward, code.ClearAll, code.Overlaps:
		return m.sliceOp(in, r)
	case code.MakeMap, code.MapLookup, code.MapUpdate, code.MapDelete, code.MapClear,
		code.MapLen, code.MapRange, code.MapNext:
		return m.mapOp(in, r)
	case code.MakeChan, code.Select, code.CloseChan, code.ChanLen, code.ChanCap:
		return m.chanOp(in, r)
	case code.MakeInterface, code.Assert, code.Equal, code.Inspect:
		return m.dynamicOp(in, r)
	case code.Cast, code.Displace, code.SliceOver, code.StringOver, code.StringData:
		return m.unsafeOp(in, r)
	case code.LoadAs:
		return m.loadAs(in, r)
	case code.StoreAs:
		return m.storeAs(in, r)
	case code.Pin, code.Opaque, code.AddressOrder:
		return m.addressOp(in, r)
	case code.Begin, code.End, code.Block, code.Choose,
		code.Finitely, code.Thread, code.Threads, code.Observe, code.Order:
		return m.modelOp(in, r)
	case code.Cover:
		m.cover(uint32(in.K))
		return going
	case code.Refuse:
		return m.refuse(in.More.Text)
	}
	return m.scalarOp(in, r)
}

// allocate makes an object of count elements.
func (m *machine) allocate(result *uint64, shape *code.Shape, count uint64) stop {
	if count > code.MaxWords && len(shape.Words) > 0 || count*uint64(len(shape.Words)) > code.MaxWords {
		return m.fail("every state holds the whole object: use a small capacity, for instance with --new",
			"an allocation of %d elements is over the limit of %d words for one object", count, code.MaxWords)
	}
	if s := m.roomy(); s != going {
		return s
	}
	*result = m.alloc(shape, int32(count)*int32(len(shape.Words)))
	return going
}
