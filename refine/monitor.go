package refine

import (
	"encoding/binary"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/traces"
)

// The marks at which a run is followed no further.
const (
	allowed = explore.Final + iota // the specification has aborted
	badTrace
	badAbort
)

var finalMarks = map[traces.Ruling]explore.Mark{
	traces.Aborted: allowed, traces.BadTrace: badTrace, traces.BadAbort: badAbort,
}

// A monitor is the specification as a deterministic automaton, built on demand.
//
// A mark numbers S(t). Where the specification has steps that it may take only
// finitely often, it is a co-Büchi automaton, and a mark also holds the part of
// S(t) that has needed none since the last breakpoint. When that part is empty
// there is a new breakpoint. The specification has an infinite trace just if
// the trace passes finitely many (the construction of Miyano and Hayashi).
type monitor struct {
	*Checker
	breakpoints bool // there can be infinite traces that the specification lacks

	sets explore.Store // by mark: the size of S(t), S(t), and the part of it
	key  []byte

	// The judge's answers, memoised.
	letters  []uint32                      // by explore.Edge.Kind: the letter of its observation, or 0 if not yet known
	alphabet map[traces.Observation]uint32 // the letters, from 1
	next     map[uint64]explore.Mark       // by mark<<32 | letter
	rulings  map[stop]traces.Ruling

	// aborted says that an abort allowed something, and excused is the first call whose abort did.
	aborted bool
	excused *system.CallID
}

// A stop is a deadlock or livelock, as far as the specification can tell.
type stop struct {
	mark     explore.Mark
	cast     uint32
	livelock bool
}

func newMonitor(c *Checker) *monitor {
	_, finitely := c.Model.Finitely()
	return &monitor{
		Checker: c, breakpoints: finitely && c.Model.Settings.Ops == system.Unbounded,
		alphabet: map[traces.Observation]uint32{}, next: map[uint64]explore.Mark{}, rulings: map[stop]traces.Ruling{},
	}
}

func (m *monitor) initial() (explore.Mark, error) {
	states, ruling, err := m.judge.Initial()
	if ruling == traces.Aborted {
		m.aborted = true
		return allowed, err
	}
	return m.mark(states, nil), err
}

func (m *monitor) mark(states, part traces.States) explore.Mark {
	m.key = binary.LittleEndian.AppendUint32(m.key[:0], uint32(len(states)))
	for _, set := range []traces.States{states, part} {
		for _, s := range set {
			m.key = binary.LittleEndian.AppendUint32(m.key, uint32(s))
		}
	}
	number, _ := m.sets.Add(m.key)
	return explore.Mark(number)
}

func (m *monitor) states(mark explore.Mark) (states, part traces.States) {
	key := m.sets.Bytes(uint32(mark))
	for i := 4; i < len(key); i += 4 {
		states = append(states, system.SpecState(binary.LittleEndian.Uint32(key[i:])))
	}
	size := binary.LittleEndian.Uint32(key)
	return states[:size], states[size:]
}

func (m *monitor) atBreakpoint(mark explore.Mark) bool {
	key := m.sets.Bytes(uint32(mark))
	return len(key) == 4+4*int(binary.LittleEndian.Uint32(key))
}

// step is the explore.Monitor.
func (m *monitor) step(mark explore.Mark, from explore.State, e explore.Edge) (explore.Mark, error) {
	switch events := m.Graph.Label(e).Events; {
	case events.Has(system.Doomed | system.Panicked): // the ruling depends on the threads, so it is not memoised
		return m.follow(mark, from, e)
	case !events.Has(system.Observed):
		return mark, nil
	}
	key := uint64(mark)<<32 | uint64(m.letter(e))
	next, known := m.next[key]
	if !known {
		var err error
		if next, err = m.follow(mark, from, e); err != nil {
			return 0, err
		}
		m.next[key] = next
	}
	return next, nil
}

func (m *monitor) letter(e explore.Edge) uint32 {
	for int(e.Kind) >= len(m.letters) {
		m.letters = append(m.letters, 0)
	}
	if m.letters[e.Kind] == 0 {
		o := traces.Observe(m.Model, m.Graph.Label(e))
		if m.alphabet[o] == 0 {
			m.alphabet[o] = uint32(len(m.alphabet) + 1)
		}
		m.letters[e.Kind] = m.alphabet[o]
	}
	return m.letters[e.Kind]
}

// follow asks the judge for the mark after an edge.
func (m *monitor) follow(mark explore.Mark, from explore.State, e explore.Edge) (explore.Mark, error) {
	move := m.Graph.Label(e)
	before, part := m.states(mark)
	after, ruling, err := m.judge.Follow(before, m.Graph.Threads(from), move)
	if err != nil {
		return 0, err
	}
	if ruling == traces.Aborted {
		m.aborted = true
		if m.excused == nil && int(move.Thread) < len(m.Graph.Threads(from)) {
			m.excused = &move.Call
		}
	}
	if ruling != traces.Matched {
		return finalMarks[ruling], nil
	}
	if m.breakpoints && move.Events.Has(system.Observed) {
		if len(part) == 0 { // a breakpoint: start again from all of S(t)
			part = before
		}
		part, err = m.judge.After(part, traces.Observe(m.Model, move), false)
	}
	return m.mark(after, part), err
}

// forbidsStop reports whether it is a failure to deadlock, or to livelock, in a state.
func (m *monitor) forbidsStop(mark explore.Mark, s explore.State, livelock bool) (bool, error) {
	key := stop{mark, m.Graph.Cast(s), livelock}
	ruling, known := m.rulings[key]
	if !known {
		rule := m.judge.Deadlock
		if livelock {
			rule = m.judge.Livelock
		}
		states, _ := m.states(mark)
		var err error
		if ruling, err = rule(states, m.Graph.Threads(s)); err != nil {
			return false, err
		}
		m.rulings[key] = ruling
		m.aborted = m.aborted || ruling == traces.Aborted
	}
	return ruling == traces.BadStop, nil
}

// excuse says which abort of the specification the verdict relies on, if any.
func (m *monitor) excuse() string {
	const relies = prose.ReliesOnAbort
	switch {
	case !m.aborted:
		return ""
	case m.Model.Settings.Abort == system.AbortInitial:
		return relies + "it can abort, so under --abort initial everything is allowed from the start."
	case m.Model.Machines != nil:
		return relies + "everything is allowed once it can be in a state that aborts."
	case m.Model.Settings.Abort == system.AbortPrefix:
		return relies + "under --abort prefix everything is allowed once any call could break its precondition."
	case m.excused == nil:
		return relies + "a call that breaks its precondition may wait for ever."
	}
	return "Traces are not judged beyond a call that aborts the specification, as " +
		m.Model.Alphabet.Call(*m.excused).String() + " can; the verdicts on traces rely on that."
}
