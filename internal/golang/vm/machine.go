// Package vm runs register code: as a transition system with one step for each
// shared access, or as a specification whose methods run alone.
//
// A machine holds one state, decoded from its canonical bytes. To make a move it
// runs one thread until the next step would begin, encodes the result, and
// undoes the changes. Nondeterminism is enumerated by running the move again
// with the next sequence of choices.
//
// To keep states few, an Object starts with optimistic assumptions (see
// assumptions.go). Every instruction that could break one checks it, and if it
// does the search starts again without it.
package vm

import (
	"fmt"
	"go/token"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/system"
)

// The limits of one move, which keep a model that is not finite from hanging
// the checker or taking its memory.
const (
	maxFrames     = 10_000
	maxFuel       = 20_000_000 // calls and rounds of loops
	maxHeapWords  = 1 << 24
	maxObjects    = 1 << 18 // and so the depth to which the encoder recurses
	maxString     = 1 << 20
	maxChoice     = 4096
	maxOutcomes   = 1 << 20
	maxGoroutines = 48
)

// A status says what a thread does next.
type status uint8

const (
	idle      status = iota // call, if it is a client's
	running                 // the instruction of its innermost frame
	returning               // return its output
	panicking               // end the run
)

type thread struct {
	status   status
	parked   bool // it waits in a Select, where another thread can meet it
	observed bool
	call     system.CallID
	output   system.OutputID // if observed or returning
	site     system.Site     // of its return, or of the panic that it is unwinding
	message  uint64          // if panicking

	// From these frames on, counted from 1, it is in an atomic block or in the
	// argument list of model.Observe; 0 if it is not.
	atomicFrom, ghostFrom int32
	processor             uint8 // 1 more than the processor that it is pinned to, or 0
	tosses                uint8 // how often the loop that it is in has tossed a coin

	frames []frame
	regs   []uint64
	held   []uint64 // the mutexes that this call has locked, if the machine tracks them
}

type frame struct {
	body     *code.Body
	pc, base int32
}

func (t *thread) top() *frame { return &t.frames[len(t.frames)-1] }

func (t *thread) reset() { *t = thread{frames: t.frames[:0], regs: t.regs[:0], held: t.held[:0]} }

func (t *thread) copyFrom(u *thread) {
	frames, regs, held := append(t.frames[:0], u.frames...), append(t.regs[:0], u.regs...), append(t.held[:0], u.held...)
	*t = *u
	t.frames, t.regs, t.held = frames, regs, held
}

// A stop says why a run of instructions ended.
type stop uint8

const (
	going      stop = iota // it has not
	paused                 // the next instruction belongs to the next step
	checkpoint             // at a loop that has gone on for long, or that makes choices
	returned               // the outermost frame returned machine.results
	doomed                 // the thread's status is panicking
	blocked                // the step is not enabled
	cut                    // the last step must not be merged with the ones before
	failed                 // see machine.err
)

// A mode is what a machine is for.
type mode struct {
	// What it runs.
	booting bool // packages are being initialised
	spec    bool // a specification, so model.Finitely is allowed

	// Where its moves end. With neither flag, every step counts.
	alone bool // steps matter only while the object has goroutines
	solo  bool // steps do not matter

	// The reductions that it makes, and whose assumptions it therefore checks.
	merging    bool // movers may be merged into one move
	trackLocks bool // a lock and an unlock are movers: see mutex.go

	// What it notes of a move.
	marks   bool // model.Observe counts
	sites   bool // its Site
	hazards bool // its accesses
	tracing bool // its events
}

// A machine holds one state and runs its threads. It is for one goroutine; the
// machines of an object share only the Object, the image and the assumptions.
type machine struct {
	// Fixed when the machine is made.
	*Object // the program and its client: Program, Threads, clients and so on
	mode
	image   *image       // the memory that every state starts with
	assumed *assumptions // a revision ends the machine's use
	survey  *survey      // where accesses are recorded, or nil

	// The state: decode sets it, a move changes it, and encode writes it.
	heap
	root    uint64    // the receiver of the operations, as the payload of an interface
	stage   int       // how many setup and final calls have been made
	threads []*thread // the clients, then the goroutines

	// What undo needs to go back to the decoded state. The heap has its own logs.
	loaded     int // len(threads)
	loadedRoot uint64
	journal    []threadEdit
	source     layout // where that state's parts were in its bytes

	// For all the runs of one move, which differ in their choices.
	choices  []choice
	threadID int // what model.Thread returns; negative outside a call of the client
	fuel     int // the calls and rounds of loops that are left

	// For one run. begin resets the move.
	move
	results []uint64 // if it has stopped with returned
	err     error    // if it has stopped with failed

	// Kept from state to state, only to save work.
	spare      []*thread
	scratch    []uint64 // for one instruction
	encoder    encoder
	usages     map[int32]usage // what it knows of the survey
	blockKinds map[*code.Instr]mover
	caches
}

type threadEdit struct {
	index int
	was   *thread
}

func newMachine(o *Object, img *image, assumed *assumptions, mode mode) *machine {
	m := &machine{Object: o, mode: mode, image: img, assumed: assumed}
	m.allocateScratch()
	m.objects, m.mem = append(m.objects, img.objects...), append(m.mem, img.mem...)
	m.statics = uint64(len(img.objects))
	for range o.clients {
		m.threads = append(m.threads, newThread())
	}
	m.mark()
	return m
}

// mark makes the present state the one that undo goes back to.
func (m *machine) mark() {
	m.heap.mark()
	m.loaded, m.loadedRoot = len(m.threads), m.root
}

// undo goes back to the decoded state.
func (m *machine) undo() {
	m.heap.undo()
	m.root = m.loadedRoot
	for i := len(m.journal) - 1; i >= 0; i-- {
		edit := m.journal[i]
		m.spare = append(m.spare, m.threads[edit.index])
		m.threads[edit.index] = edit.was
	}
	m.journal = m.journal[:0]
	m.spare = append(m.spare, m.threads[m.loaded:]...)
	m.threads = m.threads[:m.loaded]
}

// edit returns a thread that may be changed until the next undo.
func (m *machine) edit(index int) *thread {
	t := m.spareThread()
	t.copyFrom(m.threads[index])
	m.journal = append(m.journal, threadEdit{index, m.threads[index]})
	m.threads[index] = t
	return t
}

func (m *machine) spareThread() *thread {
	if n := len(m.spare); n > 0 {
		t := m.spare[n-1]
		m.spare = m.spare[:n-1]
		return t
	}
	return newThread()
}

func (m *machine) hasGoroutines() bool {
	for _, t := range m.threads[m.clients:] {
		if t.status != idle {
			return true
		}
	}
	return false
}

// A choice is one decision of the move that is being enumerated.
type choice struct{ taken, of int }

// choose returns a number below n; over the runs of a move, each of them.
func (m *machine) choose(n int) int {
	if n == 1 || m.firstChoices {
		return 0
	}
	if m.chosen == len(m.choices) {
		m.choices = append(m.choices, choice{0, n})
	}
	m.chosen++
	m.choseInLoop = true
	return m.choices[m.chosen-1].taken
}

// nextChoices advances to the next sequence of choices, if there is one.
func (m *machine) nextChoices() bool {
	m.choices = m.choices[:m.chosen]
	for len(m.choices) > 0 {
		last := &m.choices[len(m.choices)-1]
		last.taken++
		if last.taken < last.of {
			return true
		}
		m.choices = m.choices[:len(m.choices)-1]
	}
	return false
}

// eachRun is a loop whose body makes one run of a move. It goes round once for
// each sequence of choices, and undoes each run.
func (m *machine) eachRun(body func() bool) {
	m.choices = m.choices[:0]
	for body() {
		m.undo()
		if !m.nextChoices() {
			return
		}
	}
}

// freeSlot returns the lowest idle place for a goroutine, and adds one if there is none.
func (m *machine) freeSlot() int {
	index := m.clients
	for index < len(m.threads) && m.threads[index].status != idle {
		index++
	}
	if index == len(m.threads) {
		t := m.spareThread()
		t.reset()
		m.threads = append(m.threads, t)
	}
	return index
}

// started notes that the moving thread has started the goroutine at index.
func (m *machine) started(index int) {
	raise(&m.image.seen.goroutines)
	m.tell(m.index, index)
}

// userPos returns where a thread is in the user's code.
func userPos(t *thread) token.Pos {
	for i := len(t.frames) - 1; i >= 0; i-- {
		if f := t.frames[i]; f.body.User && f.body.Code[f.pc].Pos.IsValid() {
			return f.body.Code[f.pc].Pos
		}
	}
	return token.NoPos
}

func (o *Object) position(pos token.Pos) system.Position {
	return source.Position(o.Program.Fset(), pos)
}

// fail ends the run with an error in the model, at the running thread's place.
func (m *machine) fail(hint, format string, args ...any) stop {
	err := &system.ModelError{Position: m.position(userPos(m.t)), Cause: fmt.Sprintf(format, args...)}
	err.Hint = m.withHashing(hint)
	const shown = 12
	for i := len(m.t.frames) - 1; i >= 0 && len(err.Stack) < shown; i-- {
		f := m.t.frames[i]
		if in := &f.body.Code[f.pc]; f.body.User && !f.body.Wrapper {
			err.Stack = append(err.Stack, fmt.Sprintf("%s at %s", f.body.Name, m.position(in.Pos)))
		} else if !f.body.Wrapper && len(f.body.Code) > 1 && m.position(in.Pos).File != "" {
			err.Stack = append(err.Stack, f.body.Name)
		}
	}
	m.err = err
	return failed
}

// A refusedError is a ModelError for Go that cannot be interpreted.
type refusedError struct{ *system.ModelError }

func (e refusedError) Unwrap() error { return e.ModelError }

func (m *machine) refuse(what string) stop {
	m.fail("no verdict is given for code that cannot be run: "+
		"leave the operation out with --skip or --methods, or keep runs from reaching this line",
		"unsupported Go: %s", what)
	m.advise(m.err.(*system.ModelError))
	m.err = refusedError{m.err.(*system.ModelError)}
	return failed
}

func (m *machine) exhausted(what string) stop {
	m.err = &system.LimitError{Reason: fmt.Sprintf("%s: %s", m.position(userPos(m.t)), m.withHashing(what))}
	return failed
}

// withHashing adds to a message which hash function the run has, if any.
func (m *machine) withHashing(text string) string {
	note := m.hashingNote()
	if text == "" || note == "" {
		return text + note
	}
	return strings.TrimSuffix(text, ".") + ". " + note
}
