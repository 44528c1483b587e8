package simulation

// This file builds and verifies certificates of backward simulation.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation/internal/certificate"
)

// CertificateFormat is the value of the field "format", with which a certificate starts.
const CertificateFormat = certificate.Format

// Certify returns the text of a certificate that the model is linearizable
// within its bounds, for Verify to check. It fails with an *lts.ModelError if
// the model is not, and with an *lts.LimitError at a limit.
func Certify(ctx context.Context, m *lts.Model) ([]byte, error) {
	if err := certifiable(m); err != nil {
		return nil, err
	}
	s := &search{model: m, meter: system.NewMeter(ctx, m.Settings)}
	return system.Settled(func() ([]byte, error) {
		// No reduction and no symmetry, since the checker trusts neither.
		a, err := s.arena(system.StepOptions{NoMarks: true})
		if err != nil {
			return nil, err
		}
		b := &backward{arena: a, numbers: map[string]int{}}
		if err := b.explore(); err != nil {
			return nil, err
		}
		f, err := b.file()
		return f.Encode(), err
	})
}

// Verify checks a certificate against the model, with code that shares nothing
// with the searches. The name is for errors about text that is no certificate.
// The report has the one check verdict.BackwardSimulation, whose notes say what it relies on.
func Verify(ctx context.Context, m *lts.Model, name string, text []byte) (*verdict.Report, error) {
	if err := certifiable(m); err != nil {
		return nil, err
	}
	f, err := certificate.Decode(name, text)
	if err != nil {
		return nil, err
	}
	s := &search{model: m, meter: system.NewMeter(ctx, m.Settings)}
	result, err := system.Settled(func() (certificate.Result, error) { return certificate.Check(f, m, s.meter) })
	r, check := verdict.NewReport(m), &verdict.Check{Verdict: verdict.Holds}
	if rejection, ok := errors.AsType[*certificate.Rejection](err); ok {
		err = nil
		check.Verdict = verdict.Fails
		r.Explanation = []string{name + " is rejected.", rejection.Reason}
		if rejection.Run != nil {
			w := s.witness(verdict.KindObligation, rejection.Run)
			w.Summary = "The certificate does not cover the last step."
			check.Witnesses = []*verdict.Witness{w}
		}
	} else if err == nil {
		check.Notes = reliance(m, result)
		r.Explanation = []string{fmt.Sprintf("%s is a backward simulation: initialization, correctness and finalization "+
			"hold at its %d nodes, and it covers every step of the model. So %s is linearizable within these bounds.",
			name, len(f.Nodes), m.ImplName)}
		if m.Machines == nil {
			r.Explanation = append(r.Explanation, "Memory is taken to be sequentially consistent; lin looks for data races.")
		}
	}
	r.Observe = ""
	r.Stats = verdict.Stats{States: int64(result.Visited), Seconds: s.meter.Elapsed().Seconds()}
	if r.Checks[verdict.BackwardSimulation], err = orUnknown(check, err); err != nil {
		return nil, err
	}
	return r, nil
}

// reliance returns the notes on a certificate that was accepted.
func reliance(m *system.Model, result certificate.Result) []string {
	notes := system.AllNotes(m)
	if result.Abort != "" {
		notes = append(notes, prose.ReliesOnAbort+result.Abort+
			", and anything is allowed once a call may have taken effect there.")
	}
	return notes
}

func certifiable(m *system.Model) error {
	if len(m.Settings.Spurious) > 0 {
		return &system.ModelError{
			Cause: "a certificate cannot allow spurious results",
			Hint:  "let the specification give the result through model.Choose",
		}
	}
	if reading := m.Settings.Abort; reading != "" && reading != system.AbortCall {
		return &system.ModelError{
			Cause: fmt.Sprintf("a certificate is for --abort call, not --abort %s", reading),
			Hint:  "use refine for the other readings of abort",
		}
	}
	return needHistories(m)
}

// A backward is the automaton of the sets of possibilities that a model's histories have.
type backward struct {
	*arena
	sets    [][]possible.State     // by node
	numbers map[string]int         // the node of each set
	next    []map[system.Label]int // by node; each label has one event, and no site
}

func (b *backward) node(set []possible.State) int {
	slices.Sort(set)
	key := fmt.Sprint(set)
	n, ok := b.numbers[key]
	if !ok {
		n = len(b.sets)
		b.numbers[key] = n
		b.sets = append(b.sets, set)
		b.next = append(b.next, map[system.Label]int{})
	}
	return n
}

// after returns the node after an event.
func (b *backward) after(node int, event system.Label) (int, error) {
	if to, known := b.next[node][event]; known {
		return to, nil
	}
	set, err := b.level.After(b.sets[node], event)
	if err != nil {
		return 0, err
	}
	if len(set) == 0 {
		return 0, &system.ModelError{Cause: b.model.ImplName + " is not linearizable, so it has no backward simulation"}
	}
	to := b.node(set)
	b.next[node][event] = to
	return to, nil
}

// step is the automaton as an explore.Monitor, whose marks are nodes.
func (b *backward) step(mark explore.Mark, _ explore.State, e explore.Edge) (explore.Mark, error) {
	move, node := b.graph.Label(e), int(mark)
	for _, kind := range []system.Events{system.Called, system.Returned, system.Panicked} {
		if !move.Events.Has(kind) {
			continue
		}
		event := system.Label{Thread: move.Thread, Call: move.Call, Events: kind}
		if kind == system.Returned {
			event.Output = move.Output
		}
		var err error
		if node, err = b.after(node, event); err != nil {
			return 0, err
		}
		if b.sets[node][0] == possible.Anything {
			return explore.Drop, nil
		}
	}
	return explore.Mark(node), nil
}

// explore builds the automaton as far as the model's runs lead.
func (b *backward) explore() error {
	first := b.node([]possible.State{b.start})
	p := explore.NewProduct(b.graph, explore.Mark(first), b.step)
	if err := p.Explore(nil); err != nil {
		return err
	}
	if limit := p.Stopped(); limit != nil {
		return limit
	}
	return nil
}

// A filing numbers what goes into a certificate in the order of first use. That
// depends on the histories alone, not on how this process numbers anything.
type filing struct {
	*backward
	certificate.File
	states        map[system.SpecState]int
	possibilities map[possible.State]int
	events        map[system.Label]int
}

// file writes the nodes out, breadth first.
func (b *backward) file() (certificate.File, error) {
	m := b.model
	f := &filing{backward: b, possibilities: map[possible.State]int{}, events: map[system.Label]int{}}
	f.File = certificate.File{
		Format: certificate.Format, Version: certificate.Version,
		Spec: m.SpecName, Impl: m.ImplName, Bounds: certificate.BoundsOf(m),
	}
	initial := b.level.SpecState(b.start)
	f.states = map[system.SpecState]int{initial: 0}
	f.States = []certificate.State{{Shows: b.subsets.Describe(initial)}}
	var (
		order   = []int{0}                               // by number in the file: the node
		numbers = map[int]int{0: 0}                      // its inverse
		sets    = map[int][]possible.State{0: {b.start}} // by node, each possibility after those that it comes from
	)
	for i := 0; i < len(order); i++ {
		set := sets[order[i]]
		node := certificate.Node{Anything: set[0] == possible.Anything}
		if !node.Anything {
			for _, s := range set {
				p, err := f.possibility(s)
				if err != nil {
					return f.File, err
				}
				node.Possible = append(node.Possible, p)
			}
		}
		for _, event := range slices.SortedFunc(maps.Keys(b.next[order[i]]), f.compareEvents) {
			to := b.next[order[i]][event]
			if _, known := numbers[to]; !known {
				var err error
				if sets[to], err = b.level.After(set, event); err != nil {
					return f.File, err
				}
				numbers[to], order = len(order), append(order, to)
			}
			node.Next = append(node.Next, [2]int{f.event(event), numbers[to]})
		}
		f.Nodes = append(f.Nodes, node)
	}
	return f.File, nil
}

func (f *filing) compareEvents(a, b system.Label) int {
	alphabet := f.model.Alphabet
	order := cmp.Or(
		cmp.Compare(a.Thread, b.Thread),
		cmp.Compare(alphabet.Call(a.Call).String(), alphabet.Call(b.Call).String()),
	)
	if order == 0 && a.Events.Has(system.Returned) {
		return slices.Compare(alphabet.Output(a.Output), alphabet.Output(b.Output))
	}
	return order
}

func (f *filing) action(thread int, id system.CallID, output system.Output) certificate.Action {
	call := f.model.Alphabet.Call(id)
	return certificate.Action{Thread: thread, Op: call.Op, Args: call.Args, Output: output}
}

func (f *filing) event(label system.Label) int {
	if _, known := f.events[label]; !known {
		e := certificate.Event{Action: f.action(int(label.Thread), label.Call, nil)}
		e.Return = label.Events.Has(system.Returned)
		if e.Return {
			e.Output = f.model.Alphabet.Output(label.Output)
		}
		f.events[label], f.Events = len(f.Events), append(f.Events, e)
	}
	return f.events[label]
}

// possibility files a state of the level, and names the states of the
// specification that its Lin steps lead to, which later possibilities need.
func (f *filing) possibility(s possible.State) (int, error) {
	if n, known := f.possibilities[s]; known {
		return n, nil
	}
	state, named := f.states[f.level.SpecState(s)]
	if !named {
		return 0, &system.Fault{What: "a possibility comes before all that lead to it"}
	}
	p := certificate.Possibility{State: state}
	for thread, slot := range f.level.Slots(s) {
		if slot.Status == possible.Out {
			p.Effects = append(p.Effects, f.action(thread, slot.Call, f.model.Alphabet.Output(slot.Output)))
		}
		lins, _, err := f.level.Lin(s, thread)
		if err != nil {
			return 0, err
		}
		for _, to := range lins {
			next := f.level.SpecState(to)
			if _, named := f.states[next]; !named {
				call := f.action(thread, slot.Call, f.model.Alphabet.Output(f.level.Slot(to, thread).Output))
				f.states[next] = len(f.States)
				f.States = append(f.States, certificate.State{After: state, Call: &call, Shows: f.subsets.Describe(next)})
			}
		}
	}
	f.possibilities[s], f.Possibilities = len(f.Possibilities), append(f.Possibilities, p)
	return f.possibilities[s], nil
}
