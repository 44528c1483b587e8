package vm

// This file holds atomic blocks, choices, and the functions of package model.

import (
	"fmt"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/system"
)

func (m *machine) modelOp(in *code.Instr, r []uint64) stop {
	switch t := m.t; in.Op {
	case code.Begin:
		if !m.step(in, m.blockKind(in)) {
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
			return m.putOff()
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
	case code.Order:
		m.annotate(r[in.B], r[in.C])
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
		return m.wrongMark("a call is observed by its own thread",
			"model.Observe is called by a goroutine that is in no call")
	}
	if t.observed {
		return m.wrongMark("a call is observed once: mark only the step at which it takes effect",
			"%s is observed twice", m.Alphabet.Call(t.call))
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
