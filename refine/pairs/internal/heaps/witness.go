package heaps

// This file looks for a run whose results no sequential run has.

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/refine/pairs/internal/lang"
)

// MaxThreads is the most calls that may be in progress at a time.
const MaxThreads = 8

// A possibility is a way to linearize a run: the sequential state that it
// leaves, and for each call in progress its result, or 0 if it comes later.
type possibility struct {
	state   int
	results [MaxThreads]int
}

// An invocation is a method and the index of its arguments in Machine.args.
type invocation struct{ method, args int }

// A linearizations is what a run so far leaves open. This small tracker is the
// package's own, since sub-operations have no system.Spec for package possible to use.
type linearizations struct {
	pending  []invocation
	possible []possibility
}

// sequential tabulates what calls do when they run alone.
type sequential struct {
	*Machine
	states   []*state
	numbers  map[string]int // of states
	results  map[string]int // from 1
	outcomes map[[3]int][][2]int
}

// ChoosesNumbers reports whether some step chooses a number. Only small ones are
// enumerated, so a result that no sequential run seems to have proves nothing.
func ChoosesNumbers(spec *lang.Spec) bool {
	return slices.ContainsFunc(spec.Steps, func(step *lang.Step) bool {
		return slices.ContainsFunc(step.Code, func(in lang.Instr) bool {
			return in.Op == lang.Choose && in.Place.Type == nil
		})
	})
}

// Unexplained returns a run that is not linearizable with respect to the
// specification's own sequential runs, or nil. Its last step is the return that
// nothing explains.
func (m *Machine) Unexplained() ([]Event, error) {
	q := &sequential{Machine: m, numbers: map[string]int{}, results: map[string]int{}, outcomes: map[[3]int][][2]int{}}
	start := linearizations{possible: []possibility{{state: q.number(m.initial)}}}
	advance := func(l linearizations, n *node, key []byte) (linearizations, []byte, bool) {
		mv := n.move
		if method := mv.step.Method.Index; isFirst(mv.step) {
			args := slices.IndexFunc(m.args[method], func(list []value) bool { return slices.Equal(list, mv.args) })
			l.pending = append(slices.Clip(l.pending), invocation{method, args})
		}
		if mv.step.Last() {
			l = q.returned(l, mv.call, q.result(mv.to, mv.to.calls[mv.call]))
		}
		for _, inv := range l.pending {
			key = binary.AppendUvarint(key, uint64(inv.args))
		}
		for _, p := range l.possible {
			key = binary.AppendUvarint(key, uint64(p.state))
			for _, result := range p.results[:len(l.pending)] {
				key = binary.AppendUvarint(key, uint64(result))
			}
		}
		return l, key, len(l.possible) == 0
	}
	_, end, err := search(m, callOrder, start, advance)
	if m.stopped != nil { // which may have hidden an explanation
		return nil, m.stopped
	}
	if end == nil {
		return nil, err
	}
	return m.describe(end), nil
}

// returned keeps the possibilities in which call i has the given result, after
// letting any pending calls take effect before it.
func (q *sequential) returned(l linearizations, i, result int) linearizations {
	var kept []possibility
	seen := map[possibility]bool{}
	var extend func(p possibility)
	extend = func(p possibility) {
		if seen[p] {
			return
		}
		seen[p] = true
		if p.results[i] != 0 {
			if p.results[i] == result {
				_ = slices.Delete(p.results[:], i, i+1) // in place
				kept = append(kept, p)
			}
			return
		}
		for j, inv := range l.pending {
			if p.results[j] != 0 {
				continue
			}
			for _, outcome := range q.alone(p.state, inv) {
				next := p
				next.state, next.results[j] = outcome[0], outcome[1]
				extend(next)
			}
		}
	}
	for _, p := range l.possible {
		extend(p)
	}
	slices.SortFunc(kept, func(a, b possibility) int {
		if a.state != b.state {
			return a.state - b.state
		}
		return slices.Compare(a.results[:], b.results[:])
	})
	return linearizations{slices.Delete(slices.Clone(l.pending), i, i+1), slices.Compact(kept)}
}

// alone lists the states and results that a call can end with, undisturbed.
func (q *sequential) alone(from int, inv invocation) [][2]int {
	key := [3]int{from, inv.method, inv.args}
	outcomes, ok := q.outcomes[key]
	if ok {
		return outcomes
	}
	var run func(s *state)
	run = func(s *state) {
		if c := s.calls[0]; c.finished() {
			outcomes = append(outcomes, [2]int{q.number(s.retired()), q.result(s, c)})
		}
		for mv := range q.moves(s, 0, nil) {
			run(mv.to)
		}
	}
	run(q.states[from].start(q.spec.Methods[inv.method], q.args[inv.method][inv.args]))
	q.outcomes[key] = outcomes
	return outcomes
}

func (q *sequential) number(s *state) int {
	key := string(q.encoder.encode(s, liveOnly))
	if _, ok := q.numbers[key]; !ok {
		q.numbers[key], q.states = len(q.states), append(q.states, s)
	}
	return q.numbers[key]
}

func (q *sequential) result(s *state, c call) int {
	key := fmt.Sprint(results(s, c))
	if q.results[key] == 0 {
		q.results[key] = len(q.results) + 1
	}
	return q.results[key]
}
