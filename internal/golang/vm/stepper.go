package vm

// This file generates the moves of a state.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// A stepper implements system.Stepper and system.Scripted.
type stepper struct {
	*scripts
	system *System
	m      *machine
	aux    *machine // goes on from checkpoints, while m keeps the source state

	limit        int
	symmetric    bool
	earlyReturns bool // no check sees when a call returns, only that it has
	describing   bool // details have origins

	out      *system.Expansion
	state    []byte
	left     []uint32 // each thread's script, in the source state
	next     []uint32 // and after the move
	order    threadOrder
	details  []detail // of out.Moves
	accesses []threadAccess
	looped   bool
}

// A detail is what replay needs to know of a move.
type detail struct {
	steps   int
	origins []int32
}

type threadAccess struct {
	access
	move int
	twin bool // another idle thread could make it too
}

// noCall stands for going on with the pending call.
const noCall = ^system.CallID(0)

func newStepper(system *System, m *machine, programs *scripts) *stepper {
	s := &private[stepper](1)[0]
	*s = stepper{scripts: programs, system: system, m: m, limit: 1}
	if m.merging {
		s.limit = maxMerged
	}
	s.allocateScratch()
	return s
}

// sortable reports whether threads can be renumbered along with their scripts.
func (s *stepper) sortable() bool {
	_, interchangeable := s.system.Client()
	return interchangeable && !s.m.assumed.readsThread
}

// Interchangeable implements system.Scripted.
func (s *stepper) Interchangeable() bool {
	return s.sortable() && len(s.starts) == 1 && slices.Min(s.starts[0]) == slices.Max(s.starts[0])
}

// Position implements system.Stepper.
func (s *stepper) Position(site system.Site) system.Position { return s.system.Position(site) }

// Initial implements system.Stepper.
func (s *stepper) Initial() ([][]byte, error) {
	states, _ := s.initial()
	return states, nil
}

func (s *stepper) initial() (states [][]byte, perms []system.Perm) {
	for _, start := range s.starts {
		for _, state := range s.m.image.initial {
			s.m.decode(state)
			copy(s.next, start)
			state, perm := s.encode(s.m, nil, false)
			states, perms = append(states, state), append(perms, perm)
		}
	}
	return states, perms
}

func (s *stepper) load(state []byte) {
	for t := range s.left {
		s.left[t] = s.at(state, t)
	}
	// Moves copy from it, and the caller's may lie in the buffer that they are written to.
	s.state = append(s.state[:0], state[s.ScriptBytes():]...)
	s.m.decode(s.state)
}

// encode appends m's state, which may be the result of a move, with the scripts s.next.
func (s *stepper) encode(m *machine, buf []byte, moved bool) ([]byte, system.Perm) {
	start := len(buf)
	buf = slices.Grow(buf, s.ScriptBytes())[:start+s.ScriptBytes()]
	var rank []uint32
	if s.symmetric {
		rank = s.next
	}
	if moved && m == s.m && m.merging {
		buf = m.reencode(buf, s.order, rank)
	} else {
		buf = m.encode(buf, s.order, rank)
	}
	perm := system.Perm(0)
	for place, t := range s.order[:s.threads] {
		s.put(buf[start:], place, s.next[t])
		perm |= system.Perm(t^place) << (4 * t)
	}
	return buf, perm
}

// Expand implements system.Stepper.
func (s *stepper) Expand(state []byte, out *system.Expansion) error {
	err := s.expand(state, out)
	if err != nil {
		if wrong := (markError{}); errors.As(err, &wrong) {
			return s.withRun(wrong.ModelError)
		}
	}
	return err
}

func (s *stepper) expand(state []byte, out *system.Expansion) error {
	m := s.m
	s.load(state)
	*out = system.Expansion{Threads: out.Threads[:0], Moves: out.Moves[:0], Races: out.Races[:0], Buffer: out.Buffer[:0]}
	s.out, s.details, s.accesses, s.looped = out, s.details[:0], s.accesses[:0], false
	pending := false
	for _, t := range m.threads[:m.clients] {
		view := system.Thread{}
		if t.status != idle {
			pending = true
			view = system.Thread{Pending: true, Observed: t.observed, Call: t.call, At: t.site}
			if t.observed {
				view.Output = t.output
			}
			if m.sites && t.status == running {
				view.At = m.siteOf(t)
			}
		}
		out.Threads = append(out.Threads, view)
	}
	for index := range m.loaded {
		if m.threads[index].status != idle {
			if err := s.moves(index, noCall); err != nil {
				return err
			}
			continue
		}
		for _, call := range s.calls(index, pending) {
			if err := s.moves(index, call); err != nil {
				return err
			}
		}
	}
	if m.hazards {
		out.Races = s.races(out.Races)
		out.MayHang = pending && s.mayHang()
	}
	return nil
}

// calls returns the calls that an idle thread may make.
func (s *stepper) calls(index int, pending bool) []system.CallID {
	m, client := s.m, &s.system.client
	switch setup := len(client.Setup); {
	case index >= m.clients:
	case index < s.threads:
		if (m.Stages == 0 || m.stage == setup && m.threads[s.threads].status == idle) && !s.twins(index-1, index) && !s.spent() {
			return s.table[s.left[index]].calls
		}
	case m.stage < setup:
		return client.Setup[m.stage:][:1]
	case m.stage < m.Stages && !pending:
		return client.Finally[m.stage-setup:][:1]
	}
	return nil
}

// spent reports whether the threads have made all the calls that they may make together.
func (s *stepper) spent() bool {
	if s.system.maxCalls <= 0 || s.describing { // replaying a race may take a call more
		return false
	}
	made := 0
	for t, id := range s.left {
		made += s.table[s.starts[0][t]].length - s.table[id].length
	}
	return made >= s.system.maxCalls
}

// twins reports whether symmetry lets one of two neighbouring threads make the calls of both.
func (s *stepper) twins(a, b int) bool {
	return s.symmetric && a >= 0 && b < s.threads && s.left[a] == s.left[b] && s.m.threads[a].status == idle && s.m.threads[b].status == idle
}

// moves adds the moves of a thread that begin with a call, or with its next step.
func (s *stepper) moves(index int, call system.CallID) error {
	m := s.m
	copy(s.next, s.left)
	stage, first := m.stage, len(s.accesses)
	switch {
	case call == noCall:
	case index < s.threads:
		s.next[index] = s.table[s.left[index]].next
	default:
		if m.stage++; m.stage > len(s.system.client.Setup) {
			clear(s.next)
		}
	}
	m.threadID, m.fuel = index, maxFuel
	if index >= s.threads {
		m.threadID = 0
	}
	for m.choices = m.choices[:0]; ; {
		result := s.attempt(index, call, s.limit)
		for result == cut || m.steps > 1 && (result == blocked || result == checkpoint) {
			m.undo()
			result = s.attempt(index, call, m.steps-1)
		}
		if err := s.conclude(m, result); err != nil {
			return err
		}
		if m.undo(); !m.nextChoices() {
			break
		}
	}
	m.stage = stage
	if call != noCall && s.twins(index, index+1) {
		for i := first; i < len(s.accesses); i++ {
			s.accesses[i].twin = true
		}
	}
	return nil
}

// attempt runs one move, of at most limit steps, with the machine's present choices.
func (s *stepper) attempt(index int, call system.CallID, limit int) stop {
	m := s.m
	m.begin(index, limit)
	t := m.t
	m.made = t.call
	switch {
	case call != noCall:
		m.made, m.events, m.steps = call, system.Called, 1
		if result := m.start(call); result != going {
			return result
		}
	case t.status == returning:
		return s.leave(m)
	case t.status == panicking:
		m.events, m.site, m.steps = system.Panicked, t.site, 1
		return paused
	}
	return s.finish(m, m.run())
}

// finish deals with a thread that has come to the end of its code.
func (s *stepper) finish(m *machine, result stop) stop {
	switch t := m.t; {
	case result == doomed:
		if m.events |= system.Doomed; !s.earlyReturns && m.commit() == cut {
			return cut
		}
	case result == returned && m.index >= m.clients:
		t.reset()
	case result == returned:
		plan, err := m.plan(t.call)
		if err != nil {
			m.err = err
			return failed
		}
		output, result := m.outputOf(plan, false, m.results)
		if result != going {
			return result
		}
		if t.observed && output != t.output {
			return m.wrongMark("give model.Observe exactly the results that the call goes on to return",
				"%s is observed with the output %s but returns %s", m.Alphabet.Call(t.call), m.Alphabet.Output(t.output), m.Alphabet.Output(output))
		}
		t.status, t.output = returning, output
		t.frames, t.regs, t.held = t.frames[:0], t.regs[:0], t.held[:0]
		return s.leave(m)
	default:
		return result
	}
	return paused
}

// leave takes a thread's return step, if the move has room for it.
func (s *stepper) leave(m *machine) stop {
	t, kind := m.t, atomicStep
	if t.observed || s.earlyReturns {
		kind = leftMover
	}
	admitted := m.admit(kind)
	if t.site == 0 && m.lastReturn != nil && (!admitted || m.sites) {
		t.site = m.siteUnder(0, m.lastReturn, true)
	}
	if !admitted {
		return paused
	}
	if m.events |= system.Returned; !t.observed {
		m.events |= system.Observed
	}
	if m.site == 0 {
		m.site = t.site
	}
	m.output = t.output
	t.reset()
	return paused
}

// conclude turns the end of a run into moves.
func (s *stepper) conclude(m *machine, result stop) error {
	switch result {
	case failed:
		return m.err
	case blocked:
		return nil
	case checkpoint:
		return s.fromCheckpoints(m)
	}
	return s.emit(m)
}

func (s *stepper) emit(m *machine) error {
	out := s.out
	move := system.Move{Label: system.Label{Call: m.made, Output: m.output, Site: m.site, Thread: uint8(m.index), Events: m.events}}
	if m.events.Has(system.Observed) && !m.events.Has(system.Returned) {
		move.Output = m.t.output
	}
	d := detail{steps: m.steps}
	if !m.events.Has(system.Panicked) {
		start := len(out.Buffer)
		out.Buffer, move.Perm = s.encode(m, out.Buffer, true)
		move.Next = out.Buffer[start:len(out.Buffer):len(out.Buffer)]
		if s.describing {
			d.origins = m.origins()
		}
	}
	out.Moves, s.details = append(out.Moves, move), append(s.details, d)
	for _, a := range m.accesses {
		s.accesses = append(s.accesses, threadAccess{access: a, move: len(out.Moves) - 1})
	}
	s.looped = s.looped || m.looped && !m.events.Has(system.Called)
	if len(out.Moves) > maxOutcomes || len(out.Buffer) > 1<<30 {
		m.exhausted(fmt.Sprintf("one state has %d successors; the likely cause is a choice in a loop", len(out.Moves)))
		return m.err
	}
	return nil
}
