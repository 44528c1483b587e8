package vm

// This file runs ahead of a draw of a random number, for a whole cell of its
// values at once, on a copy of the thread. It changes nothing, so it stops before
// the first instruction that would write, allocate, synchronise or panic.

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
)

// A progress says how an instruction of a lookahead, or a whole one, ended.
type progress uint8

const (
	advanced  progress = iota // it has not ended
	arrived                   // every value of the cell comes to an instruction that cannot be run ahead
	undecided                 // the values differ in a way that a smaller cell may settle
	repeats                   // the outcomes repeat: the first of lookahead.periods equal parts of the cell has them all
	tangled                   // the values differ in a way that terms cannot express
)

// maxAhead bounds the instructions of one lookahead.
const maxAhead = 1000

// A lookahead is a copy of a thread, whose registers hold terms.
type lookahead struct {
	m      *machine
	frames []frame
	regs   []term
	trail  []byte // what it has done that a check can see: the blocks covered, and the reads that could race

	periods uint64 // see repeats

	// A bold lookahead only guesses whether the code comes to another draw. It reads
	// any memory, and skips writes. Any other reads what another thread may write
	// only while some live register still varies.
	bold   bool
	unsure bool // it has done one of those things, so the real run may go another way
	reads  []peek
}

// A peek is a word of memory as a lookahead found it.
type peek struct {
	address, word uint64
	steady        bool
}

// steady reports whether no other thread can write the word at p before this one reads it.
func (m *machine) steady(p uint64) bool {
	o := m.object(p)
	return o.flags&published == 0 || o.flags&constant != 0 || m.alone || m.merging && m.unchanging(o, p, 1)
}

// stillReads reports whether memory is as a lookahead found it.
func (m *machine) stillReads(reads []peek) bool {
	for _, r := range reads {
		if r.address>>32 >= uint64(len(m.objects)) || offsetOf(r.address) >= m.object(r.address).size {
			return false
		}
		if m.at(r.address, 1)[0] != r.word || m.steady(r.address) != r.steady {
			return false
		}
	}
	return true
}

// reset goes back to the draw.
func (a *lookahead) reset() {
	a.frames = append(a.frames[:0], a.m.t.frames...)
	a.regs, a.trail = a.regs[:0], a.trail[:0]
	for _, word := range a.m.t.regs {
		a.regs = append(a.regs, fixed(word))
	}
}

func (a *lookahead) top() *frame { return &a.frames[len(a.frames)-1] }

func (a *lookahead) next() (*code.Instr, []term) {
	f := a.top()
	return &f.body.Code[f.pc], a.regs[f.base:]
}

func (a *lookahead) run(c cell) progress {
	a.reset()
	return a.resume(c)
}

// resume goes on from a draw that gives the values of the cell.
func (a *lookahead) resume(c cell) progress {
	in, r := a.next()
	r[in.A] = term{first: c.first, last: c.last, dense: true}
	if r[in.A].changesSign() {
		return undecided
	}
	a.top().pc++
	for range maxAhead {
		if result := a.step(); result != advanced {
			return result
		}
	}
	return arrived
}

func (a *lookahead) atDraw() bool {
	in, _ := a.next()
	return in.Op == code.Inspect && code.Question(in.K) == code.AskDraw
}

// restarts reports whether the run will end here, to start again with a package variable that it lacks.
func (a *lookahead) restarts() bool {
	in, _ := a.next()
	return in.Op == code.Global && !a.unsure && !a.m.booting
}

// drawsUpTo returns the greatest value of the draw at which the lookahead stands.
func (a *lookahead) drawsUpTo() uint64 {
	in, r := a.next()
	return r[in.Args[1]].first
}

// live visits the terms that the thread may still read, if its innermost frame were at pc.
func (a *lookahead) live(pc int32, visit func(t *term)) {
	for i, f := range a.frames {
		var regs []int32
		if i == len(a.frames)-1 {
			regs = f.body.Live(pc)
		} else if point := f.body.Code[f.pc].Point; point != nil {
			regs = point.Live
		}
		for _, reg := range regs {
			visit(&a.regs[f.base+reg])
		}
	}
}

// spread returns 0 if every live register is the same for the whole cell, and
// otherwise a bound on the number of further values that one of them takes.
func (a *lookahead) spread() (most uint64) {
	a.live(a.top().pc, func(t *term) { most = max(most, t.span()) })
	return most
}

// place identifies the instruction at which the lookahead stands, with its callers.
func (a *lookahead) place() string {
	var key []byte
	for _, f := range a.frames {
		key = binary.AppendUvarint(key, uint64(f.body.Func.ID))
		key = binary.AppendUvarint(key, uint64(f.pc))
	}
	return string(key)
}

// outcome identifies all that the rest of the run depends on, if the spread is 0.
func (a *lookahead) outcome() string {
	key := append([]byte{byte(len(a.frames))}, a.place()...)
	a.live(a.top().pc, func(t *term) { key = binary.AppendUvarint(key, t.first) })
	return string(append(key, a.trail...))
}

// reasonToStop says what the instruction at which the lookahead stands is likely to do with the number.
func (a *lookahead) reasonToStop() sampling {
	switch in, _ := a.next(); in.Op {
	case code.Store, code.Modify, code.CompareAndSwap, code.MakeInterface, code.MapUpdate, code.Select, code.Return:
		return keptAsIs
	}
	// Two draws in a row are the halves of a seed, as a rule, and so is what a
	// constructor mixes. Many samples of each would multiply all the states.
	if a.atDraw() || a.m.constructing() {
		return keptAsIs
	}
	return mixedUp
}

// step runs one instruction.
func (a *lookahead) step() progress {
	f := a.top()
	in, r := a.next()
	result := advanced
	switch in.Op {
	case code.Jump, code.Loop:
		f.pc = int32(in.K)
		return advanced
	case code.JumpIf:
		f.pc = in.N
		if r[in.A].first != 0 { // a boolean never varies: see compare
			f.pc = int32(in.K)
		}
		return advanced
	case code.Call, code.CallValue, code.Invoke:
		return a.call(in, r)
	case code.Return:
		return a.leave(in, r)

	case code.Const:
		r[in.A] = fixed(uint64(in.K))
	case code.Zero:
		clear(r[in.A:][:in.N])
	case code.Move:
		copy(r[in.A:][:in.N], r[in.B:])
	case code.Moves:
		before := slices.Clone(r[:f.body.Regs])
		for pair := range slices.Chunk(in.Args, 2) {
			r[pair[0]] = before[pair[1]]
		}
	case code.Cover:
		a.trail = binary.AppendUvarint(a.trail, uint64(in.K))
	case code.Threads:
		r[in.A] = fixed(uint64(a.m.Threads))
	case code.Opaque, code.AddressOrder:
		result = a.onUintptrs(in, r)
	case code.Store, code.Lock, code.Unlock:
		result = a.skip()
	case code.Global, code.Field, code.Index, code.Load:
		result = a.address(in, r)
	default:
		result = a.compute(in, r)
	}
	if result == advanced {
		f.pc++
	}
	return result
}

func (a *lookahead) call(in *code.Instr, r []term) progress {
	fn := in.Func
	var receiver, captured []term
	switch {
	case in.Op == code.Call:
	case r[in.B].first == 0:
		return arrived
	case in.Op == code.CallValue:
		fn = a.m.Program.FuncAt(r[in.B].first)
		if record := r[in.B+1].first; record != 0 {
			captured = a.peekAll(record, a.m.object(record).size)
		}
	default:
		fn = a.m.method(r[in.B].first, in.More.Method)
		t := a.m.Program.TypeAt(r[in.B].first)
		receiver = r[in.B+1:][:min(t.Size(), 1)]
		if t.Box != nil {
			receiver = a.peekAll(r[in.B+1].first, t.Size())
		}
	}
	body, base := fn.Body(), len(a.regs)
	if body.Code[0].Op == code.Refuse || body.Defers >= 0 {
		return arrived
	}
	a.regs = append(a.regs, receiver...)
	for _, arg := range in.Args {
		a.regs = append(a.regs, r[arg])
	}
	a.regs = append(a.regs, captured...)
	a.regs = append(a.regs, make([]term, max(0, base+int(body.Regs)-len(a.regs)))...)
	a.frames = append(a.frames, frame{body: body, base: int32(base)})
	return advanced
}

func (a *lookahead) leave(in *code.Instr, r []term) progress {
	if len(a.frames) == 1 {
		return arrived
	}
	caller := &a.frames[len(a.frames)-2]
	call := &caller.body.Code[caller.pc]
	if call.Op == code.RunDefer || call.Point == nil { // an initializer does not say which registers are live
		return arrived
	}
	for i, result := range in.Args {
		a.regs[caller.base+call.A+int32(i)] = r[result]
	}
	a.regs, a.frames = a.regs[:a.top().base], a.frames[:len(a.frames)-1]
	caller.pc++
	return advanced
}

// address runs an instruction that finds or reads a variable. Addresses never vary within a cell.
func (a *lookahead) address(in *code.Instr, r []term) progress {
	if in.Op == code.Global {
		g := a.m.variableFor(in.More.Global)
		p, allocated := a.m.image.globals[g]
		if !allocated || len(a.m.image.startup.unknown[g]) > 0 {
			return arrived
		}
		r[in.A] = fixed(p)
		return advanced
	}
	p := r[in.B].first
	switch {
	case p == 0:
		return arrived
	case in.Op == code.Field:
		r[in.A] = fixed(p + uint64(in.K))
	case in.Op == code.Load:
		return a.load(r[in.A:][:in.N], p+uint64(in.K))
	case r[in.C].varies() || r[in.D].varies() || r[in.C].first >= r[in.D].first:
		return arrived
	default:
		r[in.A] = fixed(p + r[in.C].first*uint64(in.N))
	}
	return advanced
}

func (a *lookahead) load(result []term, p uint64) progress {
	if a.m.object(p).flags&moved != 0 {
		return arrived
	}
	steady := true
	for i := range uint64(len(result)) {
		steady = steady && a.m.steady(p+i)
	}
	words := a.peekAll(p, int32(len(result)))
	if !steady && !a.bold && a.spread() == 0 {
		return arrived
	}
	a.unsure = a.unsure || !steady && (!a.bold || a.top().body.User)
	if flags := a.m.object(p).flags; flags&published != 0 && flags&constant == 0 && !a.bold {
		a.trail = binary.AppendUvarint(a.trail, p)
	}
	copy(result, words)
	return advanced
}

// skip lets a bold lookahead pass over a write or a lock, without making it. What
// the library's generators write between two draws changes nothing.
func (a *lookahead) skip() progress {
	if !a.bold {
		return arrived
	}
	a.unsure = a.unsure || !a.inGenerator()
	return advanced
}

func (a *lookahead) inGenerator() bool {
	if a.top().body.Func.SSA == nil {
		return false
	}
	path, receiver, _ := source.Name(a.top().body.Func.SSA)
	return strings.HasPrefix(path, "math/rand") && receiver != "Rand"
}

// peekAll reads n words at p, and remembers that it has.
func (a *lookahead) peekAll(p uint64, n int32) (words []term) {
	for i, word := range a.m.at(p, n) {
		address := p + uint64(i)
		if read := (peek{address, word, a.m.steady(address)}); !slices.Contains(a.reads, read) {
			a.reads = append(a.reads, read)
		}
		words = append(words, fixed(word))
	}
	return words
}

// onlyResultVaries reports whether, once the instruction has run, no live register
// but its result will vary.
func (a *lookahead) onlyResultVaries() bool {
	in, r := a.next()
	only := true
	a.live(a.top().pc+1, func(t *term) { only = only && (t == &r[in.A] || !t.varies()) })
	return only
}
