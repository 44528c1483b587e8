package code

// This file checks what the machine takes for granted of compiled code. A mistake in
// the lists of live registers would silently merge states that differ, and the check
// is linear in the code, so it runs on every function that is compiled.

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// mustBeSane panics on a fault of the compiler, and shows the code.
func (c *compiler) mustBeSane(err error) {
	if err != nil {
		panic(fmt.Sprintf("the compiler made bad code: %v\n%s", err, c.body))
	}
}

// checkCode checks each instruction, and that every cycle has a Loop.
func (c *compiler) checkCode() error {
	for pc := range int32(len(c.body.Code)) {
		if err := c.checkInstr(pc); err != nil {
			return fmt.Errorf("instruction %d %w", pc, err)
		}
	}
	if c.body.cyclesWithoutLoop() {
		return errors.New("a cycle has no Loop")
	}
	return nil
}

// checkInstr checks that an instruction has the operands of its operation, that
// its flow accounts for each register that it reads, and that it leads somewhere.
func (c *compiler) checkInstr(pc int32) error {
	in, flow := &c.body.Code[pc], c.flows[pc]
	for _, v := range slices.Concat(flow.def, flow.uses) {
		if v.reg < 0 || v.reg+v.t.Size() > c.body.Regs {
			return fmt.Errorf("has a value at r%d that is outside the frame", v.reg)
		}
	}
	var read []int32
	for operand := range strings.FieldsSeq(ops[in.Op].operands) {
		if !in.has(operand) {
			return fmt.Errorf("has no %s", operand)
		}
		read = append(read, in.reads(operand)...)
	}
	for _, reg := range read {
		holds := func(v value) bool { return reg == v.reg || v.reg < reg && reg < v.reg+v.t.Size() }
		if !slices.ContainsFunc(flow.uses, holds) {
			return fmt.Errorf("reads r%d, which is not among its uses", reg)
		}
	}
	for _, next := range c.body.successors(pc) {
		if next < 0 || int(next) >= len(c.body.Code) {
			return fmt.Errorf("leads to %d, which is outside the code", next)
		}
	}
	return nil
}

// reads returns the registers that an instruction reads through one of its operands.
func (in *Instr) reads(operand string) []int32 {
	var regs []int32
	switch operand {
	case "A", "B", "C", "D":
		reg, _ := in.register(operand)
		regs = append(regs, reg)
	case "Args":
		for i, reg := range in.Args {
			if in.Op != Moves || i%2 == 1 {
				regs = append(regs, reg)
			}
		}
	case "Cases":
		for _, communication := range in.More.Cases {
			regs = append(regs, communication.Chan)
			if communication.Send {
				regs = append(regs, communication.Value)
			}
		}
	}
	return regs
}

// cyclesWithoutLoop peels off the instructions that nothing but a Loop leads to, and
// reports whether any are left (Kahn, "Topological Sorting of Large Networks").
func (b *Body) cyclesWithoutLoop() bool {
	successors := func(pc int32) []int32 {
		if b.Code[pc].Op == Loop {
			return nil
		}
		return b.successors(pc)
	}
	inward := make([]int, len(b.Code))
	for pc := range int32(len(b.Code)) {
		for _, next := range successors(pc) {
			inward[next]++
		}
	}
	var peeled []int32
	for pc, count := range inward {
		if count == 0 {
			peeled = append(peeled, int32(pc))
		}
	}
	for i := 0; i < len(peeled); i++ {
		for _, next := range successors(peeled[i]) {
			inward[next]--
			if inward[next] == 0 {
				peeled = append(peeled, next)
			}
		}
	}
	return len(peeled) < len(b.Code)
}

// checkLiveness checks that no register can be read before it is set. A frame with
// deferred calls is exempt: it starts out zeroed, since it can panic anywhere.
func (c *compiler) checkLiveness() error {
	if c.body.Defers >= 0 {
		return nil
	}
	for _, reg := range c.body.Live(0) {
		if reg >= c.body.Params+c.body.Captured {
			return fmt.Errorf("r%d can be read before it is set", reg)
		}
	}
	return nil
}
