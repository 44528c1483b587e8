package code

// This file finds the live registers at each point.

import (
	"math/bits"
	"slices"
	"strings"
)

// A registerSet has a bit for each register of a function.
type registerSet []uint64

func (s registerSet) add(values []value) {
	for _, v := range values {
		for r := v.reg; r < v.reg+v.t.Size(); r++ {
			s[r/64] |= 1 << (r % 64)
		}
	}
}

func (s registerSet) remove(values []value) {
	for _, v := range values {
		for r := v.reg; r < v.reg+v.t.Size(); r++ {
			s[r/64] &^= 1 << (r % 64)
		}
	}
}

func (s registerSet) union(other registerSet) {
	for i, word := range other {
		s[i] |= word
	}
}

// members returns the registers in ascending order.
func (s registerSet) members() []int32 {
	var regs []int32
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			regs = append(regs, int32(i*64+bits.TrailingZeros64(word)))
		}
	}
	return regs
}

// successors returns the instructions that can follow the one at pc, unless it panics.
func (b *Body) successors(pc int32) []int32 {
	var next []int32
	in := &b.Code[pc]
	if strings.Contains(ops[in.Op].operands, "@K") {
		next = append(next, int32(in.K))
	}
	if strings.Contains(ops[in.Op].operands, "@N") {
		next = append(next, in.N)
	}
	if !in.Op.is(stops) {
		next = append(next, pc+1)
	}
	return next
}

// findPoints gives a Point to each instruction where a thread can be left. It is the
// usual backward analysis of live registers, repeated until nothing changes.
func (c *compiler) findPoints() {
	code, width := c.body.Code, (len(c.kinds)+63)/64
	successors := make([][]int32, len(code))
	for pc := range int32(len(code)) {
		successors[pc] = c.body.successors(pc)
		if c.body.Defers >= 0 { // any instruction may panic
			successors[pc] = append(successors[pc], c.body.Landing)
		}
	}
	storage := make([]uint64, len(code)*width)
	liveIn := func(pc int32) registerSet { return storage[int(pc)*width:][:width] }
	scratch := make(registerSet, width)
	// liveAcross returns, in scratch, the registers that must survive the instruction.
	liveAcross := func(pc int32) registerSet {
		clear(scratch)
		for _, next := range successors[pc] {
			scratch.union(liveIn(next))
		}
		scratch.remove(c.flows[pc].def)
		return scratch
	}
	for changed := true; changed; {
		changed = false
		for pc := int32(len(code)) - 1; pc >= 0; pc-- {
			live := liveAcross(pc)
			live.add(c.flows[pc].uses)
			if !slices.Equal(live, liveIn(pc)) {
				copy(liveIn(pc), live)
				changed = true
			}
		}
	}
	for pc := range int32(len(code)) {
		switch op := code[pc].Op; {
		case op.is(calls):
			code[pc].Point = c.newPoint(pc, liveAcross(pc))
		case op.is(pauses):
			code[pc].Point = c.newPoint(pc, liveIn(pc))
		}
	}
	c.body.liveSets = storage
}

// Live returns the registers that are live before the instruction at pc, in ascending order.
func (b *Body) Live(pc int32) []int32 {
	width := len(b.liveSets) / len(b.Code)
	return registerSet(b.liveSets[int(pc)*width:][:width]).members()
}

func (c *compiler) newPoint(pc int32, live registerSet) *Point {
	point := &Point{Body: c.body, PC: pc, Live: live.members()}
	for _, r := range point.Live {
		point.Kinds = append(point.Kinds, c.kinds[r])
	}
	point.ID = c.points.add(point)
	return point
}
