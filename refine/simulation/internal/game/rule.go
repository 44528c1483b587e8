package game

import (
	"slices"

	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
)

// A Rule says which Lin steps may answer a move.
type Rule uint8

const (
	// Free lets any pending calls take effect at any move.
	Free Rule = iota
	// Lazy lets calls take effect only when one of them must, because it is
	// returning. It wins wherever Free does, since a call whose Lin step is put
	// off stays pending until then, and it has far fewer positions.
	Lazy
	// Own lets a move answer only for the call that makes it.
	Own
)

// Answers returns the states in which the level can be after a move, those
// with the fewest Lin steps first.
func (r Rule) Answers(l *possible.Level, from possible.State, move system.Label) ([]possible.State, error) {
	thread := int(move.Thread)
	if move.Events.Has(system.Called) {
		from = l.Inv(from, thread, move.Call)
	}
	options, err := r.options(l, from, move)
	switch {
	case err != nil:
		return nil, err
	case slices.Contains(options, possible.Anything):
		return []possible.State{possible.Anything}, nil
	case move.Events.Has(system.Panicked):
		return nil, nil
	case !move.Events.Has(system.Returned):
		return options, nil
	}
	var answers []possible.State
	for _, s := range options {
		if next, ok := l.Ret(s, thread, move.Output); ok && !slices.Contains(answers, next) {
			answers = append(answers, next)
		}
	}
	return answers, nil
}

// options returns the states after the Lin steps that the rule allows at a move.
func (r Rule) options(l *possible.Level, from possible.State, move system.Label) ([]possible.State, error) {
	thread := int(move.Thread)
	switch {
	case r == Free:
		return l.Closure(from)
	case r == Own:
		to, aborts, err := l.Lin(from, thread)
		if aborts {
			return []possible.State{possible.Anything}, err
		}
		return append([]possible.State{from}, to...), err
	case !move.Events.Has(system.Returned | system.Panicked):
		return []possible.State{from}, nil
	}
	closure, err := l.Closure(from)
	if err != nil || closure[0] == possible.Anything {
		return closure, err
	}
	options := []possible.State{from}
	for _, s := range closure { // the returning call goes last
		to, _, err := l.Lin(s, thread)
		if err != nil {
			return nil, err
		}
		options = append(options, to...)
	}
	return options, nil
}
