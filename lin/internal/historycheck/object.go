package historycheck

// This file says what a check needs of a specification.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/historysearch"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// A Machine is a specification that can also say what it does.
type Machine[S any] interface {
	historysearch.Machine[S]
	// Results returns all that the call can do in a state, whatever it was recorded to do.
	Results(s S, id int32) []Result[S]
	Describe(s S) string
}

// A Result is one way for a call to return.
type Result[S any] struct {
	Next   S
	Output system.Output
}

// An Object is the specification of one part of a history. It is a *Spec, whose
// type of states it hides from the rest of the package.
type Object interface {
	decide(h []span.Call, how method, budget *span.Budget) (decision, error)
	replay(order []span.Call, visit func(i int, state string)) bool
	shortcuts() *Shortcuts
	isPure(c span.Call) bool
	windows(prefix []span.Call, cuts []int32, budget *span.Budget) ([]*window, error)
	outputs(prefix []span.Call, culprit span.Call, budget *span.Budget) ([]system.Output, error)
	outputsIn(order []span.Call, culprit span.Call) []system.Output
}

// A Spec is a Machine, and any shortcuts that there are for it.
type Spec[S any] struct {
	Machine Machine[S]
	// Quick, if not nil, is searched in place of Machine. It must accept the same
	// orders of this history's calls, but need not tell apart states that they cannot.
	Quick Machine[S]
	Shortcuts
}

// Shortcuts is what is known of one kind of object. Any function may be nil.
type Shortcuts struct {
	Algorithm string // the name of Monitor
	// Monitor decides a history without a search, or leaves it undecided.
	Monitor func(h []span.Call, ordered bool, budget *span.Budget) (span.Result, error)
	// Replay reports whether the calls can take effect in this order, and describes
	// the state after each if visit is not nil. It is for states that are dear to copy.
	Replay func(order []span.Call, visit func(i int, state string)) bool
	// Support returns a Closure for the calls of base, or nil.
	Support func(base []span.Call, scope Scope) *Closure
	// Alternatives goes through the other results that the culprit, whose return ends
	// the prefix, may have had. It gives the culprit each in turn and calls try, until
	// that returns false, and then restores the recorded result. It reports whether it
	// went through all. The core of the failure hints at what to try first.
	Alternatives func(prefix, core []span.Call, culprit span.Call, try func(system.Output) bool) bool
	// Remarks returns what else a reader should know of the culprit.
	Remarks func(culprit span.Call) []string
}

// A Scope says what a Closure may rely on.
type Scope struct {
	// Cut, if not 0, says that the history starts there from any of several
	// states, and that calls which start before it may have taken effect already.
	Cut int32
	// LaterResults lets it use the results of calls that are open where the history
	// is cut off, and return later.
	LaterResults bool
}

// A Closure picks calls that can stand for a whole history in a proof of failure.
type Closure struct {
	// Of returns the seeds and the calls that go with them, in order of start. If
	// the whole is linearizable, so must these be.
	Of func(seeds []span.Call) []span.Call
	// Reason says why, as the end of a sentence.
	Reason string
	// UsesLaterResults says that Scope.LaterResults makes a difference.
	UsesLaterResults bool
}

// A method says how to decide a history.
type method struct {
	monitor  bool // by the monitor, if it applies, and not only by the general search
	verified bool // the monitor must give a linearization, to be replayed
	ordered  bool // the general search must give one too
}

// A decision is a result, and the name of the procedure that gave it.
type decision struct {
	span.Result
	algorithm string
}

func (s *Spec[S]) shortcuts() *Shortcuts { return &s.Shortcuts }

func (s *Spec[S]) isPure(c span.Call) bool { return s.Machine.Traits(c).Pure }

func (s *Spec[S]) searched() Machine[S] {
	if s.Quick != nil {
		return s.Quick
	}
	return s.Machine
}

func (s *Spec[S]) decide(h []span.Call, how method, budget *span.Budget) (decision, error) {
	if err := budget.Spend(len(h)); err != nil {
		return decision{}, err
	}
	if how.monitor && s.Monitor != nil {
		r, err := s.Monitor(h, how.ordered || how.verified, budget)
		if err != nil || r.Verdict != span.Undecided {
			return decision{r, s.Algorithm}, err
		}
	}
	r, err := historysearch.Decide(s.searched(), h, how.ordered, budget)
	return decision{r, generalSearch}, err
}

// replay is as Shortcuts.Replay, for any specification.
func (s *Spec[S]) replay(order []span.Call, visit func(int, string)) bool {
	switch {
	case s.Replay != nil:
		return s.Replay(order, visit)
	case visit == nil:
		return len(run(s.Machine, order)) > 0
	}
	// Follow every state that the calls can leave, with links to go back along one run.
	type link struct {
		state  S
		before *link
	}
	var links, next []*link
	for _, state := range s.Machine.Initial() {
		links = append(links, &link{state: state})
	}
	var states []S
	for _, c := range order {
		for _, l := range links {
			states = s.Machine.Step(l.state, c, states[:0])
			for _, state := range states {
				if !slices.ContainsFunc(next, func(n *link) bool { return s.Machine.Equal(n.state, state) }) {
					next = append(next, &link{state, l})
				}
			}
		}
		links, next = next, links[:0]
		if len(links) == 0 {
			return false
		}
	}
	l := links[0]
	for i := range slices.Backward(order) {
		visit(i, s.Machine.Describe(l.state))
		l = l.before
	}
	return true
}

// run returns the states that the calls can leave if they take effect in this order.
func run[S any](m historysearch.Machine[S], order []span.Call) []S {
	states, next := slices.Clone(m.Initial()), []S(nil)
	for _, c := range order {
		for _, s := range states {
			next = m.Step(s, c, next)
		}
		states, next = distinctStates(m, next), states[:0]
	}
	return states
}

func distinctStates[S any](m historysearch.Machine[S], states []S) []S {
	if len(states) < 2 {
		return states
	}
	kept := states[:0]
	byHash := map[uint64][]S{}
	for _, s := range states {
		hash := m.Hash(s)
		if !slices.ContainsFunc(byHash[hash], func(other S) bool { return m.Equal(s, other) }) {
			kept = append(kept, s)
			byHash[hash] = append(byHash[hash], s)
		}
	}
	return kept
}
