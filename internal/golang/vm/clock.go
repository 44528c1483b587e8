package vm

// This file connects the machine to the stand-in linrefine/clock, which keeps the
// time and says what timers do. Here are the jumps, as moves of an implementation
// and as calls of a specification, and the questions that a select asks of a timer.

import (
	"slices"
	"time"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/system"
)

// A Clock says how time passes in a model that can tell the time.
type Clock struct {
	Ticks int             // the most jumps in a run
	Jumps []system.CallID // the calls of system.JumpOp that each may be
	// Long is a jump that goes past every limit in the code.
	Long time.Duration
	// ExactWaits says that a goroutine's timeouts need jumps too, because the
	// specification is another text that reads the clock.
	ExactWaits bool
	// ReceivesTimes says that the code uses the times that timers deliver.
	ReceivesTimes bool
}

// How many jumps beyond its bound the clock makes, to tell a wait from a hang.
const (
	laterJumps   = 3
	awaitedJumps = 12 // while a call itself is waiting for one
)

// ClockUse says what a side of a model does with time.
func (c Config) ClockUse() source.ClockUse {
	// If the receiver is an interface, the constructor's text leads to its methods.
	roots := append(c.operations(c.declaredReceiver()), c.New.Func)
	for _, expr := range c.Exprs {
		roots = append(roots, expr.Func)
	}
	return c.Program.Source.ClockUse(roots)
}

// hasClockThread reports whether the last of the threads that make calls is the clock's.
func (c Config) hasClockThread() bool { return c.Clock != nil && c.Clock.Ticks > 0 }

func (o *Object) isClockThread(index int) bool {
	return index == o.clients-1 && !o.isSpec && o.hasClockThread()
}

// The bits of prim.ClockRole, as the stand-in lists them.
const (
	keepsTime = 1 << iota
	exactWaits
	receivesTimes
	inSpec
	inCall
	starting
	constructorWaits
)

// clockRole tells the stand-in who is running.
func (m *machine) clockRole() uint64 {
	constructs := m.runsConstructor(m.threads[m.index])
	caller := m.index < m.clients || constructs
	return keepsTime*boolWord(m.Clock != nil) |
		exactWaits*boolWord(m.Clock != nil && m.Clock.ExactWaits && !m.isSpec) |
		receivesTimes*boolWord(m.Clock != nil && m.Clock.ReceivesTimes) |
		inSpec*boolWord(m.isSpec) |
		inCall*boolWord(caller) |
		starting*boolWord(constructs || caller && m.threadID < 0) |
		constructorWaits*boolWord(slices.ContainsFunc(m.threads, m.waitsInConstructor))
}

func (m *machine) runsConstructor(t *thread) bool {
	return len(t.frames) > 0 && t.frames[0].body.Func.SSA == m.New.Func
}

func (m *machine) waitsInConstructor(t *thread) bool {
	if !m.runsConstructor(t) {
		return false
	}
	in := &t.top().body.Code[t.top().pc]
	return in.Op == code.Select && in.K == 0
}

func (m *machine) clockFunc(name string) *code.Func {
	return m.Program.Func(m.Program.Source.ClockFunc(name))
}

// askClock calls a function of the stand-in, as a part of the present step.
func (m *machine) askClock(name string, args ...uint64) ([]uint64, stop) {
	return m.evaluate("the clock", m.clockFunc(name), args)
}

// jumpLength returns how far a call of system.JumpOp goes. It is false for any other call.
func (o *Object) jumpLength(id system.CallID) (time.Duration, bool) {
	if o.Clock == nil {
		return 0, false
	}
	call := o.Alphabet.Call(id)
	if call.Op != system.JumpOp || len(call.Args) != 1 {
		return 0, false
	}
	d, err := time.ParseDuration(call.Args[0])
	return d, err == nil && d > 0
}

// jump moves the clock on, and is blocked if it has made limit jumps.
func (m *machine) jump(d time.Duration, limit int) stop {
	m.threadID, m.fuel = 0, maxFuel
	jumped, s := m.askClock("Jump", uint64(d), uint64(limit))
	if s == going && jumped[0] == 0 {
		return blocked
	}
	return s
}

// jumps adds the moves of the clock's thread. Each is a whole call in one step.
func (s *stepper) jumps(index int) error {
	m := s.m
	copy(s.next, s.left)
	for _, call := range m.Clock.Jumps {
		d, _ := m.jumpLength(call)
		m.begin(index, 1)
		m.made, m.output, m.steps = call, m.Alphabet.OutputID(nil), 1
		m.events = system.Called | system.Observed | system.Returned
		result := m.jump(d, m.Clock.Ticks)
		var err error
		if result != blocked {
			err = s.conclude(m, result)
		}
		m.undo()
		if err != nil || result == blocked {
			return err
		}
	}
	return nil
}

// Later implements system.Timed.
func (s *stepper) Later(state []byte) (next []byte, waiting bool, err error) {
	m := s.m
	if m.Clock == nil {
		return nil, false, nil
	}
	s.load(state)
	copy(s.next, s.left)
	m.begin(0, 1)
	defer m.undo()
	m.fuel = maxFuel
	waiting = m.waitsForJump(m.threads[:m.clients])
	limit := m.Clock.Ticks + laterJumps
	if waiting {
		limit = m.Clock.Ticks + awaitedJumps
	}
	switch m.jump(m.Clock.Long, limit) {
	case failed:
		return nil, false, m.err
	case blocked:
		return nil, waiting, nil
	}
	next, _ = s.encode(m, nil, false)
	return next, false, nil
}

// clockSays asks the stand-in a question whose answer is true or false.
func (m *machine) clockSays(question string, args ...uint64) bool {
	answer, s := m.askClock(question, args...)
	return s == going && answer[0] != 0
}

// waitsForJump reports whether one of the threads is about to read a clock that
// has fallen behind, or to receive from a timer that is set.
func (m *machine) waitsForJump(threads []*thread) bool {
	for _, t := range threads {
		if t.status != running {
			continue
		}
		f := t.top()
		if f.body.Func == m.clockFunc("Read") && m.clockSays("InDebt") {
			return true
		}
		in := &f.body.Code[f.pc]
		if in.Op != code.Select {
			continue
		}
		for _, c := range in.More.Cases {
			p := t.regs[f.base+c.Chan]
			if p != 0 && m.chanState(p) == code.ChanTimer && m.clockSays("IsSet", m.timerOf(p)) {
				return true
			}
		}
	}
	return false
}

// What the stand-in's Poll says of a timer's channel.
const (
	timerNotReady = iota
	timerMayBeReady
	timerReady
	timerUndecided // the select must wait for a jump, even if it has a default
)

// timerOf returns the stand-in's timer of the channel at p, which keeps it in place of a buffer.
func (m *machine) timerOf(p uint64) uint64 { return m.at(p, chanWords)[code.ChanBufferWord] }

// timerOptions appends the options of a Select's cases on timers' channels. An
// option that may not be there yet is the environment's.
func (m *machine) timerOptions(options []option, in *code.Instr, r []uint64) ([]option, stop) {
	blocking := boolWord(in.K == 0)
	for i, c := range in.More.Cases {
		p := r[c.Chan]
		if p == 0 || m.chanState(p) != code.ChanTimer {
			continue
		}
		answer, s := m.askClock("Poll", m.timerOf(p), blocking)
		switch {
		case s != going:
			return nil, s
		case answer[0] == timerUndecided:
			return nil, blocked
		case answer[0] != timerNotReady:
			options = append(options, option{index: i, partner: -1, environment: answer[0] == timerMayBeReady})
		}
	}
	return options, going
}

// askTimer calls a function of the stand-in on the timer of the channel at p.
func (m *machine) askTimer(name string, p uint64, result []uint64) stop {
	answer, s := m.askClock(name, m.timerOf(p))
	copy(result, answer)
	return s
}

// startSpecJump gives a specification's thread the frame of a jump.
func (m *machine) startSpecJump(d time.Duration) stop {
	m.t.status = running
	push(m.t, m.clockFunc("SpecJump"))[0] = uint64(d)
	return going
}

// beginCallTime starts the time of a specification's call. If early, that is
// before one of the jumps so far, and it is blocked if there has been none.
func (m *machine) beginCallTime(early bool) stop {
	if m.Clock == nil {
		return going
	}
	begun, s := m.askClock("BeginCall", boolWord(early))
	if s == going && begun[0] == 0 {
		return blocked
	}
	return s
}

// endCallTime ends it, and reports whether the call waited for a timer or slept.
func (m *machine) endCallTime() (waited bool, _ stop) {
	if m.Clock == nil {
		return false, going
	}
	answer, s := m.askClock("EndCall")
	return s == going && answer[0] != 0, s
}
