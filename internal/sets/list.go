package sets

import (
	"context"
	"errors"
	"fmt"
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

// endings returns the sequences that the ends make of one stem, with Stem unset.
// There are at most three: a finite one, a diverging one and an aborting one. The
// finite one may end in several ways, and is given the worst.
func endings(ends []End) []Sequence {
	var sequences []Sequence
	for _, group := range [][]Ending{{Forbidden, Deadlocks, Stops}, {Diverges}, {Aborts}} {
		for _, ending := range group {
			s, found := Sequence{Ending: ending}, false
			for _, end := range ends {
				found = found || end.Ending == ending
				if end.Ending == ending && end.Call != "" {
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
			if err == errFull {
				l.More = true
				return nil
			}
			if err != nil {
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
	letters []string       // the stem so far
	path    []int          // the state before each of its letters
}

func (l *lister) lassos() bool { return l.source.Lassos != nil && l.source.Extent != Acyclic }

// listLayer finds the useful states from the last layer back, and then follows only those.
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
				toUseful := func(e Edge) bool { return l.useful[i+1][e.To] }
				useful = slices.ContainsFunc(l.states[state].edges, toUseful)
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
		l.letters = append(l.letters, e.Letter)
		l.path = append(l.path, state)
		if err := l.descend(e.To); err != nil {
			return err
		}
		l.letters = l.letters[:len(l.letters)-1]
		l.path = l.path[:len(l.path)-1]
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
	l.tried++
	if l.tried > l.meter.MaxStates() {
		const reason = "stopped after trying %d sequences as lassos (--max-states); try a smaller --depth"
		return &system.LimitError{Reason: fmt.Sprintf(reason, l.meter.MaxStates())}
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
