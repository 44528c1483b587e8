package traces

// This file gives the traces and behaviours of an implementation as a set.

import (
	"fmt"
	"strings"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/sets"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
)

// Unfold is the sets.Unfolder of traces, and with Query.Raw of behaviours.
//
// An idle thread need not call again, so a trace can stop wherever no call is
// pending. With Query.Minus the set holds the failures of trace refinement, and
// a trace is followed no further than its first forbidden observation.
func Unfold(m *lts.Model, q sets.Query, meter *lts.Meter) (*sets.Set, error) {
	source, err := newSource(m, q, meter)
	if err != nil {
		return nil, err
	}
	return sets.New(source, meter)
}

func newSource(m *system.Model, q sets.Query, meter *system.Meter) (sets.Source, error) {
	switch {
	case q.Spec && m.Machines != nil:
		return machineSource(m.Machines.Spec, q.Raw), nil
	case q.Spec:
		return objectSource(m, q.Raw)
	}
	options := m.TraceOptions()
	if q.Raw {
		options = system.StepOptions{}
	}
	g, err := explore.NewGraph(m.Observable(), options, meter)
	if err != nil {
		return sets.Source{}, err
	}
	u := &unfolding{
		model: m, graph: g, raw: q.Raw,
		marks: map[string]explore.Mark{}, observations: map[string]Observation{},
	}
	var initial explore.Mark
	if q.Minus {
		if u.judge, err = NewJudge(m, meter); err != nil {
			return sets.Source{}, err
		}
		if initial, err = u.mark(u.judge.Initial()); err != nil {
			return sets.Source{}, err
		}
	}
	u.product = explore.NewProduct(g, initial, u.step)
	return u.source(), nil
}

// An unfolding runs the implementation, for a difference beside S(t).
type unfolding struct {
	model   *system.Model
	graph   *explore.Graph
	product *explore.Product
	raw     bool // every step is a letter

	judge        *Judge   // nil unless it is a difference
	states       []States // by mark
	marks        map[string]explore.Mark
	observations map[string]Observation // by letter
}

// mark numbers S(t), or is Final with a ruling that ends the run.
func (u *unfolding) mark(states States, ruling Ruling, err error) (explore.Mark, error) {
	if ruling != Matched {
		return explore.Final | explore.Mark(ruling), err
	}
	key := fmt.Sprint(states)
	if _, known := u.marks[key]; !known {
		u.marks[key], u.states = explore.Mark(len(u.states)), append(u.states, states)
	}
	return u.marks[key], err
}

func (u *unfolding) step(mark explore.Mark, from explore.State, e explore.Edge) (explore.Mark, error) {
	switch move := u.graph.Label(e); {
	case u.judge != nil && move.Events.Has(system.Observed|system.Doomed|system.Panicked):
		return u.mark(u.judge.Follow(u.states[mark], u.graph.Threads(from), move))
	case move.Events.Has(system.Panicked):
		return u.mark(nil, BadAbort, nil)
	}
	return mark, nil
}

func (u *unfolding) source() sets.Source {
	m := u.model
	letters := sets.ByKind(u.graph, u.letters)
	if u.raw && m.Machines != nil {
		letters = func(e explore.Edge) []string { return u.stateLetter(e.To) }
	}
	source := sets.FromProduct(u.product, m.FairThreads(), letters)
	source.Ends, source.Describe, source.Values = u.ends, u.describe, m.Machines != nil
	source.Extent = sets.ExtentOf(m)
	if u.raw {
		source.Extent = max(source.Extent, sets.Finite)
	}
	if _, finitely := m.Finitely(); u.judge == nil {
		source.Lassos = everyLasso
	} else if finitely {
		source.Lassos = u.specLacks
	}
	for i := range source.Initial {
		switch {
		case !u.showsStart():
		case u.raw:
			source.Initial[i].Letters = u.stateLetter(u.graph.Initial()[i])
		default:
			source.Initial[i].Letters = []string{m.Machines.Impl.States[m.Machines.Impl.Initial[0]].Value}
			u.observations[source.Initial[i].Letters[0]] = Observation{Value: source.Initial[i].Letters[0]}
		}
	}
	return source
}

// showsStart reports whether sequences begin with an initial value that no move observes.
func (u *unfolding) showsStart() bool { return u.model.Machines != nil && u.model.Impl != nil }

func everyLasso(_, _ []string) (bool, error) { return true, nil }

func (u *unfolding) specLacks(stem, cycle []string) (bool, error) {
	var trace Lasso[Observation]
	for _, letter := range cycle {
		trace.Cycle = append(trace.Cycle, u.observations[letter])
	}
	for _, letter := range stem {
		trace.Stem = append(trace.Stem, u.observations[letter])
	}
	if u.showsStart() {
		trace.Stem = append(trace.Stem, trace.Cycle...)[1:]
	}
	has, err := u.judge.Has(trace)
	return !has, err
}

func (u *unfolding) letters(move system.Label) []string {
	var shown string
	if move.Events.Has(system.Observed) {
		o := Observe(u.model, move)
		shown = o.Format(u.model)
		u.observations[shown] = o
	}
	if !u.raw && shown == "" {
		return nil
	} else if !u.raw {
		return []string{shown}
	}
	text := u.model.Impl.ThreadName(int(move.Thread))
	switch {
	case move.Events.Has(system.Panicked):
		return nil
	case move.Events.Has(system.Called):
		text += " calls " + u.model.Alphabet.Call(move.Call).String()
	case move.Events.Has(system.Returned):
		text += " returns"
	default:
		text += fmt.Sprintf(" line %d", u.graph.Stepper.Position(move.Site).Line)
	}
	if shown != "" {
		text += " [" + shown + "]"
	}
	return []string{text}
}

// shared returns the values of a state's shared variables, with their names or without.
func (u *unfolding) shared(s explore.State, named bool) (texts []string) {
	snapshot, err := u.graph.Stepper.Inspect(u.graph.Bytes(s))
	if err != nil {
		return nil
	}
	for _, v := range snapshot.Shared {
		if named {
			v.Value = v.Name + "=" + v.Value
		}
		texts = append(texts, v.Value)
	}
	return texts
}

// stateLetter writes a state of a machine as its name and its value.
func (u *unfolding) stateLetter(s explore.State) []string {
	if s == explore.End {
		return nil
	}
	return []string{strings.Join(u.shared(s, false), ": ")}
}

// describe names a state of a machine, or gives what an object with no call pending holds.
func (u *unfolding) describe(node uint32) string {
	switch s := u.product.State(explore.Node(node)); {
	case s == explore.End:
	case u.model.Machines != nil:
		if parts := u.shared(s, false); len(parts) > 0 {
			return parts[0]
		}
	case !anyPending(u.graph.Threads(s)):
		return strings.Join(u.shared(s, true), " ")
	}
	return ""
}

// ends returns the ways in which a trace can end at a node. stutters says that a run can stutter for ever there.
func (u *unfolding) ends(node uint32, stutters bool) (ends []sets.End, _ error) {
	s, mark := u.product.State(explore.Node(node)), u.product.Mark(explore.Node(node))
	switch mark {
	case explore.Final | explore.Mark(BadTrace):
		return []sets.End{{Ending: sets.Forbidden}}, nil
	case explore.Final | explore.Mark(BadAbort):
		return []sets.End{{Ending: sets.Aborts}}, nil
	case explore.Final | explore.Mark(Aborted):
		return nil, nil
	}
	threads, edges, canContinue := u.graph.Threads(s), u.graph.Edges(s), false
	for _, e := range edges {
		canContinue = canContinue || !u.graph.Label(e).Events.Has(system.Called)
	}
	objects, blocked := u.model.Machines == nil, Blocked(u.model, threads, len(edges) > 0, canContinue)
	if u.judge != nil {
		var err error
		if blocked, err = forbids(blocked, u.judge.Deadlock, u.states[mark], threads); err != nil {
			return nil, err
		}
		if stutters, err = forbids(stutters, u.judge.Livelock, u.states[mark], threads); err != nil {
			return nil, err
		}
	} else if !anyPending(threads) && (objects || blocked) {
		ends, blocked = []sets.End{{Ending: sets.Stops}}, false
	}
	if blocked {
		ends = append(ends, u.endIn(sets.Deadlocks, threads))
	}
	if stutters {
		ends = append(ends, u.endIn(sets.Diverges, threads))
	}
	return ends, nil
}

// forbids reports whether a deadlock or a livelock occurs, and the rule for it does not allow it.
func forbids(
	occurs bool, rule func(States, []system.Thread) (Ruling, error), states States, threads []system.Thread,
) (bool, error) {
	if !occurs {
		return false, nil
	}
	ruling, err := rule(states, threads)
	return ruling == BadStop, err
}

// endIn returns an ending, and names the pending call if there is just one to blame.
func (u *unfolding) endIn(ending sets.Ending, threads []system.Thread) sets.End {
	end, pending := sets.End{Ending: ending}, 0
	for i, t := range threads {
		if t.Pending {
			end.Call, pending = formatCall(u.model, t.Call, i), pending+1
		}
	}
	if pending > 1 {
		end.Call = ""
	}
	return end
}
