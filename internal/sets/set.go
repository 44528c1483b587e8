// Package sets lists and counts the sets of sequences that a model has: its
// traces, behaviours and histories.
//
// A set is given by a nondeterministic automaton, and is made deterministic on
// demand, by the subset construction. Each sequence is then one path, so counting
// needs no listing. A state of the given automaton is called a member.
package sets

import (
	"encoding/binary"
	"maps"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
)

// An Ending is the way in which a sequence ends.
type Ending string

// The endings.
const (
	Stops     Ending = "stops"     // with no call left waiting
	Deadlocks Ending = "deadlocks" // with calls that cannot go on
	Forbidden Ending = "forbidden" // in an element that the specification does not allow
	Diverges  Ending = "diverges"  // in infinite stuttering
	Aborts    Ending = "aborts"
	Repeats   Ending = "repeats" // it does not: it is a lasso
)

// An End is an Ending, with the call that causes it if that is known.
type End struct {
	Ending Ending
	Call   string
}

// An Arc is a step of a Source.
type Arc struct {
	Letters  []string // none if it stutters
	To       uint32   // below 1<<31
	Finitely bool     // an infinite sequence takes such arcs only finitely often
	// Thread is a bit for the arc's thread, if fairness concerns it. An infinite
	// sequence cannot for ever pass over a thread that has an Obliged arc.
	Thread  uint64
	Obliged bool
}

// A Source is a nondeterministic automaton whose letters are text.
type Source struct {
	Initial []Arc
	Arcs    func(state uint32) ([]Arc, error)
	// Ends says how sequences end in a state, given whether it can stutter for ever.
	Ends func(state uint32, stutters bool) ([]End, error)
	// Describe, if not nil, renders a state for people, or gives "".
	Describe func(state uint32) string

	// Lassos, if not nil, says that infinite sequences belong to the set, and which.
	Lassos func(stem, cycle []string) (bool, error)
	Extent Extent
	// Values says that letters are the values of states, so that infinite
	// stuttering repeats the last one.
	Values bool
}

// Extent is what is known of the size of a Source.
type Extent uint8

// The extents.
const (
	Acyclic Extent = iota // its sequences have a greatest length
	Finite                // it has finitely many states
	Unknown
)

// A Set is a Source made deterministic. Its states are numbered from 0, the initial one.
type Set struct {
	source Source
	meter  *system.Meter
	work   int // calls of spend so far

	// The source so far, with extra members so that no arc has more than one letter.
	arcs    map[uint32][]Arc // by member
	halfway uint32           // the next number for such an extra member

	// The deterministic states so far.
	members explore.Store // numbers them by their members, closed under stuttering
	states  []state
}

// firstHalfway is the extra member from which the source's Initial arcs lead. The other extra ones follow it.
const firstHalfway = 1 << 31

type state struct {
	expanded bool // edges is known
	edges    []Edge
	ends     []End // nil until it is known
}

// An Edge is a transition of a Set.
type Edge struct {
	Letter string
	To     int
}

// New returns the set of a source, held to the meter's limits.
func New(source Source, meter *system.Meter) (*Set, error) {
	s := &Set{source: source, meter: meter, arcs: map[uint32][]Arc{}, halfway: firstHalfway + 1}
	s.arcs[firstHalfway] = s.split(source.Initial)
	_, err := s.add([]uint32{firstHalfway})
	return s, err
}

// Len returns the number of states found.
func (s *Set) Len() int { return len(s.states) }

// spend counts a piece of work, and looks at the limits now and then.
func (s *Set) spend() error {
	size := int64(max(len(s.arcs), len(s.states)))
	s.work++
	if s.work%256 != 0 && size <= s.meter.MaxStates() {
		return nil
	}
	return s.meter.Check("unfolding", size)
}

// split puts a state between the letters of each arc.
func (s *Set) split(arcs []Arc) []Arc {
	arcs = slices.Clone(arcs)
	for i, arc := range arcs {
		if len(arc.Letters) > 1 {
			middle, rest := s.halfway, arc
			s.halfway++
			rest.Letters = arc.Letters[1:]
			arcs[i].Letters, arcs[i].To = arc.Letters[:1], middle
			s.arcs[middle] = s.split([]Arc{rest})
		}
	}
	return arcs
}

func (s *Set) arcsOf(member uint32) ([]Arc, error) {
	if err := s.spend(); err != nil {
		return nil, err
	}
	arcs, known := s.arcs[member]
	if !known {
		var err error
		if arcs, err = s.source.Arcs(member); err != nil {
			return nil, err
		}
		arcs = s.split(arcs)
		s.arcs[member] = arcs
	}
	return arcs, nil
}

// add returns the state for some of the source's, and all that stuttering reaches.
func (s *Set) add(queue []uint32) (int, error) {
	closure := map[uint32]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		if closure[queue[0]] {
			continue
		}
		closure[queue[0]] = true
		arcs, err := s.arcsOf(queue[0])
		if err != nil {
			return 0, err
		}
		for _, arc := range arcs {
			if len(arc.Letters) == 0 {
				queue = append(queue, arc.To)
			}
		}
	}
	var key []byte
	for _, member := range slices.Sorted(maps.Keys(closure)) {
		key = binary.LittleEndian.AppendUint32(key, member)
	}
	number, fresh := s.members.Add(key)
	if fresh {
		s.states = append(s.states, state{})
	}
	return int(number), nil
}

func (s *Set) membersOf(state int) (members []uint32) {
	for key := s.members.Bytes(uint32(state)); len(key) > 0; key = key[4:] {
		members = append(members, binary.LittleEndian.Uint32(key))
	}
	return members
}

// Edges returns the transitions of a state, in the order of their letters.
func (s *Set) Edges(state int) ([]Edge, error) {
	if s.states[state].expanded {
		return s.states[state].edges, nil
	}
	targets := map[string][]uint32{}
	for _, member := range s.membersOf(state) {
		for _, arc := range s.arcs[member] {
			if len(arc.Letters) > 0 {
				targets[arc.Letters[0]] = append(targets[arc.Letters[0]], arc.To)
			}
		}
	}
	var edges []Edge
	for _, letter := range slices.Sorted(maps.Keys(targets)) {
		to, err := s.add(targets[letter])
		if err != nil {
			return nil, err
		}
		edges = append(edges, Edge{letter, to})
	}
	s.states[state].expanded, s.states[state].edges = true, edges
	return edges, nil
}

// Next returns the state after a letter, or -1 if there is none.
func (s *Set) Next(state int, letter string) (int, error) {
	edges, err := s.Edges(state)
	compare := func(e Edge, letter string) int { return strings.Compare(e.Letter, letter) }
	i, found := slices.BinarySearchFunc(edges, letter, compare)
	if !found {
		return -1, err
	}
	return edges[i].To, nil
}

// Ends returns the ways in which the sequences that lead to a state can end.
func (s *Set) Ends(state int) ([]End, error) {
	if ends := s.states[state].ends; ends != nil {
		return ends, nil
	}
	members := s.membersOf(state)
	stutters := s.stuttering(members)
	found := map[End]bool{}
	for i, member := range members {
		if member >= firstHalfway {
			continue
		}
		ends, err := s.source.Ends(member, stutters[i])
		if err != nil {
			return nil, err
		}
		for _, end := range ends {
			found[end] = true
		}
	}
	ends := slices.AppendSeq([]End{}, maps.Keys(found))
	slices.SortFunc(ends, func(a, b End) int {
		return strings.Compare(string(a.Ending)+a.Call, string(b.Ending)+b.Call)
	})
	s.states[state].ends = ends
	return ends, nil
}

// Describe returns the different descriptions of the source's states in a state, in order.
func (s *Set) Describe(state int) []string {
	var texts []string
	for _, member := range s.membersOf(state) {
		if member < firstHalfway && s.source.Describe != nil {
			texts = append(texts, s.source.Describe(member))
		}
	}
	slices.Sort(texts)
	return slices.DeleteFunc(slices.Compact(texts), func(text string) bool { return text == "" })
}

// Finitely reports whether every arc with a letter from a state is marked so.
func (s *Set) Finitely(state int, letter string) bool {
	return !slices.ContainsFunc(s.membersOf(state), func(member uint32) bool {
		return slices.ContainsFunc(s.arcs[member], func(arc Arc) bool {
			return !arc.Finitely && len(arc.Letters) > 0 && arc.Letters[0] == letter
		})
	})
}
