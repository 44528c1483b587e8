package symbolic

// This file decides comparisons between unknowns, by cases.

import (
	"math"
	"slices"
)

// A term is an unknown plus a constant. Unknown 0 is the number 0.
type term struct {
	unknown int
	plus    int64
}

func constant(n int64) term { return term{plus: n} }

func (t term) add(n int64) term { return term{t.unknown, t.plus + n} }

const unbounded = math.MaxInt64 / 4

// constraints is a conjunction of bounds on differences, and of disequalities.
// It may take an impossible conjunction for possible, which loses no state.
type constraints struct {
	most  [][]int64 // unknown i − unknown j ≤ most[i][j], transitively closed
	apart [][2]term
}

func (c *constraints) newUnknown() term {
	n := len(c.most)
	for i := range c.most {
		c.most[i] = append(c.most[i], unbounded)
	}
	c.most = append(c.most, append(slices.Repeat([]int64{unbounded}, n), 0))
	return term{unknown: n}
}

// impliesAtMost reports whether a ≤ b follows from the bounds.
func (c *constraints) impliesAtMost(a, b term) bool {
	return c.most[a.unknown][b.unknown] <= b.plus-a.plus
}

func (c *constraints) impliesEqual(a, b term) bool {
	return c.impliesAtMost(a, b) && c.impliesAtMost(b, a)
}

func (c *constraints) impliesApart(a, b term) bool {
	// Whether a − b is p − q.
	same := func(p, q term) bool {
		shift := c.most[a.unknown][p.unknown] + a.plus - p.plus
		return c.impliesEqual(a, p.add(shift)) && c.impliesEqual(b, q.add(shift))
	}
	return c.impliesAtMost(a.add(1), b) || c.impliesAtMost(b.add(1), a) ||
		slices.ContainsFunc(c.apart, func(d [2]term) bool { return same(d[0], d[1]) || same(d[1], d[0]) })
}

// assumeAtMost adds a ≤ b, which the bounds must not contradict.
func (c *constraints) assumeAtMost(a, b term) {
	for _, row := range c.most {
		for j, from := range c.most[b.unknown] {
			if to := row[a.unknown]; to != unbounded && from != unbounded {
				row[j] = min(row[j], to+b.plus-a.plus+from)
			}
		}
	}
}

func (c *constraints) contradictory() bool {
	return slices.ContainsFunc(c.apart, func(d [2]term) bool { return c.impliesEqual(d[0], d[1]) })
}

// A split answers the comparisons of one run, and then moves on to the next
// combination of answers.
type split struct {
	constraints
	answers []bool
	asked   int
}

func (s *split) guess() bool {
	s.asked++
	if s.asked > len(s.answers) {
		s.answers = append(s.answers, true)
	}
	return s.answers[s.asked-1]
}

// restart forgets the constraints, and keeps the answers to replay.
func (s *split) restart() {
	s.constraints, s.asked = constraints{}, 0
	s.newUnknown()
}

// advance reports whether there is another combination.
func (s *split) advance() bool {
	for n := len(s.answers); n > 0; n-- {
		if s.answers[n-1] {
			s.answers = append(s.answers[:n-1], false)
			return true
		}
	}
	return false
}

func (s *split) equal(a, b term) bool {
	switch {
	case s.impliesEqual(a, b):
		return true
	case s.impliesApart(a, b):
		return false
	case s.guess():
		s.assumeAtMost(a, b)
		s.assumeAtMost(b, a)
		return true
	}
	s.apart = append(s.apart, [2]term{a, b})
	return false
}

func (s *split) atMost(a, b term) bool {
	switch {
	case s.impliesAtMost(a, b):
		return true
	case s.impliesAtMost(b.add(1), a):
		return false
	case s.guess():
		s.assumeAtMost(a, b)
		return true
	}
	s.assumeAtMost(b.add(1), a)
	return false
}

func (s *split) compare(a term, operator string, b term) bool {
	switch operator {
	case "==":
		return s.equal(a, b)
	case "!=":
		return !s.equal(a, b)
	case "<":
		return s.atMost(a.add(1), b)
	case "<=":
		return s.atMost(a, b)
	case ">":
		return !s.atMost(a, b)
	}
	return s.atMost(b, a)
}
