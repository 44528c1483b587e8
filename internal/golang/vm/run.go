package vm

// This file holds the interpreter's loop.

import (
	"fmt"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/system"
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

// runFrame runs the innermost frame. Before an instruction can stop or panic,
// the frame's pc is brought up to date.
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
			if pc = in.N - 1; r[in.A] != 0 {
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
			if f.pc = pc; r[in.B] == 0 {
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
			if f.pc = pc; r[in.A] == 0 {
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
	if m.rounds++; m.nested == 0 && (m.choseInLoop || m.rounds > m.patience()) {
		return checkpoint
	}
	return m.burn()
}

// patience is the number of rounds between checkpoints, which repays encoding a state.
func (m *machine) patience() int { return max(256, int(m.memMark)-len(m.image.mem)) }

func (m *machine) roomy() stop {
	if len(m.mem) > maxHeapWords || len(m.objects) > maxObjects {
		return m.exhausted(fmt.Sprintf("the heap is over the limit of %d objects or %d words; the likely cause is a loop that allocates for ever", maxObjects, maxHeapWords))
	}
	return going
}

func (m *machine) burn() stop {
	if m.fuel--; m.fuel < 0 {
		return m.exhausted(fmt.Sprintf("one step ran %d calls and rounds of loops without ending or repeating a state; the likely cause is a loop whose counter grows for ever", maxFuel))
	}
	return m.roomy()
}

// execute runs an instruction that is not in the interpreter's own loop.
func (m *machine) execute(in *code.Instr, r []uint64) stop {
	switch in.Op {
	case code.Exchange, code.Modify:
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
	case code.Defer, code.RunDefer, code.Rethrow, code.Panic, code.Recover, code.Fatal:
		return m.exception(in, r)
	case code.Index, code.Pick, code.MakeSlice, code.Slice, code.SliceCap, code.Grow, code.CopyAll, code.Backward, code.ClearAll, code.Overlaps:
		return m.sliceOp(in, r)
	case code.MakeMap, code.MapLookup, code.MapUpdate, code.MapDelete, code.MapClear, code.MapLen, code.MapRange, code.MapNext:
		return m.mapOp(in, r)
	case code.MakeChan, code.Select, code.CloseChan, code.ChanLen, code.ChanCap:
		return m.chanOp(in, r)
	case code.MakeInterface, code.Assert, code.Equal, code.Inspect, code.Cast:
		return m.dynamicOp(in, r)
	case code.Begin, code.End, code.Block, code.Choose, code.Finitely, code.Thread, code.Threads, code.Observe:
		return m.modelOp(in, r)
	case code.Mark:
		m.initializing = m.t.top().pc
		return going
	case code.Cover:
		m.cover(uint32(in.K))
		return going
	case code.Refuse:
		return m.refuse(in.More.Text)
	}
	return m.scalarOp(in, r)
}

// update runs an atomic read-modify-write.
func (m *machine) update(in *code.Instr, r []uint64) stop {
	p := r[in.B]
	if p == 0 {
		return m.nilPanic()
	}
	old := m.at(p, 1)[0]
	result, next := old, r[in.C]
	switch {
	case in.Op == code.Exchange && old != r[in.C]:
		// A failed compare-and-swap is a read.
		if s := m.read(in, p, 1); s != going {
			return s
		}
		r[in.A] = 0
		return going
	case in.Op == code.Exchange:
		result, next = 1, r[in.D]
	case code.Op(in.K) == code.Add:
		next = wrap(in, old+next)
		result = next
	case code.Op(in.K) == code.And:
		next &= old
	case code.Op(in.K) == code.Or:
		next |= old
	}
	if s := m.modify(in, p, 1); s != going {
		return s
	}
	m.write(p, next)
	r[in.A] = result
	return going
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

func (m *machine) modelOp(in *code.Instr, r []uint64) stop {
	switch t := m.t; in.Op {
	case code.Begin:
		if !m.step(in, waitStep) {
			return paused
		}
		if t.atomicFrom == 0 {
			t.atomicFrom = int32(len(t.frames))
		}
	case code.End:
		if t.atomicFrom == int32(len(t.frames)) {
			t.atomicFrom = 0
		}
	case code.Block:
		return blocked
	case code.Choose:
		switch n := int64(r[in.B]); {
		case n < 1:
			return m.runtimePanic("invalid argument to a choice: there must be at least one alternative")
		case n > maxChoice:
			return m.refuse(fmt.Sprintf("a choice among %d alternatives (at most %d are tried)", n, maxChoice))
		case m.booting:
			return m.refuse("a random choice while a package is initialised")
		}
		r[in.A] = uint64(m.choose(int(r[in.B])))
	case code.Finitely:
		if !m.spec {
			return m.fail("an implementation can use model.Choose", "model.Finitely is for specifications only")
		}
		r[in.A] = uint64(m.choose(2))
		m.finitely = m.finitely || r[in.A] == 1
	case code.Thread:
		if m.index >= m.clients || m.threadID < 0 {
			return m.fail("pass it the number as an argument", "model.Thread is called outside a call of the client")
		}
		if !m.assumed.readsThread {
			return m.revise(false, func(a *assumptions) { a.readsThread = true })
		}
		r[in.A] = uint64(m.threadID)
	case code.Threads:
		r[in.A] = uint64(m.Threads)
	case code.Observe:
		if m.marks && m.nested == 0 {
			return m.observe(r[in.B], int32(r[in.B+1]))
		}
	}
	return going
}

// A markError is a ModelError that only a run can make clear.
type markError struct{ *system.ModelError }

func (e markError) Unwrap() error { return e.ModelError }

func (m *machine) wrongMark(hint, format string, args ...any) stop {
	m.fail(hint, format, args...)
	m.err = markError{m.err.(*system.ModelError)}
	return failed
}

// observe runs model.Observe with n interface values at p.
func (m *machine) observe(p uint64, n int32) stop {
	t := m.t
	if m.index >= m.clients {
		return m.wrongMark("a call is observed by its own thread", "model.Observe is called by a goroutine that is in no call")
	}
	if t.observed {
		return m.wrongMark("a call is observed once: mark only the step at which it takes effect", "%s is observed twice", m.Alphabet.Call(t.call))
	}
	if s := m.commit(); s != going {
		return s
	}
	plan, err := m.plan(t.call)
	if err != nil {
		m.err = err
		return failed
	}
	output, s := m.outputOf(plan, true, m.at(p, 2*n))
	t.observed, t.output = true, output
	m.events |= system.Observed
	return s
}
