package progress

// This file finds a blocked call or a cycle in the expanded part of a graph.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
)

// A place is a state and the victim's number in it: state*threads + victim.
type place uint32

// A search looks for a failure of one condition.
type search struct {
	Condition
	graph   *explore.Graph
	threads int
	// doomed holds the states from which a victim is blocked, or takes a step of a cycle.
	doomed map[explore.State]victim
}

// A victim is a pending call that gets nowhere.
type victim struct {
	thread int
	move   int // the index of its step, or blocked
}

const blocked = -1

// newSearch finds the doomed states among those that are expanded.
func newSearch(c Condition, g *explore.Graph, m *system.Model) *search {
	s := &search{Condition: c, graph: g, threads: m.Impl.Threads(), doomed: map[explore.State]victim{}}
	var roots []place
	for state := range explore.State(g.Len()) {
		if !g.Expanded(state) {
			continue
		}
		for thread, t := range g.Threads(state) {
			if !t.Pending {
				continue
			}
			steps, back := false, false
			for _, e := range g.Edges(state) {
				move := g.Label(e)
				// An explicit machine's abort names no thread, and so ends the wait of each.
				aborts := m.Machines != nil && move.Events.Has(system.Panicked)
				steps = steps || int(move.Thread) == thread || aborts
				back = back || e.To <= state && c.admits(move, thread)
			}
			if !steps {
				s.doom(state, victim{thread, blocked})
			}
			if back { // every cycle has an edge that does not lead to a later state
				roots = append(roots, s.place(state, thread))
			}
		}
	}
	s.findCycles(roots)
	return s
}

func (s *search) found() bool { return len(s.doomed) > 0 }

func (s *search) doom(state explore.State, v victim) {
	if _, known := s.doomed[state]; !known {
		s.doomed[state] = v
	}
}

func (s *search) place(state explore.State, thread int) place {
	return place(int(state)*s.threads + thread)
}

func (s *search) at(p place) (state explore.State, thread int) {
	return explore.State(int(p) / s.threads), int(p) % s.threads
}

// moves visits the moves from a place that the condition admits, and says whether each is the victim's.
func (s *search) moves(from place, visit func(move int, to place, own bool)) {
	state, thread := s.at(from)
	for i, e := range s.graph.Edges(state) {
		if move := s.graph.Label(e); s.admits(move, thread) && s.graph.Expanded(e.To) {
			visit(i, s.place(e.To, s.graph.Perm(e).Of(thread)), int(move.Thread) == thread)
		}
	}
}

// findCycles dooms each state in which a victim has a step that stays in its component.
func (s *search) findCycles(roots []place) {
	inside := make([]bool, s.graph.Len()*s.threads)
	explore.Components(len(inside), roots, func(buffer []place, p place) []place {
		s.moves(p, func(_ int, to place, _ bool) { buffer = append(buffer, to) })
		return buffer
	}, func(component []place) {
		for _, p := range component {
			inside[p] = true
		}
		for _, p := range component {
			s.moves(p, func(move int, to place, own bool) {
				if state, thread := s.at(p); own && inside[to] {
					s.doom(state, victim{thread, move})
				}
			})
		}
		for _, p := range component {
			inside[p] = false
		}
	})
}

// path returns a run with the fewest calls to a doomed state, and a shortest cycle from there.
func (s *search) path() (system.Path, error) {
	// The product must not grow the graph, which may be infinite.
	p := explore.NewProduct(s.graph, 0, func(mark explore.Mark, _ explore.State, e explore.Edge) (explore.Mark, error) {
		if !s.graph.Expanded(e.To) {
			return explore.Drop, nil
		}
		return mark, nil
	})
	route, found, err := p.PathTo(func(n explore.Node) bool {
		_, doomed := s.doomed[p.State(n)]
		return doomed
	})
	switch {
	case err != nil:
		return system.Path{}, err
	case !found && p.Stopped() != nil:
		return system.Path{}, p.Stopped()
	case !found:
		return system.Path{}, &system.Fault{What: "a call that makes no progress has no path to it"}
	}
	path, state := route.Path(), p.State(route.End)
	if v := s.doomed[state]; v.move != blocked {
		cycle := s.cycle(s.place(state, v.thread), v.move)
		path.Moves = append(path.Moves, cycle...)
		path.Cycle = len(cycle)
	}
	return path, nil
}

// cycle returns the moves of a shortest cycle that leaves start by the given one.
func (s *search) cycle(start place, first int) []int {
	type arrival struct {
		from place
		move int
	}
	arrivals := map[place]arrival{}
	for queue := []place{start}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		s.moves(from, func(move int, to place, _ bool) {
			if _, known := arrivals[to]; !known && (from != start || move == first) {
				arrivals[to] = arrival{from, move}
				queue = append(queue, to)
			}
		})
		if _, closed := arrivals[start]; closed {
			break
		}
	}
	var moves []int
	for at := start; len(moves) == 0 || at != start; at = arrivals[at].from {
		moves = append(moves, arrivals[at].move)
	}
	slices.Reverse(moves)
	return moves
}
