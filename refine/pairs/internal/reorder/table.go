// Package reorder decides, from a table of pairs alone, whether every valid
// history can be made sequential by swapping neighbours. It is Algorithm 1 of
// Singh, Neamtiu and Gupta, "Proving Concurrent Data Structures Linearizable".
package reorder

import "slices"

// A Relation says what is known of one step followed at once by a step of
// another call. Each claims less than the one before.
type Relation uint8

const (
	Never      Relation = iota // not orderable (Definition 3)
	Reversible                 // the other order always does the same (Definition 4)
	Orderable                  // no claim: it may occur, and may not be swapped
)

func (r Relation) String() string { return [...]string{"never", "reversible", "orderable"}[r] }

// A Step is a node in the tree of a method's paths. It also stands for the
// prefix that ends with it.
type Step struct {
	Method int
	Parent int // -1 for a first step
	Last   bool
}

// A Shape is what a table is about.
type Shape struct {
	Steps []Step
	// Mirror[m][n] has an element for each way in which a call of method m can
	// interact with one of n (§VI): the number of that case as n sees it. Two
	// calls are in one case for their whole lives.
	Mirror [][][]int
}

// A Pair is step A and then step B of another call, in one case.
type Pair struct{ A, B, Case int }

// Cases returns the number of cases for the calls of two steps.
func (s *Shape) Cases(a, b int) int { return len(s.Mirror[s.Steps[a].Method][s.Steps[b].Method]) }

// Swapped returns the pair in the other order.
func (s *Shape) Swapped(p Pair) Pair {
	return Pair{p.B, p.A, s.Mirror[s.Steps[p.A].Method][s.Steps[p.B].Method][p.Case]}
}

// Boundary reports whether a ends a call and b starts one.
func (s *Shape) Boundary(a, b int) bool { return s.Steps[a].Last && s.Steps[b].Parent < 0 }

// Pairs lists every pair, row by row.
func (s *Shape) Pairs() []Pair {
	var pairs []Pair
	for a := range s.Steps {
		for b := range s.Steps {
			for c := range s.Cases(a, b) {
				pairs = append(pairs, Pair{a, b, c})
			}
		}
	}
	return pairs
}

// Prefix returns the steps of a call up to and including step.
func (s *Shape) Prefix(step int) []int {
	var steps []int
	for ; step >= 0; step = s.Steps[step].Parent {
		steps = append(steps, step)
	}
	slices.Reverse(steps)
	return steps
}

// A Table gives every pair a relation.
type Table struct {
	*Shape
	cells [][]Relation
}

// NewTable returns a table in which every pair is Never.
func NewTable(s *Shape) *Table {
	n := len(s.Steps)
	t := &Table{s, make([][]Relation, n*n)}
	for i := range t.cells {
		t.cells[i] = make([]Relation, s.Cases(i/n, i%n))
	}
	return t
}

// Clone returns an independent copy.
func (t *Table) Clone() *Table {
	clone := &Table{t.Shape, slices.Clone(t.cells)}
	for i, cell := range t.cells {
		clone.cells[i] = slices.Clone(cell)
	}
	return clone
}

// At returns the relation of a pair.
func (t *Table) At(p Pair) Relation { return t.cells[p.A*len(t.Steps)+p.B][p.Case] }

// Set gives a pair a relation. A boundary pair is never made Reversible, which
// is what keeps calls that do not overlap in their order.
func (t *Table) Set(p Pair, r Relation) {
	if r == Reversible && t.Boundary(p.A, p.B) {
		r = Orderable
	}
	t.cells[p.A*len(t.Steps)+p.B][p.Case] = r
}

// Weakest returns the weakest relation of two steps over all cases.
func (t *Table) Weakest(a, b int) Relation { return slices.Max(t.cells[a*len(t.Steps)+b]) }

// Swappable reports whether b can be moved in front of a in some case.
func (t *Table) Swappable(a, b int) bool {
	return slices.Contains(t.cells[a*len(t.Steps)+b], Reversible)
}
