package points

// This file runs the intermediate level beside the implementation, with Lin steps at given points.

import (
	"cmp"
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/refine/simulation/internal/game"
)

// An Effect says what a step does to a call that has not yet definitely taken effect.
type Effect uint8

// The effects. The greatest of a step's classes counts.
const (
	None Effect = iota
	// Potential makes the call INOUT if it would change nothing there, and otherwise IN.
	Potential
	Definite
)

// A Choice is a set of points.
type Choice struct {
	Grain   Grain // of the finest class
	Effects map[Class]Effect
	// Marks says that the points are the steps at which the graph observes calls, with their outputs.
	Marks bool
}

// A Follower answers each step of the implementation as a Choice says.
type Follower struct {
	*Steps
	Level  *possible.Level
	Choice Choice
	// Narrow, if not nil, may replace or refuse each answer.
	Narrow func(explore.State, possible.State) (possible.State, bool, error)

	effects []Effect // by class; +1
	answers map[answerKey]answer
}

type answerKey struct {
	from   possible.State
	kind   uint32
	effect Effect
}

type answer struct {
	to possible.State
	ok bool
}

// With returns a follower like f, for another choice.
func (f Follower) With(choice Choice) *Follower {
	return &Follower{Steps: f.Steps, Level: f.Level, Narrow: f.Narrow, Choice: choice}
}

// Effect returns what a step does to its own call, in the level's state before it.
func (f *Follower) Effect(state possible.State, from explore.State, e explore.Edge) Effect {
	switch label := f.Label(e); {
	case !f.CanBePoint(e), f.Level.Slot(state, int(label.Thread)).Status == possible.Out:
		return None
	case f.Choice.Marks && label.Events.Has(system.Observed):
		return Definite
	case f.Choice.Marks:
		return None
	}
	return f.effectOf(f.classOf(from, e, f.Choice.Grain))
}

func (f *Follower) effectOf(id classID) Effect {
	if id < 0 {
		return None
	}
	f.effects = grown(f.effects, int(id)+1)
	if f.effects[id] == 0 {
		effect := max(f.Choice.Effects[f.classes[id]], f.effectOf(f.coarser[id]))
		f.effects[id] = effect + 1
	}
	return f.effects[id] - 1
}

// Answer returns the level's state after a step with an effect, if there is one. It does not Narrow.
func (f *Follower) Answer(state possible.State, e explore.Edge, effect Effect) (possible.State, bool, error) {
	label, key := f.Label(e), answerKey{state, e.Kind, effect}
	if effect == None && !label.Events.Has(system.Called|system.Returned|system.Panicked) && f.Perm(e) == 0 {
		return state, true, nil
	}
	if known, ok := f.answers[key]; ok {
		return known.to, known.ok, nil
	}
	options, err := f.options(state, label, effect)
	if err != nil {
		return 0, false, err
	}
	if len(options) > 1 { // the answer depends on the implementation's state, so it is not kept
		to, err := f.promised(options, e)
		return f.Level.Permute(to, f.Perm(e)), true, err
	}
	var a answer
	if len(options) == 1 {
		a = answer{f.Level.Permute(options[0], f.Perm(e)), true}
	}
	if f.answers == nil {
		f.answers = map[answerKey]answer{}
	}
	f.answers[key] = a
	return a.to, a.ok, nil
}

// narrowed is Answer, and then Narrow.
func (f *Follower) narrowed(state possible.State, e explore.Edge, effect Effect) (possible.State, bool, error) {
	to, ok, err := f.Answer(state, e, effect)
	if ok && err == nil && to != possible.Anything && f.Narrow != nil {
		return f.Narrow(e.To, to)
	}
	return to, ok, err
}

// options returns the answers to a step, which differ only in the output of its call.
func (f *Follower) options(state possible.State, label system.Label, effect Effect) ([]possible.State, error) {
	l, thread := f.Level, int(label.Thread)
	if label.Events.Has(system.Returned | system.Panicked) {
		answers, err := game.Own.Answers(l, state, label)
		return answers[:min(1, len(answers))], err
	}
	if label.Events.Has(system.Called) {
		state = l.Inv(state, thread, label.Call)
	}
	if effect == None || state == possible.Anything {
		return []possible.State{state}, nil
	}
	lins, aborts, err := l.Lin(state, thread)
	if aborts || err != nil {
		return []possible.State{possible.Anything}, err
	}
	var options []possible.State
	for _, to := range lins {
		switch slot := l.Slot(to, thread); {
		case effect == Definite && (!f.Choice.Marks || slot.Output == label.Output):
			options = append(options, to)
		case effect == Potential && l.SpecState(to) == l.SpecState(state):
			slot.Status = possible.InOut
			options = append(options, l.With(state, l.SpecState(state), thread, slot))
		}
	}
	if effect == Potential && len(options) == 0 {
		slot := l.Slot(state, thread)
		slot.Status, slot.Output = possible.In, 0
		options = append(options, l.With(state, l.SpecState(state), thread, slot))
	}
	return options, nil
}

// promised picks the option with the output that the call goes on to return, or else the first.
func (f *Follower) promised(options []possible.State, e explore.Edge) (possible.State, error) {
	output, count, err := f.Promise(e.To, game.Mover(f.Graph, e))
	i := slices.IndexFunc(options, func(s possible.State) bool {
		return count == 1 && f.Level.Slot(s, int(f.Label(e).Thread)).Output == output
	})
	return options[max(i, 0)], err
}

// A Visit is a step that the follower is about to answer.
type Visit struct {
	From   explore.State
	Edge   explore.Edge
	State  possible.State
	Effect Effect
}

// A Stuck is a shortest run whose last step has no answer.
type Stuck struct {
	explore.Route
	Visits []Visit // one for each hop
}

// Run follows every run from a state of the level, and calls visit, unless it is
// nil, for each step. It returns nil if all have answers, and how many pairs of states it met.
func (f *Follower) Run(start possible.State, visit func(Visit)) (*Stuck, int, error) {
	stuck := false
	answer := func(mark explore.Mark, from explore.State, e explore.Edge) (explore.Mark, error) {
		v := Visit{from, e, possible.State(mark), f.Effect(possible.State(mark), from, e)}
		if visit != nil {
			visit(v)
		}
		switch to, ok, err := f.narrowed(v.State, e, v.Effect); {
		case err != nil:
			return 0, err
		case !ok:
			stuck = true
			return explore.Final, nil
		case to == possible.Anything:
			return explore.Drop, nil
		default:
			return explore.Mark(to), nil
		}
	}
	p := explore.NewProduct(f.Graph, explore.Mark(start), answer)
	err := p.Explore(func(explore.Node) (bool, error) { return !stuck, nil })
	if err == nil && stuck {
		visit = nil // the search for the shortest run answers steps again, and they must not be counted twice
		var route explore.Route
		route, stuck, err = p.PathTo(func(n explore.Node) bool { return p.Mark(n) == explore.Final })
		if stuck {
			s := &Stuck{Route: route}
			for _, hop := range route.Hops {
				from, state := p.State(hop.From), possible.State(p.Mark(hop.From))
				s.Visits = append(s.Visits, Visit{from, hop.Edge, state, f.Effect(state, from, hop.Edge)})
			}
			return s, p.Len(), nil
		}
	}
	if limit := p.Stopped(); limit != nil {
		err = cmp.Or(err, error(limit))
	}
	return nil, p.Len(), err
}
