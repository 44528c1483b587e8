package sets

// This file decides which infinite sequences a source has.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
)

// A vertex is a state of the source in some small graph, with the arcs that
// may be taken infinitely often there. Their To is an index into that graph.
type vertex struct {
	member uint32
	arcs   []Arc
}

// onFairCycle says for each vertex whether a fair cycle passes it, one with a letter if that is asked for.
// A strongly connected component has such a cycle unless some thread is obliged
// to step at all of its vertices, and has no arc inside it.
func (s *Set) onFairCycle(graph []vertex, needLetter bool) []bool {
	on, inside := make([]bool, len(graph)), make([]bool, len(graph))
	var roots []uint32
	for i := range graph {
		roots = append(roots, uint32(i))
	}
	explore.Components(len(graph), roots, func(buffer []uint32, v uint32) []uint32 {
		for _, arc := range graph[v].arcs {
			buffer = append(buffer, arc.To)
		}
		return buffer
	}, func(component []uint32) {
		for _, v := range component {
			inside[v] = true
		}
		cycles, starved := false, ^uint64(0)
		for _, v := range component {
			starved &= s.obliged(graph[v].member)
			for _, arc := range graph[v].arcs {
				if inside[arc.To] {
					cycles = cycles || !needLetter || len(arc.Letters) > 0
					starved &^= arc.Thread
				}
			}
		}
		for _, v := range component {
			inside[v] = false
			on[v] = cycles && starved == 0
		}
	})
	return on
}

func (s *Set) obliged(member uint32) (threads uint64) {
	for _, arc := range s.arcs[member] {
		if arc.Obliged {
			threads |= arc.Thread
		}
	}
	return threads
}

// stuttering says for each member of a state whether it is on a cycle of stuttering.
func (s *Set) stuttering(members []uint32) []bool {
	graph := make([]vertex, len(members))
	for i, member := range members {
		graph[i].member = member
		for _, arc := range s.arcs[member] {
			if len(arc.Letters) == 0 && !arc.Finitely {
				to, _ := slices.BinarySearch(members, arc.To)
				arc.To = uint32(to)
				graph[i].arcs = append(graph[i].arcs, arc)
			}
		}
	}
	return s.onFairCycle(graph, false)
}

// mostRounds is how often a cycle is followed, in a source that may have
// infinitely many states, before it is taken not to come back to a state.
const mostRounds = 32

// hasLasso reports whether stem ⁀ cycle^ω is in the set, given the state after the stem.
func (s *Set) hasLasso(afterStem int, stem, cycle []string) (bool, error) {
	var rounds []int
	for state := afterStem; !slices.Contains(rounds, state); {
		rounds = append(rounds, state)
		if len(rounds) > mostRounds && s.source.Extent == Unknown {
			return false, nil
		}
		for _, letter := range cycle {
			var err error
			state, err = s.Next(state, letter)
			if state < 0 {
				return false, err
			}
		}
	}
	// Every prefix is there. Whether a run takes them all depends on fairness and on Finitely.
	type place struct {
		member uint32
		index  int // in the cycle
	}
	var graph []vertex
	var places []place
	numbers := map[place]uint32{}
	number := func(p place) uint32 {
		if _, seen := numbers[p]; !seen {
			numbers[p] = uint32(len(places))
			places = append(places, p)
		}
		return numbers[p]
	}
	for _, member := range s.membersOf(afterStem) {
		number(place{member, 0})
	}
	for i := 0; i < len(places); i++ {
		v := vertex{member: places[i].member}
		for _, arc := range s.arcs[v.member] {
			next := place{arc.To, (places[i].index + len(arc.Letters)) % len(cycle)}
			if len(arc.Letters) > 0 && arc.Letters[0] != cycle[places[i].index] {
				continue
			}
			arc.To = number(next)
			if !arc.Finitely {
				v.arcs = append(v.arcs, arc)
			}
		}
		graph = append(graph, v)
	}
	if !slices.Contains(s.onFairCycle(graph, true), true) {
		return false, nil
	}
	return s.source.Lassos(stem, cycle)
}

// shortestLasso reports whether no shorter stem or cycle gives the same sequence.
func shortestLasso(stem, cycle []string) bool {
	for period := 1; period < len(cycle); period++ {
		if len(cycle)%period == 0 && slices.Equal(cycle[period:], cycle[:len(cycle)-period]) {
			return false
		}
	}
	return len(stem) == 0 || stem[len(stem)-1] != cycle[len(cycle)-1]
}
