package refine

// This file decides Definition 2.1 of Jonsson, "Using Refinement Calculus
// Techniques to Prove Linearizability": inclusion of call and return sequences.

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

// Histories decides whether each history of concrete's implementation is one
// of abstract's. Both run concurrently, and must have the same client; their
// specifications play no part. A panic counts as a last event of its thread.
func Histories(ctx context.Context, concrete, abstract *lts.Model) (*verdict.Report, error) {
	if concrete.Impl == nil || abstract.Impl == nil || concrete.Machines != nil || abstract.Machines != nil {
		return nil, &system.ModelError{Cause: "histories can be compared only between two implementations in Go"}
	}
	if !slices.Equal(signatures(concrete), signatures(abstract)) {
		return nil, &system.ModelError{
			Cause: fmt.Sprintf("%s has the operations %v, but %s has %v",
				concrete.ImplName, signatures(concrete), abstract.ImplName, signatures(abstract)),
			Hint: "give both the same operations, or choose the common ones with --methods",
		}
	}
	meter := system.NewMeter(ctx, concrete.Settings)
	return system.Settled(func() (*verdict.Report, error) {
		report := verdict.NewReport(concrete)
		report.Spec = abstract.ImplName
		in := &inclusion{concrete: concrete, abstract: abstract, meter: meter, memo: map[setEvent]explore.Mark{}}
		check, err := in.decide()
		if limit, ok := errors.AsType[*system.LimitError](err); ok {
			check = &verdict.Check{Verdict: verdict.Unknown, Reason: limit.Reason}
		} else if err != nil {
			return nil, err
		}
		check.Notes = slices.Concat(system.AllNotes(concrete), system.AllNotes(abstract))
		report.Checks[verdict.HistoryInclusion] = check
		report.Stats = verdict.Stats{States: in.states, Seconds: meter.Elapsed().Seconds()}
		return report, nil
	})
}

// signatures lists the operations, each with how many parameters and results it has.
func signatures(m *system.Model) []string {
	var names []string
	for _, op := range m.Operations {
		names = append(names, fmt.Sprintf("%s/%d→%d", op.Name, len(op.Params), len(op.Results)))
	}
	slices.Sort(names)
	return names
}

// An inclusion runs the concrete program beside the sets of states in which
// the abstract one can be after the same history.
type inclusion struct {
	concrete, abstract *system.Model
	meter              *system.Meter
	states             int64

	graph *explore.Graph // of the abstract program, unreduced
	sets  explore.Store  // by mark: states of graph, closed under silent steps
	memo  map[setEvent]explore.Mark
}

// A historyEvent is a call, a return or a panic, in the abstract alphabet.
type historyEvent struct {
	kind   system.Events
	thread uint8
	value  uint32 // the call or the output
}

type setEvent struct {
	set explore.Mark
	historyEvent
}

// The marks at which a run is followed no further.
const (
	unmatched = explore.Final // the abstract program lacks the history
	bothPanic = explore.Final + 1
)

// events returns the events of a move of the model, in order.
func (in *inclusion) events(m *system.Model, l system.Label) []historyEvent {
	var events []historyEvent
	if l.Events.Has(system.Called) {
		call := in.abstract.Alphabet.CallID(m.Alphabet.Call(l.Call))
		events = append(events, historyEvent{system.Called, l.Thread, uint32(call)})
	}
	if l.Events.Has(system.Returned) {
		output := in.abstract.Alphabet.OutputID(m.Alphabet.Output(l.Output))
		events = append(events, historyEvent{system.Returned, l.Thread, uint32(output)})
	}
	if l.Events.Has(system.Panicked) { // goroutines have no lasting numbers
		events = append(events, historyEvent{kind: system.Panicked, thread: min(l.Thread, uint8(m.Impl.Threads()))})
	}
	return events
}

// eventsByKind returns events for the edges of a graph, memoised.
func (in *inclusion) eventsByKind(m *system.Model, g *explore.Graph) func(explore.Edge) []historyEvent {
	known := map[uint32][]historyEvent{}
	return func(e explore.Edge) []historyEvent {
		label := g.Label(e)
		if !label.Events.Has(system.Called | system.Returned | system.Panicked) {
			return nil
		}
		if known[e.Kind] == nil {
			known[e.Kind] = in.events(m, label)
		}
		return known[e.Kind]
	}
}

func (in *inclusion) decide() (*verdict.Check, error) {
	// A program keeps its histories when calls come earlier and returns later,
	// so on the concrete side the tightest histories stand for all.
	options := system.StepOptions{Preserve: system.Histories}
	if in.concrete.Settings.NoReduce {
		options = system.StepOptions{NoMarks: true}
	}
	g, err := explore.NewGraph(in.concrete.Impl, options, in.meter)
	if err != nil {
		return nil, err
	}
	if in.graph, err = explore.NewGraph(in.abstract.Impl, system.StepOptions{NoMarks: true}, in.meter); err != nil {
		return nil, err
	}
	start, err := in.closure(in.graph.Initial())
	if err != nil {
		return nil, err
	}
	ours, theirs := in.eventsByKind(in.concrete, g), in.eventsByKind(in.abstract, in.graph)
	step := func(set explore.Mark, _ explore.State, e explore.Edge) (_ explore.Mark, err error) {
		for _, event := range ours(e) {
			set, err = in.after(set, event, theirs)
			if err != nil || set&explore.Final != 0 {
				break
			}
		}
		return set, err
	}
	product := explore.NewProduct(g, start, step)
	fails := false
	bad := func(n explore.Node) bool { return product.Mark(n) == unmatched }
	err = product.Explore(func(n explore.Node) (more bool, _ error) {
		fails = bad(n)
		return !fails, nil
	})
	in.states = int64(product.Len() + in.graph.Len())
	switch {
	case err != nil:
		return nil, err
	case !fails && product.Stopped() != nil:
		return nil, product.Stopped()
	case !fails:
		return &verdict.Check{Verdict: verdict.Holds}, nil
	}
	route, _, err := product.PathTo(bad)
	if err != nil {
		return nil, err
	}
	run, err := g.Stepper.Replay(route.Path())
	if err != nil {
		return nil, err
	}
	w, err := in.witness(run)
	return &verdict.Check{Verdict: verdict.Fails, Witnesses: []*verdict.Witness{w}}, err
}

// after returns the set after an event.
func (in *inclusion) after(
	set explore.Mark, event historyEvent, eventsOf func(explore.Edge) []historyEvent,
) (explore.Mark, error) {
	if next, ok := in.memo[setEvent{set, event}]; ok {
		return next, nil
	}
	var targets []explore.State
	for word := range slices.Chunk(in.sets.Bytes(uint32(set)), 4) {
		for _, e := range in.graph.Edges(explore.State(binary.LittleEndian.Uint32(word))) {
			if slices.Contains(eventsOf(e), event) {
				targets = append(targets, e.To)
			}
		}
	}
	next, err := unmatched, error(nil)
	switch {
	case len(targets) == 0 && event.kind == system.Called:
		return 0, &system.ModelError{
			Cause: fmt.Sprintf("the clients differ: %s of %s can call %s where that of %s cannot",
				in.concrete.Impl.ThreadName(int(event.thread)), in.concrete.ImplName,
				in.abstract.Alphabet.Call(system.CallID(event.value)), in.abstract.ImplName),
			Hint: "give the settings of the client as flags, so that they apply to both",
		}
	case len(targets) == 0:
	case event.kind == system.Panicked:
		next = bothPanic
	default:
		if next, err = in.closure(targets); err != nil {
			return 0, err
		}
	}
	in.memo[setEvent{set, event}] = next
	return next, nil
}

// closure numbers the set of the states that silent steps lead to.
func (in *inclusion) closure(from []explore.State) (explore.Mark, error) {
	seen := map[explore.State]bool{}
	for work := slices.Clone(from); len(work) > 0; {
		s := work[len(work)-1]
		work = work[:len(work)-1]
		if seen[s] {
			continue
		}
		seen[s] = true
		if err := in.graph.Expand(s); err != nil {
			return 0, err
		}
		for _, e := range in.graph.Edges(s) {
			if !in.graph.Label(e).Events.Has(system.Called | system.Returned | system.Panicked) {
				work = append(work, e.To)
			}
		}
	}
	var key []byte
	for _, s := range slices.Sorted(maps.Keys(seen)) {
		key = binary.LittleEndian.AppendUint32(key, uint32(s))
	}
	number, _ := in.sets.Add(key)
	return explore.Mark(number), in.meter.Check("comparing histories", int64(in.sets.Len()))
}
