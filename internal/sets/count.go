package sets

import (
	"context"
	"math/big"

	"github.com/linrefine/linrefine/internal/system"
)

// Counts says how many sequences a set has. Lassos are not counted. If a limit
// stopped the count, it is of the sequences up to some length.
type Counts struct {
	Scope
	Total     *big.Int `json:"count"`
	Finite    *big.Int `json:"finite"`
	Diverging *big.Int `json:"diverging"`
	Aborting  *big.Int `json:"aborting"`
	// Lassos says that the set may have lassos too.
	Lassos bool `json:"lassos_left_out,omitempty"`
}

// Count counts a set of a model without listing it.
func Count(ctx context.Context, m *system.Model, q Query, unfold Unfolder) (*Counts, error) {
	start := func(scope Scope) (*Counts, *Scope) {
		c := &Counts{Scope: scope}
		c.Total, c.Finite, c.Diverging, c.Aborting = new(big.Int), new(big.Int), new(big.Int), new(big.Int)
		return c, &c.Scope
	}
	return within(ctx, m, q, unfold, start, func(w *walk, c *Counts) error {
		paths := map[int]*big.Int{0: big.NewInt(1)} // by state of the last layer, the stems that lead to it
		for {
			layer := w.layers[len(w.layers)-1]
			for _, state := range layer {
				ends, err := w.Ends(state)
				if err != nil {
					return err
				}
				c.add(endings(ends), paths[state])
			}
			more, err := w.deepen()
			if !more {
				c.Lassos = c.Depth > 0 && w.source.Lassos != nil && w.source.Extent != Acyclic
				return err
			}
			paths = w.pathsAfter(layer, paths)
			w.layers[len(w.layers)-2] = nil // a count never looks back
		}
	})
}

func (c *Counts) add(sequences []Sequence, stems *big.Int) {
	for _, s := range sequences {
		part := c.Finite
		switch s.Ending {
		case Diverges:
			part = c.Diverging
		case Aborts:
			part = c.Aborting
		}
		part.Add(part, stems)
		c.Total.Add(c.Total, stems)
	}
}

// pathsAfter counts the paths to each state that are one letter longer.
func (s *Set) pathsAfter(layer []int, paths map[int]*big.Int) map[int]*big.Int {
	next := map[int]*big.Int{}
	for _, state := range layer {
		for _, e := range s.states[state].edges {
			if next[e.To] == nil {
				next[e.To] = new(big.Int)
			}
			next[e.To].Add(next[e.To], paths[state])
		}
	}
	return next
}
