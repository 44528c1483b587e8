package heaps

// This file derives the relations of pairs from the runs within the bounds.

import (
	"math/bits"
	"slices"

	"github.com/linrefine/linrefine/refine/pairs/internal/lang"
	"github.com/linrefine/linrefine/refine/pairs/internal/reorder"
)

// A Survey is what the runs within the bounds show. As an operation is a
// successful execution of a method, pairs count only where they occur in a run
// whose calls can all finish.
type Survey struct {
	Table *reorder.Table
	// Ran marks the steps that occur in such a run.
	Ran []bool
	// Conditions holds, for some pairs of steps, comparisons of shared pointers
	// that are true whenever the pair starts, and not whenever its first step does.
	Conditions map[[2]int][]string
	// Refuted holds, by index in Spec.Supplied, a run that ends with a pair that
	// contradicts the relation.
	Refuted map[int]Refutation
	// Stranded is a run after which some call that has written shared state
	// cannot finish, unless more calls are made.
	Stranded []Event
}

// A Refutation is a run that contradicts a supplied relation.
type Refutation struct {
	Why string
	Run []Event
}

// A surveyor fills in a Survey.
type surveyor struct {
	*Machine
	*Survey
	ceiling   *reorder.Table
	finishing *goal
	supplied  map[reorder.Pair]int // indices in Spec.Supplied
	atoms     []atom
	// Sets of atoms: those false at some start of a step, and of a pair.
	stepFalse []uint64
	pairFalse map[[2]int]uint64
}

// Survey enumerates the runs. ceiling, if not nil, holds relations known for
// all states; a pair that is seen to be no stronger is not tried again.
func (m *Machine) Survey(ceiling *reorder.Table) (*Survey, error) {
	noMonitor := func(none struct{}, _ *node, key []byte) (struct{}, []byte, bool) { return none, key, false }
	all, _, err := search(m, liveOnly, struct{}{}, noMonitor)
	if err != nil {
		return nil, err
	}
	steps := len(m.spec.Steps)
	s := &surveyor{
		Machine: m, ceiling: ceiling, finishing: newGoal(idle), supplied: map[reorder.Pair]int{},
		atoms: atomsOf(m.spec), stepFalse: make([]uint64, steps), pairFalse: map[[2]int]uint64{},
		Survey: &Survey{
			Table: reorder.NewTable(m.spec.Shape), Ran: make([]bool, steps),
			Conditions: map[[2]int][]string{}, Refuted: map[int]Refutation{},
		},
	}
	for i, claim := range m.spec.Supplied {
		for _, p := range claim.Pairs {
			s.supplied[p] = i
		}
	}
	hasWritten := func(c call) bool { return c.done.Dirty }
	settling := newGoal(func(s *state) bool { return !slices.ContainsFunc(s.calls, hasWritten) })
	for _, n := range all {
		if s.Stranded == nil && !m.canReach(settling, n.state, 0) {
			s.Stranded = m.describe(n)
		}
		if s.finishes(n.state) {
			s.pairsFrom(n)
		}
		if m.stopped != nil {
			return nil, m.stopped
		}
	}
	for steps, seenFalse := range s.pairFalse {
		for set := s.stepFalse[steps[0]] &^ seenFalse; set != 0; set &= set - 1 {
			s.Conditions[steps] = append(s.Conditions[steps], s.atoms[bits.TrailingZeros64(set)].text)
		}
	}
	return s.Survey, nil
}

func (s *surveyor) finishes(st *state) bool {
	return s.canReach(s.finishing, st.retired(), s.bounds.Calls)
}

// pairsFrom observes each two steps of different calls that can follow a node.
func (s *surveyor) pairsFrom(n *node) {
	falseHere := s.falseAtoms(n.state)
	for first := range s.moves(n.state, s.bounds.Calls, nil) {
		if !s.finishes(first.to) {
			continue
		}
		a := first.step
		s.Ran[a.Index] = true
		s.stepFalse[a.Index] |= falseHere
		informative := func(b *lang.Step) bool {
			return falseHere&^s.pairFalse[[2]int{a.Index, b.Index}] != 0 || !s.settled(a, b)
		}
		for second := range s.moves(first.to, s.bounds.Calls, informative) {
			if second.call != first.call && s.finishes(second.to) {
				s.pairFalse[[2]int{a.Index, second.step.Index}] |= falseHere
				s.observe(n, first, second)
			}
		}
	}
}

// settled reports whether no further run can change what is known of a and b.
func (s *surveyor) settled(a, b *lang.Step) bool {
	for c := range s.Table.Cases(a.Index, b.Index) {
		p := reorder.Pair{A: a.Index, B: b.Index, Case: c}
		if i, ok := s.supplied[p]; ok && s.spec.Supplied[i].OnlyIf != nil || !s.atCeiling(p) {
			return false
		}
	}
	return true
}

func (s *surveyor) atCeiling(p reorder.Pair) bool {
	return s.Table.At(p) == reorder.Orderable || s.ceiling != nil && s.Table.At(p) >= s.ceiling.At(p)
}

// observe weakens the relation of a pair to what this occurrence of it allows.
func (s *surveyor) observe(n *node, first, second move) {
	end := second.to
	mine, theirs := end.locals(end.calls[first.call]), end.locals(end.calls[second.call])
	relation := reorder.Never // until it is needed
	equal := func(i, j int) bool { return mine[i] == theirs[j] }
	for _, c := range s.spec.PossibleCases(first.step, second.step, equal) {
		p := reorder.Pair{A: first.step.Index, B: second.step.Index, Case: c}
		if relation == reorder.Never && (!s.atCeiling(p) || s.Table.At(p) == reorder.Never) {
			relation = reorder.Orderable
			if !s.Table.Boundary(p.A, p.B) && s.commute(n.state, first, second) {
				relation = reorder.Reversible
			}
		}
		s.Table.Set(p, max(relation, s.Table.At(p)))
		if i, ok := s.supplied[p]; ok && s.Refuted[i].Run == nil {
			if why := s.contradiction(s.spec.Supplied[i], relation, n.state); why != "" {
				s.Refuted[i] = Refutation{why, s.describe(n.then(first).then(second))}
			}
		}
	}
}

func (s *surveyor) contradiction(claim lang.Supplied, seen reorder.Relation, before *state) string {
	switch {
	case seen > claim.Relation && claim.Relation == reorder.Never:
		return "the pair occurs"
	case seen > claim.Relation:
		return "the other order cannot run, or ends in another state"
	case !s.execute(before, call{}, claim.OnlyIf):
		return "the pair occurs where its condition is false"
	}
	return ""
}

// commute reports whether the two steps, in the other order, can end in the
// same state. Figure 10 asks this only where the other order can run at all,
// which is too little to justify a swap.
func (s *surveyor) commute(from *state, first, second move) bool {
	for _, mv := range []move{first, second} {
		if isFirst(mv.step) {
			from = from.start(mv.step.Method, mv.args)
		}
	}
	want := string(s.encoder.encode(second.to, allLocals))
	return !s.take(from, second.call, second.step, func(middle *state) bool {
		return s.take(middle, first.call, first.step, func(end *state) bool {
			return string(s.encoder.encode(end, allLocals)) != want
		})
	})
}

// An atom compares a shared pointer with another, or with NULL if right is -1.
type atom struct {
	left, right int
	equal       bool
	text        string
}

func atomsOf(spec *lang.Spec) []atom {
	var atoms []atom
	add := func(left, right int, name string) {
		v := spec.Shared[left].Name
		atoms = append(atoms, atom{left, right, true, v + " == " + name}, atom{left, right, false, v + " != " + name})
	}
	for i, v := range spec.Shared {
		if v.Type == nil {
			continue
		}
		add(i, -1, "NULL")
		for j := i + 1; j < len(spec.Shared); j++ {
			if spec.Shared[j].Type == v.Type {
				add(i, j, spec.Shared[j].Name)
			}
		}
	}
	return atoms[:min(len(atoms), 64)]
}

func (s *surveyor) falseAtoms(st *state) (set uint64) {
	for i, a := range s.atoms {
		other := value(0)
		if a.right >= 0 {
			other = st.memory[a.right]
		}
		if (st.memory[a.left] == other) != a.equal {
			set |= 1 << i
		}
	}
	return set
}
