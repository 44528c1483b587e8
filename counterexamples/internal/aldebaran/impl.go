package aldebaran

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// A Pair is the two sides of a model, with the same steps made visible.
type Pair struct{ Spec, Impl *Graph }

// Graphs are the exports of one model.
type Graphs struct {
	Traces    Pair  // observations are visible
	Histories *Pair // calls and returns are visible; nil if the model has none
}

// defaultMaxStates keeps the files to a size that other tools can read.
const defaultMaxStates = 2_000_000

// Export explores every step of both sides. It may fail with system.ErrRevised.
func Export(ctx context.Context, m *system.Model) (*Graphs, error) {
	if m.Observable() == nil {
		return nil, errors.New("the model has no implementation")
	}
	settings := m.Settings
	if settings.Limits.MaxStates <= 0 {
		settings.Limits.MaxStates = defaultMaxStates
	}
	x := &exporter{Model: m, meter: system.NewMeter(ctx, settings), labels: map[string]string{}}
	if err := x.exploreImpl(); err != nil {
		return nil, err
	}
	var (
		graphs Graphs
		err    error
	)
	if m.Machines != nil {
		graphs.Traces.Impl = x.implView(x.valueLabels)
		graphs.Traces.Spec = x.specMachine(graphs.Traces.Impl)
	} else {
		graphs.Traces.Impl = x.implView(x.traceLabels)
		graphs.Traces.Spec, err = x.specTraces(graphs.Traces.Impl)
	}
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(x.steps, func(s implStep) bool { return s.Events.Has(system.Called) }) {
		return &graphs, nil
	}
	graphs.Histories = &Pair{Impl: x.implView(x.historyLabels)}
	if graphs.Histories.Spec, err = x.specHistories(graphs.Histories.Impl); err != nil {
		return nil, err
	}
	return &graphs, nil
}

// An exporter explores the implementation once, and derives every graph from that.
type exporter struct {
	*system.Model
	meter  *system.Meter
	labels map[string]string // interned

	// The implementation's whole graph, which exploreImpl fills in.
	states int
	steps  []implStep
}

type implStep struct {
	from, to int32
	implLabel
}

type implLabel struct {
	system.Label
	observed bool // the call was observed before this step
}

// An implState is a state's bytes, or a place before the start or after a panic.
type implState struct {
	bytes        string
	root, halted bool
}

func (x *exporter) exploreImpl() error {
	stepper, err := x.Observable().Stepper(system.StepOptions{})
	if err != nil {
		return err
	}
	initial, err := stepper.Initial()
	if err != nil {
		return err
	}
	root := implState{root: true}
	if len(initial) == 1 {
		root = implState{bytes: string(initial[0])}
	}
	var expansion system.Expansion
	x.states, err = explore(x.meter, root, noBound, func(s implState) (moves []move[implState, implLabel], err error) {
		if s.root {
			for _, state := range initial {
				moves = append(moves, move[implState, implLabel]{next: implState{bytes: string(state)}})
			}
		}
		if s.root || s.halted {
			return moves, nil
		}
		if err := stepper.Expand([]byte(s.bytes), &expansion); err != nil {
			return nil, err
		}
		for _, m := range expansion.Moves {
			observed := int(m.Thread) < len(expansion.Threads) && expansion.Threads[m.Thread].Observed
			next := implState{bytes: string(m.Next), halted: m.Events.Has(system.Panicked)}
			moves = append(moves, move[implState, implLabel]{label: implLabel{m.Label, observed}, next: next})
		}
		return moves, nil
	}, func(from, to int32, label implLabel) { x.steps = append(x.steps, implStep{from, to, label}) })
	return err
}

// implView labels each step. One with several visible events becomes a chain.
func (x *exporter) implView(labelsOf func(implLabel) []string) *Graph {
	g := &Graph{States: x.states}
	for _, s := range x.steps {
		labels := labelsOf(s.implLabel)
		if len(labels) == 0 {
			labels = []string{Tau}
		}
		for i, label := range labels {
			to := s.to
			if i < len(labels)-1 {
				to = int32(g.States)
				g.States++
			}
			g.Edges = append(g.Edges, Edge{s.from, to, x.intern(label)})
			s.from = to
		}
	}
	return g
}

func (x *exporter) intern(label string) string {
	if _, ok := x.labels[label]; !ok {
		x.labels[label] = label
	}
	return x.labels[label]
}

// A request is a call by a thread.
type request struct {
	call   system.CallID
	thread int
}

func (l implLabel) request() request { return request{l.Call, int(l.Thread)} }

// unobservedCall reports whether the step belongs to a call that has yet to be observed.
func (x *exporter) unobservedCall(l implLabel) bool {
	return !l.observed && !l.Events.Has(system.Observed) && int(l.Thread) < x.Impl.Threads()
}

func (x *exporter) traceLabels(l implLabel) (labels []string) {
	if l.Events.Has(system.Observed) {
		labels = append(labels, x.observation(l.request(), l.Output))
	}
	switch {
	case l.Events.Has(system.Panicked) && x.unobservedCall(l):
		labels = append(labels, "panic "+x.observedCall(l.request()))
	case l.Events.Has(system.Panicked):
		labels = append(labels, "panic")
	case l.Events.Has(system.Doomed) && x.unobservedCall(l):
		labels = append(labels, "doomed "+x.observedCall(l.request()))
	}
	return labels
}

func (x *exporter) historyLabels(l implLabel) (labels []string) {
	if l.Events.Has(system.Called) {
		labels = append(labels, x.callEvent(l.request()))
	}
	if l.Events.Has(system.Returned) {
		labels = append(labels, x.returnEvent(l.request(), l.Output))
	}
	if l.Events.Has(system.Panicked) {
		labels = append(labels, "panic")
	}
	return labels
}

// observedCall names a call as an observer sees it: without its thread, unless
// the specification asks for that.
func (x *exporter) observedCall(r request) string {
	if x.Spec.UsesThread() {
		return fmt.Sprintf("T%d %s", r.thread, x.Alphabet.Call(r.call))
	}
	return x.Alphabet.Call(r.call).String()
}

func (x *exporter) observation(r request, output system.OutputID) string {
	return x.observedCall(r) + x.result(output)
}

func (x *exporter) callEvent(r request) string {
	return fmt.Sprintf("call T%d %s", r.thread, x.Alphabet.Call(r.call))
}

func (x *exporter) returnEvent(r request, output system.OutputID) string {
	return fmt.Sprintf("return T%d %s%s", r.thread, x.Alphabet.Call(r.call), x.result(output))
}

func (x *exporter) result(id system.OutputID) string {
	if output := x.Alphabet.Output(id); len(output) > 0 {
		return " -> " + output.String()
	}
	return ""
}

// longest returns the most steps with the event on any run, or noBound.
func (x *exporter) longest(event system.Events) int {
	const giveUp = 1000 // a machine file's runs may be endless whatever its settings
	if x.Settings.Ops == system.Unbounded {
		return noBound
	}
	most, longest := make([]int, x.states), 0
	for changed := true; changed; {
		changed = false
		for _, s := range x.steps {
			n := most[s.from]
			if s.Events.Has(event) {
				n++
			}
			if n > most[s.to] {
				most[s.to], changed = n, true
				longest = max(longest, n)
			}
		}
		if longest > giveUp {
			return noBound
		}
	}
	return longest
}
