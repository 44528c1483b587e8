package vm

// This file runs one call with no other call beside it, in every way that its
// choices and the object's own goroutines allow.

import (
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// A node of the search is a state in the middle of the call, or one of its endings.
type node struct {
	state   []byte
	outcome int // what finish returned, if the call has returned
	ended   bool
	panics  bool
	edges   []edge
}

type edge struct {
	to       int
	finitely bool // model.Finitely returned true
}

// An ending is all that a call can come to.
type ending struct {
	outcomes []outcome
	panic    *system.ModelError // one of its panics, if it has any
	diverges bool
	refused  bool
	blocks   bool // some of its runs come to a state where no thread can step
	mayWait  bool // there were goroutines before it, and some of its runs block or diverge
}

// An outcome is one result of a call, and whether it needs a true from model.Finitely.
type outcome struct {
	id       int
	finitely bool
}

// An aloneSearch builds the graph of one call, breadth first. Node 0 is the state before it.
type aloneSearch struct {
	*machine
	nodes    []node
	byState  map[string]int
	byResult map[int]int
	ending
}

// runAlone has thread 0 begin a call in the state, by start. Each time the call
// returns, finish gives the result a number.
func (m *machine) runAlone(state []byte, start func() stop, finish func() (int, stop)) (ending, error) {
	s := &aloneSearch{machine: m, nodes: []node{{state: state}}, byState: map[string]int{}, byResult: map[int]int{}}
	m.fuel = maxFuel
	amongGoroutines := false
	for from := 0; from < len(s.nodes); from++ {
		if s.nodes[from].ended {
			continue
		}
		m.decode(s.nodes[from].state)
		amongGoroutines = amongGoroutines || from == 0 && m.hasGoroutines()
		movers := []int{0}
		if from > 0 {
			movers = m.runnable()
		}
		for _, index := range movers {
			for range m.eachRun {
				var result stop
				if from == 0 {
					result = m.runCall(start)
				} else {
					result = m.runMove(index)
				}
				if !s.record(from, result, finish) {
					return ending{}, m.err
				}
			}
		}
	}
	s.conclude()
	s.blocks = slices.ContainsFunc(s.nodes, func(n node) bool { return !n.ended && len(n.edges) == 0 })
	s.mayWait = amongGoroutines && (s.blocks || s.diverges)
	return s.ending, nil
}

// runCall has thread 0 begin a call. That is a step, so that goroutines can run
// before the call's first access.
func (m *machine) runCall(start func() stop) stop {
	m.begin(0, 1)
	m.steps = 1
	if result := start(); result != going {
		return result
	}
	return m.run()
}

// runMove runs one move of a thread. Only a goroutine's steps are merged, because
// the call's last step also reads its output.
func (m *machine) runMove(index int) stop {
	limit := 1
	if m.merging && index >= m.clients {
		limit = maxMerged
	}
	for {
		m.begin(index, limit)
		result := m.run()
		if result != cut && (result != blocked || m.steps <= 1) {
			return result
		}
		limit = m.steps - 1
		m.undo()
	}
}

// runnable returns the threads that may go on: one that is inside a step, or else all.
func (m *machine) runnable() []int {
	var all []int
	for i, t := range m.threads {
		if t.atomicFrom > 0 {
			return []int{i}
		}
		if t.status == running {
			all = append(all, i)
		}
	}
	return all
}

// record adds the edge that a run made, and reports false if the run failed.
func (s *aloneSearch) record(from int, result stop, finish func() (int, stop)) bool {
	if result == returned && s.index > 0 {
		s.t.reset()
		result = paused
	}
	to := len(s.nodes)
	switch result {
	case blocked:
		return true
	case failed:
		return false
	case doomed:
		if s.panic == nil {
			s.panic = &system.ModelError{Position: s.Position(s.t.site), Cause: s.Program.StringAt(s.t.message)}
		}
		s.nodes = append(s.nodes, node{ended: true, panics: true})
	case returned:
		id, result := finish()
		if result != going {
			return false
		}
		to = cached(&s.byResult, id, func() int { return to })
		if to == len(s.nodes) {
			s.nodes = append(s.nodes, node{ended: true, outcome: id})
		}
	default:
		state := s.encode(nil, s.inOrder(), nil)
		to = cached(&s.byState, string(state), func() int { return to })
		if to == len(s.nodes) {
			s.nodes = append(s.nodes, node{state: state})
		}
		s.fuel -= len(state) / 8
	}
	s.nodes[from].edges = append(s.nodes[from].edges, edge{to, s.finitely})
	s.fuel--
	if s.fuel < 0 || len(s.nodes) > maxOutcomes {
		s.exhausted(fmt.Sprintf("one atomic call has gone through %d states without ending; "+
			"the likely cause is a loop whose counter grows for ever", len(s.nodes)))
		return false
	}
	return true
}

// conclude reads the ending off the finished graph.
func (s *aloneSearch) conclude() {
	// A node is plain if a path reaches it on which model.Finitely never returns true.
	plain, work := make([]bool, len(s.nodes)), []int{0}
	plain[0] = true
	for ; len(work) > 0; work = work[1:] {
		for _, e := range s.nodes[work[0]].edges {
			if !e.finitely && !plain[e.to] {
				plain[e.to], work = true, append(work, e.to)
			}
		}
	}
	s.diverges = s.loops(func(int) bool { return true })
	s.refused = !s.diverges || !s.loops(func(i int) bool { return plain[i] })
	for i, n := range s.nodes {
		if n.ended && !n.panics {
			s.outcomes = append(s.outcomes, outcome{n.outcome, !plain[i]})
		}
		s.refused = s.refused && !(plain[i] && n.ended)
	}
}

// loops reports whether the chosen nodes hold a cycle on which model.Finitely
// never returns true. It peels off the nodes that no such edge enters.
func (s *aloneSearch) loops(chosen func(int) bool) bool {
	inward, left := make([]int, len(s.nodes)), 0
	for i, n := range s.nodes {
		for _, e := range n.edges {
			if chosen(i) && !e.finitely {
				inward[e.to]++
				left++
			}
		}
	}
	var work []int
	for i, count := range inward {
		if count == 0 && chosen(i) {
			work = append(work, i)
		}
	}
	for ; len(work) > 0; work = work[1:] {
		for _, e := range s.nodes[work[0]].edges {
			if e.finitely {
				continue
			}
			left--
			inward[e.to]--
			if inward[e.to] == 0 {
				work = append(work, e.to)
			}
		}
	}
	return left > 0
}
