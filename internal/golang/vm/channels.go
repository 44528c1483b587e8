package vm

// This file holds channels.
//
// An operation that cannot proceed is not enabled. On an unbuffered channel it
// first takes a step to park, as a goroutine joins a channel's queue, since
// only then can a partner meet it. Any parked partner may be met, not only the
// one that has waited longest: the language promises no order.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
)

const chanWords = 4

func (m *machine) chanOp(in *code.Instr, r []uint64) stop {
	switch p := r[in.B]; {
	case in.Op == code.Select:
		return m.selectCase(in, r)
	case in.Op == code.MakeChan:
		if int64(p) < 0 {
			return m.runtimePanic("makechan: size out of range")
		}
		r[in.A] = m.allocWith(m.Program.ShapeAt(uint32(in.N)), []uint64{p, 0, uint64(in.K), m.alloc(in.Shape, 0)})
	case p == 0 && in.Op == code.CloseChan:
		return m.runtimePanic("close of nil channel")
	case p == 0:
		r[in.A] = 0
	case in.Op == code.ChanCap:
		r[in.A] = m.at(p, chanWords)[code.ChanCapWord]
	case !m.step(in, atomicStep):
		return paused
	case in.Op == code.ChanLen:
		r[in.A] = m.at(p, chanWords)[code.ChanLenWord]
	case m.chanState(p) == code.ChanClosed:
		return m.runtimePanic("close of closed channel")
	default:
		return m.setChanState(in, p, code.ChanClosed)
	}
	return going
}

func (m *machine) chanState(p uint64) code.ChanState {
	return code.ChanState(m.at(p, chanWords)[code.ChanStateWord])
}

func (m *machine) setChanState(in *code.Instr, p uint64, state code.ChanState) stop {
	s := m.writing(in, p)
	if s == going {
		m.write(p+code.ChanStateWord, uint64(state))
	}
	return s
}

// An option is a way for a Select to proceed.
type option struct {
	index                int // of the case
	partner, partnerCase int // of a rendezvous; partner is -1 for none
	environment          bool
}

func (m *machine) options(cases []code.Case, r []uint64) (options []option, ready, unbuffered bool) {
	for i, c := range cases {
		p := r[c.Chan]
		if p == 0 {
			continue
		}
		capacity, length := m.at(p, chanWords)[code.ChanCapWord], m.at(p, chanWords)[code.ChanLenWord]
		switch state := m.chanState(p); {
		case state == code.ChanClosed, c.Send && length < capacity, !c.Send && length > 0:
			options, ready = append(options, option{index: i, partner: -1}), true
		case state != code.ChanOpen:
			options = append(options, option{index: i, partner: -1, environment: true})
		case capacity == 0:
			unbuffered = true
			for j, t := range m.threads {
				if !t.parked || t == m.t {
					continue
				}
				f := t.top()
				for k, theirs := range f.body.Code[f.pc].More.Cases {
					if theirs.Send != c.Send && t.regs[f.base+theirs.Chan] == p {
						options, ready = append(options, option{index: i, partner: j, partnerCase: k}), true
					}
				}
			}
		}
	}
	return options, ready, unbuffered
}

func (m *machine) selectCase(in *code.Instr, r []uint64) stop {
	if !m.step(in, waitStep) {
		return paused
	}
	options, ready, unbuffered := m.options(in.More.Cases, r)
	hasDefault := in.K == 1
	count := len(options)
	if !ready && (hasDefault || unbuffered && !m.t.parked && m.t.atomicFrom == 0 && !m.ghostly(in)) {
		count++
	}
	if count == 0 {
		return blocked
	}
	picked := m.choose(count)
	if picked == len(options) && !hasDefault {
		m.t.parked = true
		return paused
	}
	m.t.parked = false
	result := r[in.A:][:in.N]
	clear(result)
	if picked == len(options) {
		result[0] = ^uint64(0)
		return going
	}
	o := options[picked]
	c := in.More.Cases[o.index]
	p, value := r[c.Chan], r[c.Value:][:c.Type.Size()]
	result[0] = uint64(o.index)
	switch closed := m.chanState(p) == code.ChanClosed; {
	case c.Send && closed:
		return m.runtimePanic("send on closed channel")
	case o.environment && m.chanState(p) == code.ChanMayClose:
		return m.setChanState(in, p, code.ChanClosed)
	case o.environment:
		result[1] = 1
		return m.setChanState(in, p, code.ChanOpen)
	case closed && m.at(p, chanWords)[code.ChanLenWord] == 0:
		return going
	}
	result[1] = 1
	if o.partner >= 0 {
		m.meet(o, c, value)
		return going
	}
	return m.useBuffer(in, p, c, value)
}

// meet completes a rendezvous for the parked partner too.
func (m *machine) meet(o option, c code.Case, value []uint64) {
	t := m.edit(o.partner)
	f := t.top()
	in, r := &f.body.Code[f.pc], t.regs[f.base:]
	clear(r[in.A:][:in.N])
	r[in.A], r[in.A+1] = uint64(o.partnerCase), 1
	if theirs := r[in.More.Cases[o.partnerCase].Value:][:len(value)]; c.Send {
		copy(theirs, value)
	} else {
		copy(value, theirs)
	}
	m.publishValue(c.Type.Words, value)
	t.parked = false
	f.pc++
}

func (m *machine) useBuffer(in *code.Instr, p uint64, c code.Case, value []uint64) stop {
	length, buffer := m.at(p, chanWords)[code.ChanLenWord], m.at(p, chanWords)[code.ChanBufferWord]
	for _, changed := range []uint64{p, buffer} {
		if s := m.writing(in, changed); s != going {
			return s
		}
	}
	if c.Send {
		m.splice(buffer, m.object(buffer).size, 0, slices.Clone(value))
		m.write(p+code.ChanLenWord, length+1)
	} else {
		copy(value, m.contents(buffer))
		m.splice(buffer, 0, int32(len(value)), nil)
		m.write(p+code.ChanLenWord, length-1)
	}
	return going
}
