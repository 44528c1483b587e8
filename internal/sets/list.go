package sets

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
)

// A Listing is the start of a set: shortest first, and then in alphabetical order.
type Listing struct {
	Scope
	Sequences []Sequence `json:"sequences"`
	More      bool       `json:"more,omitempty"` // Query.Limit left some out
}

// A Sequence is a member of a set.
type Sequence struct {
	Text   string   `json:"text"` // in the paper's notation
	Stem   []string `json:"stem"`
	Cycle  []string `json:"cycle,omitempty"` // it follows the stem for ever
	Ending Ending   `json:"ending"`
	Calls  []string `json:"calls,omitempty"` // those that deadlock, diverge or abort
}

// endings returns the sequences that share a stem, without it. A stem that ends
// there is one sequence, whichever way it does.
func endings(ends []End) []Sequence {
	var sequences []Sequence
	for _, group := range [][]Ending{{Forbidden, Deadlocks, Stops}, {Diverges}, {Aborts}} {
		for _, ending := range group {
			s, found := Sequence{Ending: ending}, false
			for _, end := range ends {
				if found = found || end.Ending == ending; end.Ending == ending && end.Call != "" {
					s.Calls = append(s.Calls, end.Call)
				}
			}
			if found {
				sequences = append(sequences, s)
				break
			}
		}
	}
	return sequences
}

func (s *Set) notation(sequence Sequence) string {
	stem, cycle := sequence.Stem, sequence.Cycle
	switch {
	case sequence.Ending == Aborts:
		stem = append(slices.Clip(stem), "⊥")
	case sequence.Ending == Diverges && s.source.Values:
		stem, cycle = stem[:len(stem)-1], stem[len(stem)-1:]
	case sequence.Ending == Diverges:
		cycle = []string{"τ"}
	}
	text := "⟨" + strings.Join(stem, ", ") + "⟩"
	if len(cycle) == 0 {
		return text
	}
	return strings.TrimPrefix(text+" ⟨"+strings.Join(cycle, ", ")+"⟩^ω", "⟨⟩ ")
}

var errFull = errors.New("the listing is full")

// List lists a set of a model.
func List(ctx context.Context, m *system.Model, q Query, unfold Unfolder) (*Listing, error) {
	start := func(scope Scope) (*Listing, *Scope) {
		l := &Listing{Scope: scope, Sequences: []Sequence{}}
		return l, &l.Scope
	}
	return within(ctx, m, q, unfold, start, func(w *walk, l *Listing) error {
		lister := &lister{walk: w, listing: l, limit: q.Limit}
		for more := true; more; {
			err := lister.listLayer()
			if err == nil {
				more, err = w.deepen()
			}
			if l.More = err == errFull; l.More {
				return nil
			} else if err != nil {
				return err
			}
		}
		return nil
	})
}

// A lister lists the sequences that end in the last layer of a walk.
type lister struct {
	*walk
	listing *Listing
	limit   int
	tried   int64 // stems, for lassos

	useful  []map[int]bool // by layer: the states that lead to a sequence
	letters []string
	path    []int
}

func (l *lister) lassos() bool { return l.source.Lassos != nil && l.source.Extent != Acyclic }

func (l *lister) listLayer() error {
	last := len(l.layers) - 1
	l.useful = make([]map[int]bool, last+1)
	for i := last; i >= 0; i-- {
		l.useful[i] = map[int]bool{}
		for _, state := range l.layers[i] {
			useful := l.lassos()
			if i == last {
				ends, err := l.Ends(state)
				if err != nil {
					return err
				}
				useful = useful || len(ends) > 0
			} else {
				useful = slices.ContainsFunc(l.states[state].edges, func(e Edge) bool { return l.useful[i+1][e.To] })
			}
			if useful {
				l.useful[i][state] = true
			}
		}
		if len(l.useful[i]) == 0 {
			return nil
		}
	}
	return l.descend(0)
}

func (l *lister) descend(state int) error {
	if !l.useful[len(l.letters)][state] {
		return nil
	}
	if len(l.letters) == len(l.layers)-1 {
		return l.listStem(state)
	}
	for _, e := range l.states[state].edges {
		l.letters, l.path = append(l.letters, e.Letter), append(l.path, state)
		if err := l.descend(e.To); err != nil {
			return err
		}
		l.letters, l.path = l.letters[:len(l.letters)-1], l.path[:len(l.path)-1]
	}
	return nil
}

// listStem lists the sequences that are made of just the letters so far.
func (l *lister) listStem(state int) error {
	if err := l.spend(); err != nil {
		return err
	}
	letters := append([]string{}, l.letters...)
	for _, s := range endings(l.states[state].ends) {
		s.Stem = letters
		if err := l.add(s); err != nil {
			return err
		}
	}
	if !l.lassos() {
		return nil
	}
	if l.tried++; l.tried > l.meter.MaxStates() {
		return &system.LimitError{Reason: fmt.Sprintf("stopped after trying %d sequences as lassos (--max-states); try a smaller --depth", l.meter.MaxStates())}
	}
	for i, afterStem := range l.path {
		stem, cycle := letters[:i], letters[i:]
		if !shortestLasso(stem, cycle) {
			continue
		}
		has, err := l.hasLasso(afterStem, stem, cycle)
		if has && err == nil {
			err = l.add(Sequence{Stem: stem, Cycle: cycle, Ending: Repeats})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *lister) add(s Sequence) error {
	if l.limit > 0 && len(l.listing.Sequences) == l.limit {
		return errFull
	}
	s.Text = l.notation(s)
	l.listing.Sequences = append(l.listing.Sequences, s)
	return nil
}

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
		c := &Counts{Scope: scope, Total: new(big.Int), Finite: new(big.Int), Diverging: new(big.Int), Aborting: new(big.Int)}
		return c, &c.Scope
	}
	return within(ctx, m, q, unfold, start, func(w *walk, c *Counts) error {
		paths := map[int]*big.Int{0: big.NewInt(1)}
		for {
			layer := w.layers[len(w.layers)-1]
			for _, state := range layer {
				ends, err := w.Ends(state)
				if err != nil {
					return err
				}
				c.add(endings(ends), paths[state])
			}
			if more, err := w.deepen(); !more {
				c.Lassos = c.Depth > 0 && w.source.Lassos != nil && w.source.Extent != Acyclic
				return err
			}
			paths = w.pathsAfter(layer, paths)
			w.layers[len(w.layers)-2] = nil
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
