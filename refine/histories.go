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

	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

// Histories decides whether each history of concrete's implementation is one
// of abstract's. Both run concurrently, and must have the same client; their
// specifications play no part. A panic counts as a last event of its thread.
func Histories(ctx context.Context, concrete, abstract *lts.Model) (*verdict.Report, error) {
	if concrete.Impl == nil || abstract.Impl == nil || concrete.Machines != nil || abstract.Machines != nil {
		return nil, &lts.ModelError{Cause: "histories can be compared only between two implementations in Go"}
	}
	if !slices.Equal(signatures(concrete), signatures(abstract)) {
		return nil, &lts.ModelError{
			Cause: fmt.Sprintf("%s has the operations %v, but %s has %v", concrete.ImplName, signatures(concrete), abstract.ImplName, signatures(abstract)),
			Hint:  "give both the same operations, or choose the common ones with --methods",
		}
	}
	meter := lts.NewMeter(ctx, concrete.Settings)
	return lts.Settled(func() (*verdict.Report, error) {
		report := verdict.NewReport(concrete)
		report.Spec = abstract.ImplName
		in := &inclusion{concrete: concrete, abstract: abstract, meter: meter, memo: map[setEvent]lts.Mark{}}
		check, err := in.decide()
		if limit := (*lts.LimitError)(nil); errors.As(err, &limit) {
			check = &verdict.Check{Verdict: verdict.Unknown, Reason: limit.Reason}
		} else if err != nil {
			return nil, err
		}
		check.Notes = slices.Concat(concrete.Notes, abstract.Notes)
		report.Checks[verdict.HistoryInclusion] = check
		report.Stats = verdict.Stats{States: in.states, Seconds: meter.Elapsed().Seconds()}
		return report, nil
	})
}

// signatures lists the operations, each with how many parameters and results it has.
func signatures(m *lts.Model) []string {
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
	concrete, abstract *lts.Model
	meter              *lts.Meter
	states             int64

	graph *lts.Graph // of the abstract program, unreduced
	sets  lts.Store
	memo  map[setEvent]lts.Mark
}

// A historyEvent is a call, a return or a panic, in the abstract alphabet.
type historyEvent struct {
	kind   lts.Events
	thread uint8
	value  uint32 // the call or the output
}

type setEvent struct {
	set lts.Mark
	historyEvent
}

const (
	unmatched = lts.Final
	bothPanic = lts.Final + 1
)

// events returns the events of a move of the model, in order.
func (in *inclusion) events(m *lts.Model, l lts.Label) []historyEvent {
	var events []historyEvent
	if l.Events.Has(lts.Called) {
		events = append(events, historyEvent{lts.Called, l.Thread, uint32(in.abstract.Alphabet.CallID(m.Alphabet.Call(l.Call)))})
	}
	if l.Events.Has(lts.Returned) {
		events = append(events, historyEvent{lts.Returned, l.Thread, uint32(in.abstract.Alphabet.OutputID(m.Alphabet.Output(l.Output)))})
	}
	if l.Events.Has(lts.Panicked) { // goroutines have no lasting numbers
		events = append(events, historyEvent{kind: lts.Panicked, thread: min(l.Thread, uint8(m.Impl.Threads()))})
	}
	return events
}

// eventsByKind returns events for the edges of a graph, memoised.
func (in *inclusion) eventsByKind(m *lts.Model, g *lts.Graph) func(lts.Edge) []historyEvent {
	known := map[uint32][]historyEvent{}
	return func(e lts.Edge) []historyEvent {
		label := g.Label(e)
		if !label.Events.Has(lts.Called | lts.Returned | lts.Panicked) {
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
	options := lts.StepOptions{Preserve: lts.Histories}
	if in.concrete.Settings.NoReduce {
		options = lts.StepOptions{NoMarks: true}
	}
	g, err := lts.NewGraph(in.concrete.Impl, options, in.meter)
	if err != nil {
		return nil, err
	}
	if in.graph, err = lts.NewGraph(in.abstract.Impl, lts.StepOptions{NoMarks: true}, in.meter); err != nil {
		return nil, err
	}
	start, err := in.closure(in.graph.Initial())
	if err != nil {
		return nil, err
	}
	ours, theirs := in.eventsByKind(in.concrete, g), in.eventsByKind(in.abstract, in.graph)
	product := lts.NewProduct(g, start, func(set lts.Mark, _ lts.State, e lts.Edge) (_ lts.Mark, err error) {
		for _, event := range ours(e) {
			if set, err = in.after(set, event, theirs); err != nil || set&lts.Final != 0 {
				break
			}
		}
		return set, err
	})
	fails := false
	bad := func(n lts.Node) bool { return product.Mark(n) == unmatched }
	err = product.Explore(func(n lts.Node) (bool, error) { fails = bad(n); return !fails, nil })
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
func (in *inclusion) after(set lts.Mark, event historyEvent, eventsOf func(lts.Edge) []historyEvent) (lts.Mark, error) {
	if next, ok := in.memo[setEvent{set, event}]; ok {
		return next, nil
	}
	var targets []lts.State
	for word := range slices.Chunk(in.sets.Bytes(uint32(set)), 4) {
		for _, e := range in.graph.Edges(lts.State(binary.LittleEndian.Uint32(word))) {
			if slices.Contains(eventsOf(e), event) {
				targets = append(targets, e.To)
			}
		}
	}
	next, err := unmatched, error(nil)
	switch {
	case len(targets) == 0 && event.kind == lts.Called:
		return 0, &lts.ModelError{
			Cause: fmt.Sprintf("the clients differ: %s of %s can call %s where that of %s cannot", in.concrete.Impl.ThreadName(int(event.thread)),
				in.concrete.ImplName, in.abstract.Alphabet.Call(lts.CallID(event.value)), in.abstract.ImplName),
			Hint: "give the settings of the client as flags, so that they apply to both",
		}
	case len(targets) == 0:
	case event.kind == lts.Panicked:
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
func (in *inclusion) closure(from []lts.State) (lts.Mark, error) {
	seen := map[lts.State]bool{}
	for work := slices.Clone(from); len(work) > 0; {
		s := work[len(work)-1]
		if work = work[:len(work)-1]; seen[s] {
			continue
		}
		seen[s] = true
		if err := in.graph.Expand(s); err != nil {
			return 0, err
		}
		for _, e := range in.graph.Edges(s) {
			if !in.graph.Label(e).Events.Has(lts.Called | lts.Returned | lts.Panicked) {
				work = append(work, e.To)
			}
		}
	}
	var key []byte
	for _, s := range slices.Sorted(maps.Keys(seen)) {
		key = binary.LittleEndian.AppendUint32(key, uint32(s))
	}
	number, _ := in.sets.Add(key)
	return lts.Mark(number), in.meter.Check("comparing histories", int64(in.sets.Len()))
}
