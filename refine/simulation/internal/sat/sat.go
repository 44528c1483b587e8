// Package sat finds the least model of a formula, for a given order of its
// variables, by conflict-driven clause learning. A general solver would return
// just any model, and the least is what makes inferred points few and repeatable.
package sat

import "slices"

// A Lit is a variable or its negation.
type Lit int32

// Not returns the negation.
func (l Lit) Not() Lit { return l ^ 1 }

// A Solver holds clauses. The zero value has none.
type Solver struct {
	clauses  [][]Lit
	watches  [][]int32 // by literal: the clauses that have it among their first two
	truth    []bool    // by literal
	levels   []int32   // by variable
	reasons  []int32   // by variable: the clause that forced it
	seen     []bool    // by variable, while a conflict is analysed
	activity []int     // by variable: the latest conflict that it had a part in
	model    []bool

	conflicts    int
	trail        []Lit
	decisions    []int // where each level starts in trail
	propagated   int
	contradicted bool
}

// Var returns a new variable.
func (s *Solver) Var() Lit {
	s.watches, s.truth = append(s.watches, nil, nil), append(s.truth, false, false)
	s.levels, s.reasons, s.seen = append(s.levels, 0), append(s.reasons, 0), append(s.seen, false)
	s.activity = append(s.activity, 0)
	return Lit(len(s.truth) - 2)
}

// True reports whether the model found last makes a variable true.
func (s *Solver) True(v Lit) bool { return s.model[v] }

// Add adds a clause.
func (s *Solver) Add(literals ...Lit) {
	s.backjump(0)
	var clause []Lit
	for _, l := range literals {
		if s.truth[l] || slices.Contains(clause, l.Not()) {
			return
		}
		if !s.truth[l.Not()] && !slices.Contains(clause, l) {
			clause = append(clause, l)
		}
	}
	switch len(clause) {
	case 0:
		s.contradicted = true
	case 1:
		s.assign(clause[0], -1)
	default:
		s.watch(clause)
	}
}

func (s *Solver) watch(clause []Lit) int32 {
	n := int32(len(s.clauses))
	s.clauses = append(s.clauses, clause)
	for _, l := range clause[:min(2, len(clause))] {
		s.watches[l] = append(s.watches[l], n)
	}
	return n
}

func (s *Solver) assign(l Lit, reason int32) {
	s.truth[l], s.levels[l/2], s.reasons[l/2] = true, int32(len(s.decisions)), reason
	s.trail = append(s.trail, l)
}

func (s *Solver) backjump(level int) {
	if level >= len(s.decisions) {
		return
	}
	start := s.decisions[level]
	for _, l := range s.trail[start:] {
		s.truth[l] = false
	}
	s.trail, s.decisions, s.propagated = s.trail[:start], s.decisions[:level], start
}

// Solve looks for a model. It decides only the given variables and takes the
// others as false unless they are forced, so the clauses that this would break
// must follow from the rest. It gives up if poll, which it calls at each
// conflict, returns an error.
func (s *Solver) Solve(variables []Lit, poll func() error) (found bool, err error) {
	return s.search(variables, nil, poll)
}

// Least is Solve for the model that makes the first variable false if any does,
// then the second, and so on.
func (s *Solver) Least(order []Lit, poll func() error) (bool, error) {
	if found, err := s.Solve(order, poll); !found {
		return false, err
	}
	var fixed []Lit
	for _, v := range order {
		if fixed = append(fixed, v.Not()); !s.True(v) {
			continue
		}
		if found, err := s.search(order, fixed, poll); err != nil {
			return false, err
		} else if !found {
			fixed[len(fixed)-1] = v
		}
	}
	return true, nil
}

const conflictsPerRestart = 64

func (s *Solver) search(variables, assumed []Lit, poll func() error) (bool, error) {
	s.backjump(0)
	for conflicts := 0; !s.contradicted; {
		if conflict := s.propagate(); conflict >= 0 {
			if s.contradicted = len(s.decisions) == 0; !s.contradicted {
				s.learn(conflict)
			}
			if conflicts++; conflicts%conflictsPerRestart == 0 {
				s.backjump(0)
			}
			if err := poll(); err != nil {
				return false, err
			}
			continue
		}
		next := Lit(-1)
		if level := len(s.decisions); level < len(assumed) {
			if next = assumed[level]; s.truth[next.Not()] {
				return false, nil
			}
		} else if next = s.mostActive(variables); next < 0 {
			s.model = append(s.model[:0], s.truth...)
			return true, nil
		}
		if s.decisions = append(s.decisions, len(s.trail)); !s.truth[next] {
			s.assign(next, -1)
		}
	}
	return false, nil
}

// mostActive returns the negation of the open variable that recent conflicts have involved most, or -1.
func (s *Solver) mostActive(variables []Lit) Lit {
	best := Lit(-1)
	for _, v := range variables {
		if !s.truth[v] && !s.truth[v.Not()] && (best < 0 || s.activity[v/2] > s.activity[best/2]) {
			best = v.Not()
		}
	}
	return best
}

// propagate assigns what the clauses force, and returns one that is false, or -1.
func (s *Solver) propagate() int32 {
	for ; s.propagated < len(s.trail); s.propagated++ {
		gone := s.trail[s.propagated].Not()
		watching, kept := s.watches[gone], s.watches[gone][:0]
		for i, n := range watching {
			clause := s.clauses[n]
			if clause[0] == gone {
				clause[0], clause[1] = clause[1], gone
			}
			if !s.truth[clause[0]] && s.rewatch(n) {
				continue
			}
			if kept = append(kept, n); s.truth[clause[0].Not()] {
				s.watches[gone] = append(kept, watching[i+1:]...)
				return n
			} else if !s.truth[clause[0]] {
				s.assign(clause[0], n)
			}
		}
		s.watches[gone] = kept
	}
	return -1
}

// rewatch replaces a clause's second literal by one that is not false, if it has one.
func (s *Solver) rewatch(n int32) bool {
	clause := s.clauses[n]
	for j := 2; j < len(clause); j++ {
		if !s.truth[clause[j].Not()] {
			clause[1], clause[j] = clause[j], clause[1]
			s.watches[clause[1]] = append(s.watches[clause[1]], n)
			return true
		}
	}
	return false
}

// learn resolves a conflict until one literal of the present level is left, and
// goes back to the level at which the resulting clause forces it.
func (s *Solver) learn(conflict int32) {
	s.conflicts++
	learnt, open, at := []Lit{0}, 0, len(s.trail)
	for clause := s.clauses[conflict]; ; {
		for _, l := range clause {
			v := l / 2
			if s.seen[v] || s.levels[v] == 0 {
				continue
			}
			if s.seen[v], s.activity[v] = true, s.conflicts; int(s.levels[v]) == len(s.decisions) {
				open++
			} else {
				learnt = append(learnt, l)
			}
		}
		for at--; !s.seen[s.trail[at]/2]; at-- {
		}
		s.seen[s.trail[at]/2] = false
		if open--; open == 0 {
			break
		}
		clause = s.clauses[s.reasons[s.trail[at]/2]][1:]
	}
	learnt[0] = s.trail[at].Not()
	level := int32(0)
	for i := 1; i < len(learnt); i++ {
		if s.seen[learnt[i]/2] = false; s.levels[learnt[i]/2] > level {
			level, learnt[1], learnt[i] = s.levels[learnt[i]/2], learnt[i], learnt[1]
		}
	}
	s.backjump(int(level))
	if len(learnt) == 1 {
		s.assign(learnt[0], -1)
	} else {
		s.assign(learnt[0], s.watch(learnt))
	}
}
