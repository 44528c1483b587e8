package testkit

// This file makes random programs in a tiny language of threads that synchronize.
// Each can be written as Go, and syncoracle.go runs it by the book.

import (
	"fmt"
	"strings"
)

// A SyncProgram is a constructor and then one call by each of some threads. It has no loops.
type SyncProgram struct {
	// threads holds the constructor, the calls, and then the goroutines that they start.
	threads    [][]instruction
	calls      int
	capacities []int // of the object's channels, and then of those that are local to a call
}

const (
	sharedChannels = 2
	recovered      = 3 // the result of an instruction that panics
	nothingReady   = 4 // and of a select that takes its default
)

type opcode uint8

// Each thread has one register, which is also a call's result.
const (
	opRead opcode = iota // of the variable target
	opWrite
	opLoad // atomically
	opStore
	opSwapIf // compare with 0 and swap
	opLock
	opTryLock
	opUnlock
	opRLock // the RWMutex
	opRUnlock
	opWLock
	opWUnlock
	opSelect
	opLen // of the channel target
	opClose
	opIf // the register is value, run the next target instructions
	opGo // the thread target
)

type instruction struct {
	op            opcode
	target, value int
	cases         []communication
	hasDefault    bool
}

type communication struct {
	channel int
	send    bool
}

// NewSyncProgram returns the program of a seed.
func NewSyncProgram(seed uint64) *SyncProgram {
	d := newDice(seed)
	p := &SyncProgram{calls: pick(d, 2, 2, 3), capacities: []int{d.IntN(3), d.IntN(3)}}
	g := &syncGenerator{dice: d, SyncProgram: p}
	families := []func() []instruction{g.atomic, g.locking, g.channel, g.channel}
	g.families = []func() []instruction{pick(d, families...)}
	g.guarded = d.oneIn(2)
	if g.guarded {
		p.capacities[0] = pick(d, 0, 1, 1, 1, 2)
	}
	if d.oneIn(3) {
		g.families = append(g.families, pick(d, families...))
	}
	p.threads = make([][]instruction, 1+p.calls)
	for thread := range 1 + p.calls {
		body := g.body(thread)
		p.threads[thread] = body // in two statements, since body can move p.threads
	}
	return p
}

type syncGenerator struct {
	dice
	*SyncProgram
	families []func() []instruction
	// guarded says that one call writes and then signals, and the others read only
	// after some result of a signal. That is where a race can hide.
	guarded bool
}

func (g *syncGenerator) body(thread int) []instruction {
	if thread == 0 {
		return g.constructor()
	}
	var body []instruction
	switch kind := g.IntN(5); {
	case g.guarded && thread == 1:
		hint, _ := g.hint()
		return append([]instruction{{op: opWrite, value: 1}}, hint...)
	case g.guarded:
		hint, telling := g.hint()
		return append(hint, when(telling, []instruction{{op: opRead}})...)
	case kind < 2:
		body = append(g.access(), g.signal()...)
	case kind < 4:
		body = append(g.signal(), when(g.IntN(3), g.access())...)
	default:
		body = append(g.signal(), g.signal()...)
	}
	if g.oneIn(3) {
		body = append(body, g.signal()...)
	}
	if len(g.threads) < maxSyncThreads && g.oneIn(5) {
		return g.withGoroutine(body)
	}
	return body
}

// constructor returns instructions that cannot block.
func (g *syncGenerator) constructor() (body []instruction) {
	if g.guarded && !g.oneIn(3) {
		return nil
	}
	for range g.IntN(3) {
		fill := []communication{{g.IntN(sharedChannels), true}}
		body = append(body, instruction{op: opSelect, value: 1 + g.IntN(2), cases: fill, hasDefault: true})
	}
	if g.oneIn(8) {
		body = append(body, g.start(append(g.signal(), g.access()...)))
		body = append(body, g.access()...)
	}
	return body
}

// withGoroutine runs the body in a goroutine that replies on a channel of its
// own. The call may not wait for that.
func (g *syncGenerator) withGoroutine(body []instruction) []instruction {
	local := len(g.capacities)
	g.capacities = append(g.capacities, pick(g.dice, 0, 0, 1))
	reply := instruction{op: opSelect, value: 1, cases: []communication{{local, true}}}
	wait := []instruction{{op: opSelect, cases: []communication{{local, false}}, hasDefault: g.oneIn(4)}}
	if g.oneIn(4) {
		wait = append(g.signal(), when(1, wait)...)
	}
	return append(append([]instruction{g.start(append(body, reply))}, wait...), g.access()...)
}

func (g *syncGenerator) start(body []instruction) instruction {
	g.threads = append(g.threads, body)
	return instruction{op: opGo, target: len(g.threads) - 1}
}

func when(value int, body []instruction) []instruction {
	return append([]instruction{{op: opIf, value: value, target: len(body)}}, body...)
}

func (g *syncGenerator) signal() []instruction { return pick(g.dice, g.families...)() }

// hint returns an operation, and a result of it that may tell of another thread's
// step, with an edge of happens-before or without.
func (g *syncGenerator) hint() (_ []instruction, telling int) {
	try := func(send bool) []instruction {
		return []instruction{{op: opSelect, value: 1, cases: []communication{{0, send}}, hasDefault: true}}
	}
	switch g.IntN(8) {
	case 0:
		return g.signal(), 1 + g.IntN(2)
	case 1:
		return []instruction{{op: opLen}}, 1
	case 2:
		return []instruction{{op: opClose}}, recovered
	case 3:
		return append([]instruction{{op: opTryLock}}, when(1, []instruction{{op: opUnlock}})...), 0
	case 4:
		return try(false), pick(g.dice, 1, nothingReady)
	}
	return try(true), nothingReady
}

func (g *syncGenerator) access() []instruction {
	return []instruction{{op: pick(g.dice, opRead, opRead, opWrite), target: pick(g.dice, 0, 0, 0, 0, 0, 1), value: 1}}
}

func (g *syncGenerator) atomic() []instruction {
	return []instruction{{op: pick(g.dice, opLoad, opStore, opSwapIf), target: 1, value: 1 + g.IntN(2)}}
}

func (g *syncGenerator) locking() []instruction {
	inside := g.access()
	if g.oneIn(2) {
		inside = nil
	}
	around := func(first, last opcode) []instruction {
		return append(append([]instruction{{op: first}}, inside...), instruction{op: last})
	}
	switch g.IntN(6) {
	case 0:
		return around(opRLock, opRUnlock)
	case 1:
		return around(opWLock, opWUnlock)
	case 2, 3:
		return around(opLock, opUnlock)
	}
	return append([]instruction{{op: opTryLock}}, when(1, append(inside, instruction{op: opUnlock}))...)
}

func (g *syncGenerator) channel() []instruction {
	channel := pick(g.dice, 0, 0, 0, 1)
	switch g.IntN(8) {
	case 0:
		return []instruction{{op: opClose, target: channel}}
	case 1:
		return []instruction{{op: opLen, target: channel}}
	}
	cases := []communication{{channel, g.oneIn(2)}}
	if g.oneIn(3) {
		cases = append(cases, communication{g.IntN(sharedChannels), g.oneIn(2)})
	}
	return []instruction{{op: opSelect, value: 1 + g.IntN(2), cases: cases, hasDefault: g.oneIn(3)}}
}

// Source returns the program as a Go model, with a specification that allows any result.
func (p *SyncProgram) Source() []byte {
	var calls []string
	var b strings.Builder
	for thread := 1; thread <= p.calls; thread++ {
		name := 'A' + thread - 1
		calls = append(calls, fmt.Sprintf("%c()", name))
		fmt.Fprintf(&b, "\nfunc (*Spec) %c() int32 { return int32(model.Choose(%d)) }\n", name, nothingReady+1)
		fmt.Fprintf(&b, "\nfunc (o *Impl) %c() int32 {\nr := int32(0)\n%sreturn r\n}\n", name, p.text(p.threads[thread]))
	}
	scenario, constructor := strings.Join(calls, " | "), p.text(p.threads[0])
	return fmt.Appendf(nil, syncPreamble+"%s", scenario, p.capacities[0], p.capacities[1], constructor, &b)
}

const syncPreamble = `package m

import (
	"sync"
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

var _ = atomic.LoadInt32

//linrefine:spec
type Spec struct{}

//linrefine:impl scenario='%s'
type Impl struct {
	x0, x1 int32
	mu     sync.Mutex
	rw     sync.RWMutex
	c0, c1 chan int32
}

func NewImpl() *Impl {
o := &Impl{c0: make(chan int32, %d), c1: make(chan int32, %d)}
r := int32(0)
%s_ = r
return o
}

func number(b bool) int32 {
	if b {
		return 1
	}
	return 0
}

func rescue(r *int32) {
	if recover() != nil {
		*r = 3
	}
}
`

// In these, TARGET and VALUE stand for the instruction's.
var instructionTexts = map[opcode]string{
	opRead:    "r = o.xTARGET",
	opWrite:   "o.xTARGET = VALUE",
	opLoad:    "r = atomic.LoadInt32(&o.xTARGET)",
	opStore:   "atomic.StoreInt32(&o.xTARGET, VALUE)",
	opSwapIf:  "r = number(atomic.CompareAndSwapInt32(&o.xTARGET, 0, VALUE))",
	opLock:    "o.mu.Lock()",
	opTryLock: "r = number(o.mu.TryLock())",
	opUnlock:  "o.mu.Unlock()",
	opRLock:   "o.rw.RLock()",
	opRUnlock: "o.rw.RUnlock()",
	opWLock:   "o.rw.Lock()",
	opWUnlock: "o.rw.Unlock()",
	opLen:     "r = int32(len(o.cTARGET))",
	opClose:   "r = func() (r int32) { defer rescue(&r); close(o.cTARGET); return 0 }()",
}

func (p *SyncProgram) text(body []instruction) string {
	var b strings.Builder
	for i := 0; i < len(body); i++ {
		switch in := body[i]; in.op {
		case opIf:
			fmt.Fprintf(&b, "if r == %d {\n%s}\n", in.value, p.text(body[i+1:][:in.target]))
			i += in.target
		case opGo:
			started := p.threads[in.target]
			if local := localChannel(started); local >= 0 {
				fmt.Fprintf(&b, "local := make(chan int32, %d)\n", p.capacities[local])
			}
			fmt.Fprintf(&b, "go func(o *Impl) {\nr := int32(0)\n%s_ = r\n}(o)\n", p.text(started))
		case opSelect:
			b.WriteString(selectText(in))
		default:
			operands := strings.NewReplacer("TARGET", fmt.Sprint(in.target), "VALUE", fmt.Sprint(in.value))
			b.WriteString(operands.Replace(instructionTexts[in.op]) + "\n")
		}
	}
	return b.String()
}

// selectText gives the value received, or 0 after a send.
func selectText(in instruction) string {
	text := "r = func() (r int32) { defer rescue(&r); select {"
	for _, c := range in.cases {
		channel := "local"
		if c.channel < sharedChannels {
			channel = fmt.Sprint("o.c", c.channel)
		}
		if c.send {
			text += fmt.Sprintf(" case %s <- %d: ;", channel, in.value)
		} else {
			text += fmt.Sprintf(" case r = <-%s: ;", channel)
		}
	}
	if in.hasDefault {
		text += fmt.Sprintf(" default: r = %d", nothingReady)
	}
	return text + " }; return r }()\n"
}

// localChannel returns the channel of a call's own that the instructions use, or -1.
func localChannel(body []instruction) int {
	for _, in := range body {
		for _, c := range in.cases {
			if c.channel >= sharedChannels {
				return c.channel
			}
		}
	}
	return -1
}
