package consistency

// This file is the automaton that reads a run and judges its history.

import (
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
)

// The marks at which a run is followed no further. Any other numbers a past.
const (
	excused   = explore.Final + iota // some permitted order aborts the specification
	unordered                        // no permitted order gives the history's results
	panicked
)

// A monitor is a deterministic automaton whose states are pasts, built on demand.
type monitor struct {
	condition Condition
	model     *system.Model
	graph     *explore.Graph
	// inTurn makes interchangeable threads start in the order of their numbers.
	inTurn bool

	pasts     explore.Store
	rulings   []explore.Mark        // by past: itself, the past that it shrinks to, or a final mark
	steps     map[step]explore.Mark // the transitions so far
	stateSets [][]system.SpecState  // by past.start
	setIDs    map[string]uint32
	excuse    *abort // the first that a run relied on

	effort, budget int // in moves followed, calls copied and cuts tried; a budget of 0 is no limit
	polled         int // the effort when the limits were last looked at
	longest        int // the most calls in a past that the search has gone on from

	// Room that is reused.
	calls            []call
	key              []byte
	chains           []chain
	round, nextRound []cut
}

// A step is an event after a past. Its output is pending if it is a call.
type step struct {
	from  explore.Mark
	event call
}

var errBudget = &system.LimitError{Reason: "the search was given up"}

func newMonitor(c Condition, m *system.Model, g *explore.Graph, budget int) (*monitor, explore.Mark, error) {
	mon := &monitor{
		condition: c, model: m, graph: g, budget: budget,
		steps: map[step]explore.Mark{}, setIDs: map[string]uint32{},
	}
	if scripts, ok := g.Stepper.(system.Scripted); ok && c == Sequential && !m.Settings.NoReduce {
		mon.inTurn = scripts.Interchangeable()
	}
	initial, err := m.Spec.Initial()
	if err != nil {
		return nil, 0, err
	}
	return mon, mon.atBarrier(slices.Sorted(slices.Values(initial))), nil
}

// spend counts work against the budget and the model's limits.
func (m *monitor) spend(units int) error {
	m.effort += units
	switch {
	case m.budget > 0 && m.effort > m.budget:
		return errBudget
	case m.effort < m.polled+1<<16:
		return nil
	}
	m.polled = m.effort
	return m.graph.Meter().Check("ordering calls", int64(m.pasts.Len()))
}

// follow is the explore.Monitor.
func (m *monitor) follow(mark explore.Mark, _ explore.State, e explore.Edge) (_ explore.Mark, err error) {
	if err := m.spend(1); err != nil {
		return 0, err
	}
	move := m.graph.Label(e)
	event := call{move.Call, pending, uint32(move.Thread)}
	if m.condition == Quiescent && !m.model.Spec.UsesThread() {
		event.thread = 0
	}
	if move.Events.Has(system.Called) {
		mark, err = m.after(step{mark, event})
	}
	event.output = move.Output
	if move.Events.Has(system.Returned) && mark&explore.Final == 0 && err == nil {
		mark, err = m.after(step{mark, event})
	}
	if move.Events.Has(system.Panicked) && mark&explore.Final == 0 {
		mark = panicked
	}
	return mark, err
}

func (m *monitor) after(s step) (explore.Mark, error) {
	if mark, known := m.steps[s]; known {
		return mark, nil
	}
	mark, err := m.extend(decode(m.pasts.Bytes(uint32(s.from)), m.calls), s.event)
	if err == nil {
		m.steps[s] = mark
	}
	return mark, err
}

// extend adds a call or a return to a past, and rules on the result.
func (m *monitor) extend(p past, event call) (explore.Mark, error) {
	m.longest = max(m.longest, len(p.calls))
	if err := m.spend(len(p.calls)); err != nil {
		return 0, err
	}
	thread := int(event.thread)
	byPrevious := func(c call) bool { return c.thread == event.thread-1 }
	switch {
	case !event.pending(): // the returned call takes the place of the pending one
		i := slices.Index(p.calls, call{event.id, pending, event.thread})
		p.calls = slices.Delete(p.calls, i, i+1)
	case m.condition == Quiescent:
	case isMain(m.model, thread):
		// The other threads have all returned, and this call waited for that.
		before, err := m.interleave(p)
		if err != nil {
			return 0, err
		}
		p = past{m.stateSet(before.ends), p.calls[:0]}
	case m.inTurn && 0 < thread && thread < m.model.Settings.Threads && !slices.ContainsFunc(p.calls, byPrevious):
		return explore.Drop, nil
	}
	p.calls = append(p.calls, event)
	slices.SortStableFunc(p.calls, m.condition.rank)
	m.calls = p.calls

	mark := m.number(p)
	if m.rulings[mark] == unruled {
		ruling, err := m.rule(p, mark)
		if err != nil {
			return 0, err
		}
		m.rulings[mark] = ruling
	}
	return m.rulings[mark], nil
}

// unruled is in monitor.rulings for a past that has not been judged.
const unruled = explore.Drop

func (m *monitor) number(p past) explore.Mark {
	m.key = p.encode(m.key[:0])
	number, fresh := m.pasts.Add(m.key)
	if fresh {
		m.rulings = append(m.rulings, unruled)
	}
	return explore.Mark(number)
}

// rule judges a past that has calls, and drops them if it ends at a barrier.
func (m *monitor) rule(p past, mark explore.Mark) (explore.Mark, error) {
	result, err := m.interleave(p)
	idle := !slices.ContainsFunc(p.calls, call.pending)
	switch {
	case err != nil:
		return 0, err
	case result.abort != nil:
		if m.excuse == nil {
			m.excuse = result.abort
		}
		return excused, nil
	case len(result.ends) == 0 && (idle || m.condition == Sequential):
		return unordered, nil
	case idle && (m.condition == Quiescent || m.alone(p.calls[0])):
		return m.atBarrier(result.ends), nil
	}
	return mark, nil
}

// alone reports whether every later call, of any thread, must come after c.
func (m *monitor) alone(c call) bool {
	oneThread := m.model.Settings.Threads == 1 && m.model.Settings.Ticks == 0
	return oneThread || isMain(m.model, int(c.thread))
}

// atBarrier returns the mark of the past that has no calls, and starts in the states.
func (m *monitor) atBarrier(states []system.SpecState) explore.Mark {
	return m.number(past{start: m.stateSet(states)})
}

func (m *monitor) stateSet(states []system.SpecState) uint32 {
	key := fmt.Sprint(states)
	id, known := m.setIDs[key]
	if !known {
		id = uint32(len(m.stateSets))
		m.setIDs[key], m.stateSets = id, append(m.stateSets, states)
	}
	return id
}
