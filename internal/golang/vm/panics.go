package vm

// This file holds deferred calls, panics and runtime.Goexit.
//
// A frame with deferred calls has three registers from Body.Defers on: the list of
// those calls, and the frame's panic as an interface value. A panic goes straight to
// the innermost frame whose list is not empty, is put in its registers, and resumes
// it at Body.Landing. The code there runs the list, and then passes the panic on
// unless recover has cleared it. Goexit is a panic that recover does not see.

import "github.com/linrefine/linrefine/internal/golang/code"

func (m *machine) exception(in *code.Instr, r []uint64) stop {
	switch in.Op {
	case code.Defer:
		m.scratch = append(m.scratch[:0], r[in.A], uint64(in.Func.ID))
		m.scratch = gather(m.scratch, in.Args, r)
		r[in.A] = m.allocWith(in.Shape, m.scratch)
	case code.RunDefer:
		return m.runDeferred(&r[in.A])
	case code.Rethrow:
		if value := m.t.panicOf(m.t.top()); value != nil {
			return m.unwind(value[0], value[1])
		}
	case code.Panic:
		switch {
		case r[in.B] != 0:
			return m.raise(r[in.B], r[in.B+1])
		case m.Program.Source.Godebug.PanicNil:
			return m.raise(m.Program.NilPanic.Tag, 0)
		}
		return m.runtimePanic("panic called with nil argument")
	case code.Goexit:
		return m.unwind(m.Program.Exit.Tag, 0)
	case code.Recover:
		r[in.A], r[in.A+1] = m.recover()
	case code.Fatal:
		return m.die("fatal error: " + m.Program.StringAt(r[in.B]))
	}
	return going
}

// runDeferred takes the first call off a list and starts it. A record holds the next record, a
// function and its arguments. One with no function heads a list that range-over-func bodies add to.
func (m *machine) runDeferred(list *uint64) stop {
	for *list != 0 {
		record := m.contents(*list)
		if record[1] == 0 && m.object(*list).flags&published != 0 {
			return m.refuse("a defer statement in a range over a function that shares the loop's body with other threads")
		}
		*list = record[0]
		if record[1] != 0 {
			copy(push(m.t, m.Program.FuncAt(record[1])), record[2:])
			return unwound
		}
	}
	return going
}

// panicOf returns the two registers that hold a frame's panic, or nil if it has none.
func (t *thread) panicOf(f *frame) []uint64 {
	if f.body.Defers < 0 {
		return nil
	}
	if value := t.regs[f.base+f.body.Defers+1:][:2]; value[0] != 0 {
		return value
	}
	return nil
}

// recover stops a panic, and returns its value, if the function that calls recover
// was deferred by the panicking frame. Wrappers between the two do not count.
func (m *machine) recover() (tag, payload uint64) {
	t := m.t
	caller := len(t.frames) - 1
	if t.top().body.Wrapper {
		// This is "defer recover()". It counts as a call by the function that
		// deferred it, unless it is that function's own panic that runs it.
		caller--
		if caller < 0 || t.panicOf(&t.frames[caller]) != nil {
			return 0, 0
		}
	}
	i := caller - 1
	for i >= 0 && t.frames[i].body.Wrapper {
		i--
	}
	if i < 0 {
		return 0, 0
	}
	value := t.panicOf(&t.frames[i])
	if value == nil || value[0] == m.Program.Exit.Tag {
		return 0, 0
	}
	if value[0] != m.Program.NilPanic.Tag {
		tag, payload = value[0], value[1]
	}
	clear(value)
	t.site = 0
	return tag, payload
}

// raise starts a panic with an interface value.
func (m *machine) raise(tag, payload uint64) stop {
	m.t.site = m.siteOf(m.t)
	return m.unwind(tag, payload)
}

// unwind hands a panic to the innermost frame that has deferred calls left.
func (m *machine) unwind(tag, payload uint64) stop {
	t, exit := m.t, m.Program.Exit.Tag
	for i := len(t.frames) - 1; i >= 0; i-- {
		f := &t.frames[i]
		if earlier := t.panicOf(f); earlier != nil && earlier[0] == exit && tag != exit {
			// The frame has room for one of the two, and Goexit must go on if the panic is recovered.
			return m.refuse("a panic in a call that runtime.Goexit runs")
		}
		if f.body.Defers < 0 || t.regs[f.base+f.body.Defers] == 0 {
			continue
		}
		t.regs[f.base+f.body.Defers+1], t.regs[f.base+f.body.Defers+2] = tag, payload
		f.pc = f.body.Landing
		for len(t.frames) > i+1 {
			pop(t)
		}
		return unwound
	}
	switch tag {
	case exit:
		return m.exit()
	case m.Program.NilPanic.Tag:
		return m.doom("panic: nil")
	}
	message, s := m.panicMessage([]uint64{tag, payload})
	if s != going {
		return s
	}
	return m.doom("panic: " + message)
}

// exit ends a goroutine that has called runtime.Goexit and has no deferred calls left.
func (m *machine) exit() stop {
	if m.index < m.clients || m.nested > 0 {
		return m.refuse("runtime.Goexit outside a goroutine that the model started (an operation must return or panic)")
	}
	for len(m.t.frames) > 1 {
		pop(m.t)
	}
	m.results = m.results[:0]
	return returned
}

// die ends the run without running deferred calls.
func (m *machine) die(message string) stop {
	m.t.site = m.siteOf(m.t)
	return m.doom(message)
}

// doom leaves the thread with a panic as its next step.
func (m *machine) doom(message string) stop {
	t := m.t
	t.status, t.message = panicking, m.Program.Intern(message)
	t.frames, t.regs, t.held = t.frames[:0], t.regs[:0], t.held[:0]
	t.atomicFrom, t.ghostFrom = 0, 0
	return doomed
}
