package reorder

// The argument is an induction on a history. Let it be sequential but for its
// last step, which continues the prefix x. Take the prefixes after x from left
// to right, and move each left as far as it goes. One that does not get past x
// stops behind x or behind another that stopped, so it is in Closure(x). Swaps
// keep a history valid, so each of those that the last step meets on its way
// left is orderable before it. If all such are reversible too, it reaches x.

import "slices"

// A Result is the outcome of Check.
type Result struct {
	// Closures holds, for each proper prefix checked, the prefixes in its closure.
	Closures map[int][]int
	Failure  *Failure // nil if every valid history can be made sequential
}

// A Failure is a sequence that the algorithm cannot make sequential: a prefix,
// prefixes of other calls that are each stuck behind the one before, and the
// first call's next step, which is stuck behind them.
type Failure struct {
	Prefix  int
	Between []int
	Next    int
	// Stuck holds, for each of Between and then for Next, a pair that holds it back.
	Stuck []Pair
}

// Check runs Algorithm 1. Of its failures, it returns one with the fewest steps
// among the first found for each prefix.
func Check(t *Table) Result {
	c := &checker{Table: t, followers: map[int][]member{}}
	for step := range t.Steps {
		c.prefixes = append(c.prefixes, t.Prefix(step))
	}
	result := Result{Closures: map[int][]int{}}
	for x, step := range t.Steps {
		if step.Last {
			continue
		}
		closure := c.closure(x)
		prefixes := []int{}
		for _, y := range closure {
			prefixes = append(prefixes, y.prefix)
		}
		slices.Sort(prefixes)
		result.Closures[x] = slices.Compact(prefixes)
		if f := c.failure(x, closure); f != nil && (result.Failure == nil || c.length(f) < c.length(result.Failure)) {
			result.Failure = f
		}
	}
	return result
}

type checker struct {
	*Table
	prefixes  [][]int
	followers map[int][]member
}

// A member of a closure is a prefix, in one case with the call of x.
type member struct {
	prefix, inCase int
	behind         int // the index of the member that it is stuck behind, or -1 for x
	stuck          Pair
}

// stuckBehind lists the prefixes that can follow z and cannot get past it.
func (c *checker) stuckBehind(z int) []member {
	found, ok := c.followers[z]
	if ok {
		return found
	}
	for w := range c.Steps {
		for k := range c.Cases(z, w) {
			if r, stuck := c.relate(c.prefixes[z], c.prefixes[w], k); r == Orderable {
				found = append(found, member{w, k, -1, stuck})
			}
		}
	}
	c.followers[z] = found
	return found
}

// closure is Closure(x). The printed line 31 adds the prefixes that are
// reversible with a member; the proof needs those that are not.
func (c *checker) closure(x int) []member {
	members := slices.Clone(c.stuckBehind(x))
	seen := map[[2]int]bool{}
	for _, m := range members {
		seen[[2]int{m.prefix, m.inCase}] = true
	}
	for i := 0; i < len(members); i++ {
		for _, w := range c.stuckBehind(members[i].prefix) {
			// Its case with that member says nothing of its case with x.
			for k := range c.Cases(x, w.prefix) {
				if key := [2]int{w.prefix, k}; !seen[key] {
					seen[key] = true
					members = append(members, member{w.prefix, k, i, w.stuck})
				}
			}
		}
	}
	return members
}

func (c *checker) failure(x int, closure []member) *Failure {
	for i, y := range closure {
		for next, step := range c.Steps {
			if step.Parent != x {
				continue
			}
			r, stuck := c.relate(c.prefixes[y.prefix], []int{next}, c.Swapped(Pair{x, y.prefix, y.inCase}).Case)
			if r != Orderable {
				continue
			}
			f := &Failure{Prefix: x, Next: next, Stuck: []Pair{stuck}}
			for ; i >= 0; i = closure[i].behind {
				f.Between = slices.Insert(f.Between, 0, closure[i].prefix)
				f.Stuck = slices.Insert(f.Stuck, 0, closure[i].stuck)
			}
			return f
		}
	}
	return nil
}

func (c *checker) length(f *Failure) int {
	n := len(c.prefixes[f.Prefix])
	for _, y := range f.Between {
		n += len(c.prefixes[y])
	}
	return n
}

// relate lifts the table to the steps xs of one call followed by the steps ys
// of another. It is Never if swaps can bring a Never pair together (Definition
// 5), Reversible if all of ys gets past all of xs, and otherwise Orderable,
// with a pair that stops it.
func (t *Table) relate(xs, ys []int, inCase int) (Relation, Pair) {
	result, stuck := Reversible, Pair{}
	reach := 0 // a step gets no further left than the one before it
	for _, b := range ys {
		for i := len(xs) - 1; i >= reach; i-- {
			p := Pair{xs[i], b, inCase}
			switch r := t.At(p); {
			case r == Never, r == Reversible && t.At(t.Swapped(p)) == Never:
				return Never, p
			case r == Orderable:
				result, stuck, reach = Orderable, p, i+1
			}
		}
	}
	return result, stuck
}
