package code

// This file finds the live registers at each point.

import (
	"math/bits"
	"slices"
)

type registerSet []uint64

func (s registerSet) set(values []value, to bool) {
	for _, v := range values {
		for r := v.reg; r < v.reg+v.t.Size(); r++ {
			if s[r/64] &^= 1 << (r % 64); to {
				s[r/64] |= 1 << (r % 64)
			}
		}
	}
}

func (s registerSet) union(other registerSet) {
	for i, word := range other {
		s[i] |= word
	}
}

func (c *compiler) successors(pc int32) []int32 {
	switch in := &c.body.Code[pc]; in.Op {
	case Jump, Loop:
		return []int32{int32(in.K)}
	case JumpIf:
		return []int32{int32(in.K), in.N}
	case CopyAll:
		return []int32{int32(in.K), pc + 1}
	case Return, Panic, Fatal, Block, Refuse:
		return nil
	}
	return []int32{pc + 1}
}

// findPoints runs the usual backward analysis to its fixed point.
func (c *compiler) findPoints() {
	code, width := c.body.Code, (len(c.kinds)+63)/64
	storage := make([]uint64, (len(code)+1)*width)
	liveIn := func(pc int32) registerSet { return storage[int(pc)*width:][:width] }
	live := make(registerSet, width)
	// liveAcross leaves in live what must survive the instruction.
	liveAcross := func(pc int32) {
		clear(live)
		for _, next := range c.successors(pc) {
			live.union(liveIn(next))
		}
		if c.body.Defers >= 0 { // any instruction may panic
			live.union(liveIn(c.body.Landing))
		}
		live.set(c.flows[pc].def, false)
	}
	for changed := true; changed; {
		changed = false
		for pc := int32(len(code)) - 1; pc >= 0; pc-- {
			liveAcross(pc)
			live.set(c.flows[pc].uses, true)
			if !slices.Equal(live, liveIn(pc)) {
				copy(liveIn(pc), live)
				changed = true
			}
		}
	}
	for pc := range int32(len(code)) {
		switch op := code[pc].Op; {
		case op.calls():
			liveAcross(pc)
		case op.pauses():
			copy(live, liveIn(pc))
		default:
			continue
		}
		point := &Point{Body: c.body, PC: pc}
		for i, word := range live {
			for ; word != 0; word &= word - 1 {
				r := i*64 + bits.TrailingZeros64(word)
				point.Live, point.Kinds = append(point.Live, int32(r)), append(point.Kinds, c.kinds[r])
			}
		}
		point.ID = c.points.add(point)
		code[pc].Point = point
	}
}
