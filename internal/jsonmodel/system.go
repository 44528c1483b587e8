package jsonmodel

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// An implementation is the "impl" machine as a system.System. One state of the machine may
// be reached with different calls pending, so a state of the system holds those too.
type implementation struct {
	file     *file
	impl     *machine
	alphabet *system.Alphabet

	threads []string // the names of those that the file names
	events  bool
	usesOp  bool // the values say which operation was observed

	// By state. Without events there is one more state, before the initial value is shown.
	names []string
	texts []string // of the values
	moves [][]move

	initial []int
	sites   []int                  // the offset in the file of each Site, from 1
	values  map[observation]string // the value that each observation leads to
}

// A move is a step of the machine, as far as it does not depend on what is pending.
type move struct {
	step   *step // nil for an abort, and for the move to an initial state
	to     int
	thread uint8
	site   system.Site
	events system.Events
	// The call that it makes, and the output that it observes or else returns.
	call   system.CallID
	output system.OutputID
}

type observation struct {
	call   system.CallID
	output system.OutputID
}

func newSystem(f *file, impl *machine, alphabet *system.Alphabet) (*implementation, error) {
	s := &implementation{file: f, impl: impl, alphabet: alphabet, initial: impl.initial, values: map[observation]string{}}
	numbers := map[string]int{}
	for _, step := range impl.steps(func(step *step) bool { return step.thread != nil }) {
		if _, known := numbers[step.thread.String()]; known {
			continue
		}
		if len(numbers) == system.MaxThreads {
			return nil, f.errorAt(step.thread.offset, "use fewer threads",
				"a machine can name at most %d threads", system.MaxThreads)
		}
		numbers[step.thread.String()] = len(numbers)
		if step.thread.kind == kindNumber {
			s.threads = append(s.threads, "T"+step.thread.String())
		} else {
			s.threads = append(s.threads, step.thread.text)
		}
	}
	for _, state := range impl.states {
		var moves []move
		for _, step := range state.steps {
			m := move{step: step, to: step.to, thread: s.unnamed(), site: s.site(step.source)}
			if step.thread != nil {
				m.thread = uint8(numbers[step.thread.String()])
			}
			moves = append(moves, m)
		}
		if state.aborts != nil {
			moves = append(moves, move{thread: s.unnamed(), site: s.site(state.aborts), events: system.Panicked})
		}
		s.addState(state.name.text, state.text, moves)
	}
	return s, nil
}

func (s *implementation) addState(name, text string, moves []move) {
	s.names = append(s.names, name)
	s.texts = append(s.texts, text)
	s.moves = append(s.moves, moves)
}

// site returns a new Site for a place in the file.
func (s *implementation) site(v *value) system.Site {
	s.sites = append(s.sites, v.offset)
	return system.Site(len(s.sites))
}

// unnamed returns the thread of the steps that name none.
func (s *implementation) unnamed() uint8 { return uint8(len(s.threads)) }

// observeValues makes each new value an observation, the initial one too, for
// a machine without events. The value stands in the place of a call.
func (s *implementation) observeValues() {
	var start []move
	for _, state := range s.initial {
		start = append(start, move{to: state, thread: s.unnamed(), site: s.site(s.impl.states[state].name)})
	}
	s.initial = []int{len(s.moves)}
	s.addState("", "", start)
	for from, moves := range s.moves {
		for i, m := range moves {
			if text := s.texts[m.to]; !m.events.Has(system.Panicked) && text != s.texts[from] {
				m.events = system.Observed
				m.call, m.output = s.alphabet.CallID(system.Call{Op: text}), s.alphabet.OutputID(nil)
				moves[i] = m
				s.values[observation{m.call, m.output}] = text
			}
		}
	}
}

func (s *implementation) valueAfter(move system.Label) string {
	return s.values[observation{move.Call, move.Output}]
}

func (s *implementation) Threads() int {
	if !s.events {
		return 0
	}
	return len(s.threads)
}

func (s *implementation) ThreadName(thread int) string {
	switch {
	case thread < len(s.threads):
		return s.threads[thread]
	case len(s.threads) == 0:
		return s.impl.name
	}
	return "other"
}

func (s *implementation) Stepper(options system.StepOptions) (system.Stepper, error) {
	return &stepper{s, s.events && (options.NoMarks || options.Preserve == system.Histories)}, nil
}

type stepper struct {
	*implementation
	atReturn bool // calls are observed at their returns
}

// A configuration is a state of the system.
type configuration struct {
	state   int
	threads []system.Thread
}

func (c configuration) encode() []byte {
	key := binary.LittleEndian.AppendUint32(nil, uint32(c.state))
	for _, t := range c.threads {
		var call, output uint32
		if t.Pending {
			call = uint32(t.Call) + 1
		}
		if t.Observed {
			output = uint32(t.Output) + 1
		}
		key = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(key, call), output)
	}
	return key
}

func decode(key []byte) configuration {
	c := configuration{state: int(binary.LittleEndian.Uint32(key))}
	for key := range slices.Chunk(key[4:], 8) {
		var t system.Thread
		if call := binary.LittleEndian.Uint32(key); call != 0 {
			t.Pending, t.Call = true, system.CallID(call-1)
		}
		if output := binary.LittleEndian.Uint32(key[4:]); output != 0 {
			t.Observed, t.Output = true, system.OutputID(output-1)
		}
		c.threads = append(c.threads, t)
	}
	return c
}

// after returns a thread after one of its moves, which must be in order.
func after(t system.Thread, m move) system.Thread {
	if m.events.Has(system.Called) {
		t = system.Thread{Pending: true, Call: m.call}
	}
	if m.events.Has(system.Observed) {
		t.Observed, t.Output = true, m.output
	}
	if m.events.Has(system.Returned) {
		t = system.Thread{}
	}
	return t
}

func (s *stepper) take(c configuration, m move) (system.Label, configuration) {
	label := system.Label{Call: m.call, Output: m.output, Site: m.site, Thread: m.thread, Events: m.events}
	next := configuration{m.to, slices.Clone(c.threads)}
	if int(m.thread) < len(c.threads) {
		if !m.events.Has(system.Called) {
			label.Call = c.threads[m.thread].Call
		}
		next.threads[m.thread] = after(c.threads[m.thread], m)
	}
	if s.atReturn {
		label.Events &^= system.Observed
		if m.events.Has(system.Returned) {
			label.Events |= system.Observed
		}
	}
	return label, next
}

func (s *stepper) start(initial int) configuration {
	return configuration{s.initial[initial], make([]system.Thread, s.Threads())}
}

func (s *stepper) Initial() (states [][]byte, _ error) {
	for i := range s.initial {
		states = append(states, s.start(i).encode())
	}
	return states, nil
}

// nextSite returns where a thread's first step from a state is, or 0 if it has none.
func (s *implementation) nextSite(state, thread int) system.Site {
	if i := slices.IndexFunc(s.moves[state], func(m move) bool { return int(m.thread) == thread }); i >= 0 {
		return s.moves[state][i].site
	}
	return 0
}

func (s *stepper) Expand(state []byte, out *system.Expansion) error {
	c := decode(state)
	*out = system.Expansion{Threads: out.Threads[:0], Moves: out.Moves[:0]}
	for i, t := range c.threads {
		if t.Pending {
			t.At, out.MayHang = s.nextSite(c.state, i), true
		}
		if s.atReturn {
			t.Observed, t.Output = false, 0
		}
		out.Threads = append(out.Threads, t)
	}
	for _, m := range s.moves[c.state] {
		label, next := s.take(c, m)
		out.Moves = append(out.Moves, system.Move{Label: label})
		if !m.events.Has(system.Panicked) {
			out.Moves[len(out.Moves)-1].Next = next.encode()
		}
	}
	return nil
}

func (s *stepper) Replay(path system.Path) (*system.Run, error) {
	c := s.start(path.Initial)
	run := &system.Run{Start: s.snapshot(c), Cycle: path.Cycle}
	for i, index := range path.Moves {
		m := s.moves[c.state][index]
		label, next := s.take(c, m)
		step := system.RunStep{Label: label, Move: i, Position: s.Position(m.site)}
		step.Action = s.names[c.state] + " → " + s.names[m.to]
		switch from, to := s.texts[c.state], s.texts[m.to]; {
		case m.events.Has(system.Panicked):
			step.Action, next = "abort in "+s.names[c.state], c
		case m.step == nil:
			step.Action = "start in " + s.names[m.to]
		case from != to:
			step.Changes = []system.Change{{Name: "value", From: from, To: to}}
		}
		c, step.After = next, s.snapshot(next)
		run.Steps = append(run.Steps, step)
	}
	return run, nil
}

func (s *stepper) Inspect(state []byte) (*system.Snapshot, error) {
	return s.snapshot(decode(state)), nil
}

func (s *implementation) snapshot(c configuration) *system.Snapshot {
	if c.state == len(s.impl.states) { // before the initial value is shown
		return &system.Snapshot{}
	}
	state := s.impl.states[c.state]
	snapshot := &system.Snapshot{
		Shared: []system.Variable{{Name: "state", Value: s.names[c.state]}, {Name: "value", Value: s.texts[c.state]}},
	}
	for i, t := range c.threads {
		if !t.Pending {
			continue
		}
		// An abort ends the run, so it leaves no call blocked.
		view := system.ThreadView{Thread: i, Position: s.file.position(state.name.offset), Blocked: state.aborts == nil}
		if site := s.nextSite(c.state, i); site != 0 {
			view.Position, view.Blocked = s.Position(site), false
		}
		snapshot.Threads = append(snapshot.Threads, view)
	}
	return snapshot
}

func (s *implementation) Position(site system.Site) system.Position {
	if site == 0 {
		return system.Position{}
	}
	return s.file.position(s.sites[site-1])
}

// describe writes a step for the run of an error.
func (s *implementation) describe(m move) string {
	return fmt.Sprintf("%s  %s  %s → %s",
		s.ThreadName(int(m.thread)), s.Position(m.site), s.names[m.step.from], s.names[m.to])
}
