// Package sat finds the least model of a formula, for a given order of its
// variables, by conflict-driven clause learning. A general solver would return
// just any model, and the least is what makes inferred points few and repeatable.
package sat

import "slices"

// A Lit is a variable or its negation: twice the variable's number, plus one if it is negated.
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
	trail        []Lit // the true literals, in the order of their assignment
	decisions    []int // where each level starts in trail
	propagated   int   // the length of the part of trail whose consequences are drawn
	contradicted bool  // the clauses have no model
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

// backjump undoes the assignments above a level.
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
		fixed = append(fixed, v.Not())
		if !s.True(v) {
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

// search looks for a model in which the assumed literals are true. They are its first decisions.
func (s *Solver) search(variables, assumed []Lit, poll func() error) (bool, error) {
	s.backjump(0)
	conflicts := 0
	for !s.contradicted {
		conflict := s.propagate()
		if conflict >= 0 {
			s.contradicted = len(s.decisions) == 0
			if !s.contradicted {
				s.learn(conflict)
			}
			conflicts++
			if conflicts%conflictsPerRestart == 0 {
				s.backjump(0)
			}
			if err := poll(); err != nil {
				return false, err
			}
			continue
		}
		var next Lit
		if level := len(s.decisions); level < len(assumed) {
			next = assumed[level]
		} else {
			next = s.mostActive(variables)
		}
		switch {
		case next < 0: // every variable has a value
			s.model = append(s.model[:0], s.truth...)
			return true, nil
		case s.truth[next.Not()]: // the clauses refute an assumption
			return false, nil
		}
		s.decisions = append(s.decisions, len(s.trail))
		if !s.truth[next] {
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
			kept = append(kept, n)
			if s.truth[clause[0].Not()] {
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
	learnt := []Lit{0} // the first place is for the literal of the present level
	open := 0          // the variables of the present level that are seen and not yet resolved
	at := len(s.trail)
	clause := s.clauses[conflict]
	for {
		for _, l := range clause {
			v := l / 2
			if s.seen[v] || s.levels[v] == 0 {
				continue
			}
			s.seen[v], s.activity[v] = true, s.conflicts
			if int(s.levels[v]) == len(s.decisions) {
				open++
			} else {
				learnt = append(learnt, l)
			}
		}
		at--
		for !s.seen[s.trail[at]/2] {
			at--
		}
		s.seen[s.trail[at]/2] = false
		open--
		if open == 0 {
			break
		}
		clause = s.clauses[s.reasons[s.trail[at]/2]][1:]
	}
	learnt[0] = s.trail[at].Not()
	level := int32(0)
	for i := 1; i < len(learnt); i++ {
		v := learnt[i] / 2
		s.seen[v] = false
		if s.levels[v] > level { // the second place is watched, so it takes the literal that was assigned last
			level = s.levels[v]
			learnt[1], learnt[i] = learnt[i], learnt[1]
		}
	}
	s.backjump(int(level))
	if len(learnt) == 1 {
		s.assign(learnt[0], -1)
	} else {
		s.assign(learnt[0], s.watch(learnt))
	}
}
