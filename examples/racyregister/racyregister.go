// Package racyregister is a register with a data race and nothing else wrong.
//
// Every other verdict assumes sequentially consistent memory, which Go promises
// only to a program without races. So race freedom stands outside the lattice:
// it says whether the other verdicts carry over to a real machine.
package racyregister

import "github.com/linrefine/linrefine/model"

// Plain is its own specification.
//
//linrefine:impl threads=2 ops=unbounded
type Plain struct{ value int32 }

func (p *Plain) Write(v int32) {
	p.value = v
	model.Observe()
}

func (p *Plain) Read() int32 {
	v := p.value
	model.Observe(v)
	return v
}
