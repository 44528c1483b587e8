package code

// This file compiles channels. A send and a receive are each a Select with one case.

import (
	"go/types"

	"golang.org/x/tools/go/ssa"
)

func (c *compiler) makeChan(result, capacity value, state ChanState) {
	elem := c.typeOf(result.t.Go.Underlying().(*types.Chan).Elem())
	header := c.shapeOf(Channel, nil, elem)
	c.op(Instr{Op: MakeChan, Shape: c.shapeOf(Buffer, nil, elem), N: int32(header.ID), K: int64(state)}, result, capacity)
}

func (c *compiler) selection(in *ssa.Select, result value) {
	var channels, values []value
	var sends []bool
	received := 2 // the result is the index, ok, and then a value for each receive
	for _, state := range in.States {
		channels, sends = append(channels, c.value(state.Chan)), append(sends, state.Dir == types.SendOnly)
		if state.Dir == types.SendOnly {
			values = append(values, c.value(state.Send))
		} else {
			elem := c.typeOf(in.Type().(*types.Tuple).At(received).Type())
			values = append(values, result.part(result.t.Offsets[received], elem))
			received++
		}
	}
	c.communicate(result, !in.Blocking, channels, values, sends)
}

// communicate emits a Select. The values to receive into are parts of result.
func (c *compiler) communicate(result value, hasDefault bool, channels, values []value, sends []bool) {
	in := Instr{Op: Select, A: result.reg, N: result.t.Size(), More: &More{}}
	if hasDefault {
		in.K = 1
	}
	var uses []value
	for i, channel := range channels {
		in.More.Cases = append(in.More.Cases, Case{sends[i], channel.reg, values[i].reg, values[i].t})
		uses = append(uses, channel)
		if sends[i] {
			uses = append(uses, values[i])
		}
	}
	c.emit(in, result, uses...)
	c.emit(Instr{Op: Resume}, none) // where a thread is left when another completes its rendezvous
}

func (c *compiler) receive(result, channel value) {
	elem := c.typeOf(channel.t.Go.Underlying().(*types.Chan).Elem())
	all := c.words(append([]Kind{Int, Int}, elem.Words...)...)
	c.communicate(all, false, []value{channel}, []value{all.part(2, elem)}, []bool{false})
	c.emit(Instr{Op: Move, A: result.reg, B: all.reg + 2, N: elem.Size()}, result, all.part(2, elem))
	if result.t.Size() > elem.Size() {
		c.emit(Instr{Op: Move, A: result.reg + elem.Size(), B: all.reg + 1, N: 1}, none, all.part(1, wordType))
	}
}
