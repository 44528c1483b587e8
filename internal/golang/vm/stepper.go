package vm

// This file generates the moves of a state.

import (
	"errors"
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/system"
)

// A stepper implements system.Stepper and the optional interfaces of steppers.
type stepper struct {
	*scripts
	system *System
	m      *machine
	meter  *system.Meter // if not nil, it can end a long move
	aux    *machine      // goes on from checkpoints, while m keeps the source state

	// How it moves. These never change.
	limit        int        // the most steps in a move
	symmetric    bool       // threads are sorted
	earlyReturns bool       // no check sees when a call returns, only that it has
	describing   bool       // details are kept in full, for replay
	watching     bool       // each state ends in a watch or none: see appendWatch
	noCalls      bool       // the client makes no more calls
	constructing *code.Body // the constructor, if the states include its run

	// The state that is being expanded.
	state []byte   // without its scripts and its watch
	left  []uint32 // each thread's script
	watch *watch
	born  bool // the constructor has returned

	// What the expansion has found so far.
	out      *system.Expansion
	details  []detail    // of out.Moves
	attempts []exactStep // that blocked, if it is describing
	accesses []threadAccess
	blocked  threadSet // the threads of those attempts
	looped   bool      // a move that is no call went round a loop

	// The move that is being encoded.
	next    []uint32 // each thread's script after it
	order   threadOrder
	sorting []byte

	// What Outlook keeps.
	visiting *stepper
	outlooks map[string]system.Outlook
}

// A detail is what replay needs to know of a move.
type detail struct {
	steps      int
	events     []event
	relocation relocation
}

// noCall stands for going on with the pending call.
const noCall = ^system.CallID(0)

func newStepper(system *System, m *machine, programs *scripts) *stepper {
	s := &private[stepper](1)[0]
	*s = stepper{scripts: programs, system: system, m: m, limit: 1}
	if m.merging {
		s.limit = maxMerged
	}
	if system.pass != firstPass && m.image.concurrent {
		s.constructing = m.Program.Func(m.New.Func).Body()
	}
	s.noCalls = system.pass == constructorPass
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

// SetMeter implements system.Metered.
func (s *stepper) SetMeter(meter *system.Meter) { s.meter = meter }

// Position implements system.Stepper.
func (s *stepper) Position(site system.Site) system.Position { return s.system.Position(site) }

// load decodes a state.
func (s *stepper) load(state []byte) {
	for t := range s.left {
		s.left[t] = s.at(state, t)
	}
	if s.watching {
		state, s.watch = cutWatch(state)
	}
	// Moves copy from it, and the caller's may lie in the buffer that they are written to.
	s.state = append(s.state[:0], state[s.ScriptBytes():]...)
	s.m.decode(s.state)
	s.born = s.constructing == nil || !slices.ContainsFunc(s.m.threads, s.constructs)
}

// constructs reports whether a thread is running the constructor.
func (s *stepper) constructs(t *thread) bool {
	return len(t.frames) > 0 && t.frames[0].body == s.constructing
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
	if s.watching {
		buf = appendWatch(buf, nil)
	}
	return buf, s.putScripts(buf[start:])
}

// putScripts writes the scripts s.next in the order s.order, and returns that renumbering.
func (s *stepper) putScripts(state []byte) (perm system.Perm) {
	for place, t := range s.order[:s.threads] {
		s.put(state, place, s.next[t])
		perm |= system.Perm(t^place) << (4 * t)
	}
	return perm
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

func (s *stepper) beginExpansion(out *system.Expansion) {
	*out = system.Expansion{Threads: out.Threads[:0], Moves: out.Moves[:0], Races: out.Races[:0], Buffer: out.Buffer[:0]}
	s.out, s.details, s.attempts, s.accesses = out, s.details[:0], nil, s.accesses[:0]
	s.blocked, s.looped = 0, false
}

func (s *stepper) expand(state []byte, out *system.Expansion) error {
	m := s.m
	s.load(state)
	s.beginExpansion(out)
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
		if m.isClockThread(index) && s.born && !s.noCalls {
			if err := s.jumps(index); err != nil {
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
	if pending && !s.noCalls {
		s.noteDeadEnd()
	}
	if m.hazards && s.watch == nil {
		out.Races = s.adjacentRaces(out.Races)
	}
	if m.hazards && s.system.pass == firstPass {
		out.MayHang = pending && s.mayHang()
		out.Leaked = uint64(s.leaked())
	}
	return nil
}

// calls returns the calls that an idle thread may make.
func (s *stepper) calls(index int, pending bool) []system.CallID {
	m, client := s.m, &s.system.client
	switch setup := len(client.Setup); {
	case index >= m.clients, s.noCalls, !s.born:
	case index < s.threads:
		ready := m.Stages == 0 || m.stage == setup && m.threads[s.threads].status == idle
		if ready && !s.twins(index-1, index) && !s.spent() {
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
	return s.symmetric && a >= 0 && b < s.threads && s.left[a] == s.left[b] &&
		s.m.threads[a].status == idle && s.m.threads[b].status == idle &&
		(s.watch == nil || s.watch.knowers.has(a) == s.watch.knowers.has(b))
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
		m.stage++
		if m.stage > len(s.system.client.Setup) {
			clear(s.next)
		}
	}
	m.threadID, m.fuel = index, maxFuel
	if index >= s.threads {
		m.threadID = 0
	}
	for range m.eachRun {
		result := s.attempt(index, call, s.limit)
		// If the last step cannot be merged after all, the move ends before it.
		for result == cut || m.steps > 1 && (result == blocked || result == checkpoint) {
			m.undo()
			result = s.attempt(index, call, m.steps-1)
		}
		if err := s.conclude(m, result); err != nil {
			return err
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
		if m.hazards {
			m.lendArguments()
			s.traceCall(index)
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
		m.events |= system.Doomed
		if !s.earlyReturns && m.commit() == cut {
			return cut
		}
	case result == returned && m.index >= m.clients:
		s.endGoroutine(m)
	case result == returned:
		plan, err := m.plan(t.call)
		if err != nil {
			m.err = err
			return failed
		}
		results := m.results
		output, result := m.outputOf(plan, false, results)
		if result != going {
			return result
		}
		if t.observed && output != t.output {
			return m.wrongMark("give model.Observe exactly the results that the call goes on to return",
				"%s is observed with the output %s but returns %s",
				m.Alphabet.Call(t.call), m.Alphabet.Output(t.output), m.Alphabet.Output(output))
		}
		m.lendResults(plan.results, results)
		t.status, t.output = returning, output
		t.frames, t.regs, t.held = t.frames[:0], t.regs[:0], t.held[:0]
		return s.leave(m)
	default:
		return result
	}
	return paused
}

// endGoroutine frees the place of a goroutine that has returned. If it was the
// constructor, that happens before all calls.
func (s *stepper) endGoroutine(m *machine) {
	if s.constructs(m.t) {
		m.adoptRoot()
		for client := range m.clients {
			m.tell(m.index, client)
		}
	}
	if m.tracing {
		m.trace(ended, afterStep, 0, 0)
	}
	m.t.reset()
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
	m.events |= system.Returned
	if !t.observed {
		m.events |= system.Observed
	}
	if m.site == 0 {
		m.site = t.site
	}
	m.output = t.output
	t.reset()
	return paused
}
