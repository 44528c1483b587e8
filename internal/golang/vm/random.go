package vm

// This file draws random numbers.
//
// A draw is a choice among a few of its possible values: one for each way in
// which the code that follows can go on. outcomes.go finds those. Where it cannot,
// the values are samples, and the report says so. Each is a value that Go can give.

import (
	"encoding/binary"
	"math"
	"math/rand"
	randv2 "math/rand/v2"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// draws is what a machine remembers of its draws of random numbers.
type draws struct {
	plans     map[string]*drawPlan // by the frames of the thread that draws
	key       []byte
	sequences map[int64]*sequence // by seed
}

// maxPlans bounds the memory that a machine spends on them.
const maxPlans = 1 << 12

// draw sets result to any of 0..most. seeds is the address of prim's variable of that name.
func (m *machine) draw(in *code.Instr, seeds, most uint64, result *uint64) stop {
	plan := m.planDraw(most)
	if m.booting && len(plan.values) > 1 {
		return m.putOff()
	}
	if plan.sampled == keptAsIs && m.constructing() {
		m.notes.add(plan.where + " draws a random number to keep. Two values were tried.")
		seed, s := m.nextSeed(in, seeds)
		if s == going {
			*result = within(seed, most)
		}
		return s
	}
	values := plan.values
	if plan.coin != nil {
		values = m.toss(plan)
	}
	if plan.note != "" {
		m.notes.add(plan.note)
	}
	picked := values[m.choose(len(values))]
	*result = picked.value
	switch {
	case !picked.drawsAgain:
		m.t.tosses = 0
	case plan.coin != nil && (!plan.coin.bounded || m.Sampling.Tosses > 0):
		m.t.tosses++
	}
	return going
}

// constructing reports whether the machine is running initializers or the constructor.
func (m *machine) constructing() bool { return m.threadID < 0 }

// within maps a number into 0..most. If most is one less than a power of 2, it keeps the low bits.
func within(x, most uint64) uint64 {
	if most == math.MaxUint64 {
		return x
	}
	return x % (most + 1)
}

// drawSeed sets result to a number that is not zero, of which it matters only whether it equals another.
func (m *machine) drawSeed(in *code.Instr, seeds uint64, result *uint64) stop {
	if !m.constructing() {
		*result = scramble(uint64(1+m.choose(2)) << 32)
		m.notes.add("A seed or a random string that an operation makes is one of two, so two of them can be equal.")
		return going
	}
	if s := m.writing(in, seeds); s != going {
		return s
	}
	word := m.at(seeds, 1)[0] + seedCountUnit
	m.write(seeds, word)
	*result = scramble(word/seedCountUnit) | 1<<63
	return going
}

// The parts of prim's variable seeds.
const (
	seriesPicked  = 1
	seriesFlipped = 2
	seedCountUnit = 4
)

// nextSeed returns the next number of a series of different ones. The constructor
// takes either that series or its complement, so that n seeds cost two initial
// states, and not 2^n.
func (m *machine) nextSeed(in *code.Instr, seeds uint64) (uint64, stop) {
	if s := m.writing(in, seeds); s != going {
		return 0, s
	}
	word := m.at(seeds, 1)[0] + seedCountUnit
	if word&seriesPicked == 0 {
		word |= seriesPicked | seriesFlipped*uint64(m.choose(2))
	}
	m.write(seeds, word)
	seed := scramble(word / seedCountUnit)
	if word&seriesFlipped != 0 {
		seed = ^seed
	}
	return seed, going
}

// planDraw returns the plan for the running thread's draw. It depends only on the
// thread's live registers and on the memory that it lists, so it is kept for reuse.
func (m *machine) planDraw(most uint64) *drawPlan {
	d := &m.draws
	d.key = d.key[:0]
	for _, f := range m.t.frames {
		point := f.body.Code[f.pc].Point
		if point == nil { // an initializer, which runs once
			return newDrawPlan(m, most)
		}
		d.key = binary.AppendUvarint(d.key, uint64(point.ID))
		for _, reg := range point.Live {
			d.key = binary.AppendUvarint(d.key, m.t.regs[f.base+reg])
		}
	}
	if plan := d.plans[string(d.key)]; plan != nil && m.stillReads(plan.reads) {
		return plan
	}
	if d.plans == nil || len(d.plans) >= maxPlans {
		d.plans = map[string]*drawPlan{}
	}
	plan := newDrawPlan(m, most)
	d.plans[string(d.key)] = plan
	return plan
}

// A sequence is the numbers that one of math/rand's sources has given.
type sequence struct {
	source  rand.Source64
	numbers []uint64
}

// seeded returns number n of the sequence for a seed, which Go promises never to change.
func (d *draws) seeded(seed int64, n int) uint64 {
	s := cached(&d.sequences, seed, func() *sequence { return &sequence{source: rand.NewSource(seed).(rand.Source64)} })
	for len(s.numbers) <= n {
		s.numbers = append(s.numbers, s.source.Uint64())
	}
	return s.numbers[n]
}

// stepPCG returns the next number of a PCG in the given state, and its next state.
func stepPCG(hi, lo uint64) (n, nextHi, nextLo uint64) {
	generator := randv2.NewPCG(hi, lo)
	n = generator.Uint64()
	state, _ := generator.MarshalBinary() // it cannot fail, and ends with the two words
	state = state[len(state)-16:]
	return n, binary.BigEndian.Uint64(state), binary.BigEndian.Uint64(state[8:])
}
