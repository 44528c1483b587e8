package vm

// This file holds calls, returns and the start of goroutines.

import (
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// push gives t a frame for fn, and returns its registers.
func push(t *thread, fn *code.Func) []uint64 {
	body, base := fn.Body(), len(t.regs)
	t.regs = slices.Grow(t.regs, int(body.Regs))[:base+int(body.Regs)]
	t.frames = append(t.frames, frame{body: body, base: int32(base)})
	if body.Defers >= 0 {
		clear(t.regs[base:]) // a panic makes registers live before they are set
	}
	return t.regs[base:]
}

// pop drops the innermost frame, and ends the atomic block or the argument list that it was in.
func pop(t *thread) {
	t.regs = t.regs[:t.top().base]
	t.frames = t.frames[:len(t.frames)-1]
	if depth := int32(len(t.frames)); t.atomicFrom > depth {
		t.atomicFrom = 0
	}
	if depth := int32(len(t.frames)); t.ghostFrom > depth {
		t.ghostFrom = 0
	}
}

// call pushes the callee's frame. Its first registers get the receiver, the arguments and the captured variables.
func (m *machine) call(in *code.Instr, r []uint64) stop {
	fn := in.Func
	var receiver, captured []uint64
	switch in.Op {
	case code.CallValue:
		if r[in.B] == 0 {
			return m.nilPanic()
		}
		fn, captured = m.Program.FuncAt(r[in.B]), m.contents(r[in.B+1])
	case code.Invoke:
		if r[in.B] == 0 {
			return m.nilPanic()
		}
		fn, receiver = m.method(r[in.B], in.More.Method), m.unbox(r[in.B:])
	}
	if len(m.t.frames) >= maxFrames {
		return m.fail("the likely cause is endless recursion", "calls are nested over the limit of %d deep", maxFrames)
	}
	if s := m.burn(); s != going {
		return s
	}
	callee := push(m.t, fn)
	if in.Ghost && m.t.ghostFrom == 0 {
		m.t.ghostFrom = int32(len(m.t.frames))
	}
	if m.t.top().body.Code[0].Op == code.Refuse {
		return unwound // and it may not have room for its arguments
	}
	callee = callee[copy(callee, receiver):]
	for i, arg := range in.Args {
		callee[i] = r[arg]
	}
	copy(callee[len(in.Args):], captured)
	return unwound
}

// leave returns from the innermost frame. A RunDefer takes no results, and is run again.
func (m *machine) leave(in *code.Instr, r []uint64) stop {
	t := m.t
	if body := t.top().body; body.User && !body.Wrapper && m.nested == 0 {
		m.lastReturn = in
	}
	if len(t.frames) == 1 {
		m.results = gather(m.results[:0], in.Args, r)
		return returned
	}
	pop(t)
	caller := t.top()
	if call := &caller.body.Code[caller.pc]; call.Op != code.RunDefer {
		for i, result := range in.Args {
			t.regs[caller.base+call.A+int32(i)] = r[result]
		}
		caller.pc++
	}
	return unwound
}

// gather appends the words that are in the registers.
func gather(to []uint64, registers []int32, r []uint64) []uint64 {
	for _, reg := range registers {
		to = append(to, r[reg])
	}
	return to
}

// spawn starts a goroutine, in the lowest free place.
func (m *machine) spawn(in *code.Instr, r []uint64) stop {
	if m.booting {
		return m.putOff()
	}
	index := m.freeSlot()
	if index >= m.clients+maxGoroutines {
		return m.exhausted(fmt.Sprintf("over %d goroutines are running at once; "+
			"the likely cause is a go statement in a loop, or goroutines that never end", maxGoroutines))
	}
	t := m.edit(index)
	t.status = running
	regs := gather(push(t, in.Func)[:0], in.Args, r)
	start := in.Func.Body().Code[0].Point
	for i, reg := range start.Live {
		if isPointer(start.Kinds[i], regs, reg) {
			m.publish(regs[reg])
		}
	}
	m.started(index)
	m.committed = true // what came before cannot move past the goroutine's steps
	m.looped = true    // a goroutine that starts its successor is a loop
	if m.alone {
		m.steps = max(m.steps, 1) // from here on, steps matter
	}
	return going
}

// evaluate calls a function in the middle of a step, as part of that step, and
// returns its results. A panic or a wait in it is an error in the model.
func (m *machine) evaluate(what string, fn *code.Func, args []uint64) ([]uint64, stop) {
	outer, results := m.t, m.results
	m.t, m.results = &thread{status: running, atomicFrom: 1}, nil
	copy(push(m.t, fn), args)
	m.nested++
	s := m.run()
	m.nested--
	inner, values := m.t, m.results
	m.t, m.results = outer, results
	switch s {
	case returned:
		return values, going
	case doomed:
		return nil, m.panicked(what, inner)
	case blocked:
		return nil, m.fail("", "%s blocks", what)
	}
	return nil, s
}
