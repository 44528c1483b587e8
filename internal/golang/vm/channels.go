package vm

// This file holds channels.
//
// An operation that cannot proceed is not enabled. That stands for a goroutine in
// a channel's queue as well as for one that has yet to arrive: no thread can tell
// the two apart, so the order of the queue and the runtime's direct hand-off add
// no behaviour.
//
// The exception is an unbuffered channel, where one of two partners must be
// there first. An operation on one takes a step to park, and then a partner can
// meet it. The runtime ends a wait as soon as any case can proceed, so a parked
// select cannot be met while another of its cases is ready.

import (
	"math/bits"
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
)

const (
	chanWords = 4
	// maxBufferBytes is the runtime's limit on linux/amd64: its largest allocation, less a channel's header.
	maxBufferBytes = 1<<48 - 112
	// maxSlots bounds the slots that events tell apart. No search makes so many sends.
	maxSlots = 1 << 24
)

func (m *machine) chanOp(in *code.Instr, r []uint64) stop {
	switch p := r[in.B]; {
	case in.Op == code.Select:
		return m.selectCase(in, r)
	case in.Op == code.MakeChan:
		return m.makeChan(in, r)
	case p == 0 && in.Op == code.CloseChan:
		return m.runtimePanic("close of nil channel")
	case p == 0:
		r[in.A] = 0
	case in.Op == code.ChanCap:
		r[in.A] = m.chanCap(p)
	case !m.step(in, atomicStep):
		return paused
	case in.Op == code.ChanLen && m.chanState(p) == code.ChanTimer:
		return m.askTimer("Len", p, r[in.A:][:1])
	case in.Op == code.ChanLen:
		r[in.A] = m.chanLen(p)
	default:
		return m.closeChan(in, p)
	}
	return going
}

func (m *machine) makeChan(in *code.Instr, r []uint64) stop {
	capacity := r[in.B]
	if capacity > 1<<16 { // an element has fewer bytes than that, so a smaller buffer fits
		overflow, bytes := bits.Mul64(capacity, uint64(source.Sizes.Sizeof(in.Shape.Elem.Go)))
		if int64(capacity) < 0 || overflow != 0 || bytes > maxBufferBytes {
			return m.runtimePanic("makechan: size out of range")
		}
	}
	header := []uint64{capacity, 0, uint64(in.K), m.alloc(in.Shape, 0)}
	r[in.A] = m.allocWith(m.Program.ShapeAt(uint32(in.N)), header)
	if m.t.top().body.Func.SSA == m.New.Func { // the caller makes it, for the constructor
		m.lend(r[in.A] >> 32)
	}
	return going
}

func (m *machine) chanCap(p uint64) uint64 { return m.at(p, chanWords)[code.ChanCapWord] }
func (m *machine) chanLen(p uint64) uint64 { return m.at(p, chanWords)[code.ChanLenWord] }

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

// closeChan closes a channel. As for Go's race detector, that conflicts with a
// send and with nothing else: so it is an atomic write, and a send a plain read.
func (m *machine) closeChan(in *code.Instr, p uint64) stop {
	if m.chanState(p) == code.ChanClosed {
		m.reveal()
		return m.runtimePanic("close of closed channel")
	}
	if m.object(p).flags&published != 0 {
		m.touch(p+code.ChanStateWord, 1, true, true)
		m.synchronize(released, p+code.ChanStateWord, 1)
	}
	return m.setChanState(in, p, code.ChanClosed)
}

// An option is a way for a Select to proceed.
type option struct {
	index                int // of the case
	partner, partnerCase int // of a rendezvous; partner is -1 for none
	environment          bool
}

// ready reports whether a case on the channel at p can proceed with no partner.
func (m *machine) ready(c code.Case, p uint64) bool {
	switch {
	case p == 0:
		return false
	case m.chanState(p) == code.ChanClosed:
		return true
	case c.Send:
		return m.chanLen(p) < m.chanCap(p)
	}
	return m.chanLen(p) > 0
}

// options lists the ways for the cases to proceed, but for those on timers' channels.
func (m *machine) options(cases []code.Case, r []uint64) (options []option, unbuffered bool) {
	for i, c := range cases {
		switch p := r[c.Chan]; {
		case p == 0, m.chanState(p) == code.ChanTimer:
		case m.ready(c, p):
			options = append(options, option{index: i, partner: -1})
		case m.chanState(p) != code.ChanOpen:
			options = append(options, option{index: i, partner: -1, environment: true})
		case m.chanCap(p) == 0:
			unbuffered = true
			options = m.appendPartners(options, i, c, p)
		}
	}
	return options, unbuffered
}

// appendPartners appends an option for each parked case that can meet c, on the channel at p.
func (m *machine) appendPartners(options []option, index int, c code.Case, p uint64) []option {
	for j, t := range m.threads {
		if !t.parked || t == m.t {
			continue
		}
		f := t.top()
		cases, r := f.body.Code[f.pc].More.Cases, t.regs[f.base:]
		if slices.ContainsFunc(cases, func(theirs code.Case) bool { return m.ready(theirs, r[theirs.Chan]) }) {
			continue
		}
		for k, theirs := range cases {
			if theirs.Send != c.Send && r[theirs.Chan] == p {
				options = append(options, option{index: index, partner: j, partnerCase: k})
			}
		}
	}
	return options
}

func (m *machine) selectCase(in *code.Instr, r []uint64) stop {
	if !m.step(in, waitStep) {
		return paused
	}
	cases, hasDefault := in.More.Cases, in.K == 1
	for _, c := range cases {
		if p := r[c.Chan]; c.Send && m.object(p).flags&published != 0 && !m.ghostly(in) {
			m.touch(p+code.ChanStateWord, 1, false, m.t.atomicFrom > 0) // see closeChan
		}
	}
	options, unbuffered := m.options(cases, r)
	options, s := m.timerOptions(options, in, r)
	if s != going {
		return s
	}
	// With an option that is certain, as those of the environment are not, the
	// Select can neither park nor take its default.
	certain := slices.ContainsFunc(options, func(o option) bool { return !o.environment })
	mayPark := unbuffered && !m.t.parked && m.t.atomicFrom == 0 && !m.ghostly(in)
	count := len(options)
	if !certain && (hasDefault || mayPark) {
		count++
	}
	if count == 0 {
		for _, c := range cases {
			m.waitOn(r[c.Chan])
		}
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
	return m.communicate(in, r, options[picked])
}

// communicate runs the chosen case of a Select, whose results are zero so far.
func (m *machine) communicate(in *code.Instr, r []uint64, o option) stop {
	c := in.More.Cases[o.index]
	p, value := r[c.Chan], r[c.Value:][:c.Type.Size()]
	index, ok := &r[in.A], &r[in.A+1]
	*index = uint64(o.index)
	switch state := m.chanState(p); {
	case state == code.ChanClosed && c.Send:
		return m.runtimePanic("send on closed channel")
	case state == code.ChanClosed && m.chanLen(p) == 0:
		m.synchronize(acquired, p+code.ChanStateWord, 1)
		return going
	case o.environment && state == code.ChanMayClose:
		return m.setChanState(in, p, code.ChanClosed)
	}
	*ok = 1
	switch {
	case m.chanState(p) == code.ChanTimer:
		return m.askTimer("Fire", p, value)
	case o.partner >= 0:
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
	theirs := r[in.More.Cases[o.partnerCase].Value:][:len(value)]
	if c.Send {
		copy(theirs, value)
	} else {
		copy(value, theirs)
	}
	m.publishValue(c.Type.Words, value)
	m.tell(m.index, o.partner)
	m.tell(o.partner, m.index)
	t.parked = false
	f.pc++
}

func (m *machine) useBuffer(in *code.Instr, p uint64, c code.Case, value []uint64) stop {
	length, buffer := m.chanLen(p), m.at(p, chanWords)[code.ChanBufferWord]
	for _, changed := range []uint64{p, buffer} {
		if s := m.writing(in, changed); s != going {
			return s
		}
	}
	if m.object(p).flags&published != 0 {
		// Nothing orders two sends or two receives, yet one can tell that it came
		// second. Whatever len or a default case can tell also needs such a step.
		m.reveal()
	}
	if c.Send {
		m.synchronize(sent, p+chanWords+length, 1)
		m.splice(buffer, m.object(buffer).size, 0, slices.Clone(value))
		m.write(p+code.ChanLenWord, length+1)
	} else {
		m.synchronize(received, p+chanWords, int32(min(m.chanCap(p), maxSlots)))
		copy(value, m.contents(buffer))
		m.splice(buffer, 0, int32(len(value)), nil)
		m.write(p+code.ChanLenWord, length-1)
	}
	return going
}
