package historycheck

// This file finds the results that the culprit could have had.

import (
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/historysearch"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// mostAllowed is the most results that a witness lists.
const mostAllowed = 8

// allowed returns results with which the culprit's return, the last event of
// the prefix, could be explained, and whether there are no others.
// If a monitor applies it is asked about each; otherwise one search finds them all.
func (ck *checker) allowed(
	object Object, prefix, core []span.Call, culprit span.Call, monitored bool,
) (texts []string, complete bool) {
	var outputs []system.Output
	if monitored && object.shortcuts().Alternatives != nil {
		outputs, complete = ck.tryAlternatives(object, prefix, core, culprit)
	} else {
		outputs, complete = ck.searchOutputs(object, prefix, culprit)
	}
	for _, output := range outputs[:min(len(outputs), mostAllowed)] {
		texts = append(texts, output.String())
	}
	slices.SortFunc(texts, func(a, b string) int { // so that numbers come in order
		if len(a) != len(b) {
			return len(a) - len(b)
		}
		return strings.Compare(a, b)
	})
	return texts, complete && len(outputs) <= mostAllowed
}

// tryAlternatives decides the prefix once for each other result of the culprit.
func (ck *checker) tryAlternatives(
	object Object, prefix, core []span.Call, culprit span.Call,
) (outputs []system.Output, complete bool) {
	tries := max(3, 2_000_000/len(prefix)) // each takes a pass over the history
	undecided := false
	triedAll := object.shortcuts().Alternatives(prefix, core, culprit, func(output system.Output) bool {
		switch ck.probe(object, prefix).Verdict {
		case span.Holds:
			outputs = append(outputs, output)
		case span.Undecided:
			undecided = true
		}
		tries--
		return len(outputs) <= mostAllowed && tries > 0 && !undecided
	})
	return outputs, triedAll && !undecided
}

// searchOutputs lets the general search give the culprit any result. If that takes
// too long, it settles for the results in one linearization of what came before.
func (ck *checker) searchOutputs(
	object Object, prefix []span.Call, culprit span.Call,
) (outputs []system.Output, complete bool) {
	err := ck.budget.Within(ck.effort(len(prefix)), func() (err error) {
		outputs, err = object.outputs(prefix, culprit, ck.budget)
		return err
	})
	if err != nil {
		return object.outputsIn(ck.orderBefore(object, prefix, culprit.End), culprit), false
	}
	return outputs, true
}

// orderBefore returns a linearization of what comes before a position, or nil if none is found soon.
func (ck *checker) orderBefore(object Object, h []span.Call, position int32) []span.Call {
	h = span.Prefix(h, position)
	return ck.attempt(len(h), func() (span.Result, error) {
		d, err := ck.decideAndVerify(object, h, true)
		if err != nil && !isLimit(err) {
			ck.budget.Fail(err)
		}
		return d.Result, err
	}).Order
}

// outputs searches for every result that the culprit can have.
func (s *Spec[S]) outputs(prefix []span.Call, culprit span.Call, budget *span.Budget) ([]system.Output, error) {
	w := &wildcard[S]{m: s.Machine, culprit: culprit.ID}
	finals, err := historysearch.Finals(w, prefix, budget)
	return w.outputsOf(finals), err
}

// outputsIn returns the results that a call can have in a linearization in which
// it is pending, or else at the end of it.
func (s *Spec[S]) outputsIn(order []span.Call, culprit span.Call) []system.Output {
	if order == nil {
		return nil
	}
	if !slices.ContainsFunc(order, func(c span.Call) bool { return c.ID == culprit.ID }) {
		order = append(order, culprit)
	}
	w := &wildcard[S]{m: s.Machine, culprit: culprit.ID}
	return w.outputsOf(run(w, order))
}

// A wildcard machine lets one call have any result, and remembers which it had.
type wildcard[S any] struct {
	m       Machine[S]
	culprit int32           // the ID of that call
	outputs []system.Output // those that it has had
	numbers map[string]int  // by text, 1 + the index in outputs
	scratch []S
}

type answered[S any] struct {
	state  S
	output int // its number; 0 until the call has taken effect
}

func (w *wildcard[S]) Initial() (states []answered[S]) {
	for _, s := range w.m.Initial() {
		states = append(states, answered[S]{state: s})
	}
	return states
}

func (w *wildcard[S]) Step(s answered[S], c span.Call, next []answered[S]) []answered[S] {
	if c.ID != w.culprit {
		w.scratch = w.m.Step(s.state, c, w.scratch[:0])
		for _, state := range w.scratch {
			next = append(next, answered[S]{state, s.output})
		}
		return next
	}
	for _, r := range w.m.Results(s.state, c.ID) {
		text := r.Output.String()
		if w.numbers[text] == 0 {
			if w.numbers == nil {
				w.numbers = map[string]int{}
			}
			w.outputs = append(w.outputs, r.Output)
			w.numbers[text] = len(w.outputs)
		}
		next = append(next, answered[S]{r.Next, w.numbers[text]})
	}
	return next
}

func (w *wildcard[S]) Hash(s answered[S]) uint64 { return w.m.Hash(s.state) + uint64(s.output)<<20 }

func (w *wildcard[S]) Equal(a, b answered[S]) bool {
	return a.output == b.output && w.m.Equal(a.state, b.state)
}

func (w *wildcard[S]) Traits(c span.Call) historysearch.Traits {
	if c.ID == w.culprit {
		return historysearch.Traits{}
	}
	return w.m.Traits(c)
}

func (w *wildcard[S]) outputsOf(finals []answered[S]) (outputs []system.Output) {
	seen := make([]bool, len(w.outputs)+1)
	for _, s := range finals {
		if !seen[s.output] {
			seen[s.output] = true
			outputs = append(outputs, w.outputs[s.output-1])
		}
	}
	return outputs
}
