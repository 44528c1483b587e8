package simulation

// This file builds the observation tree of the state after a history.

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// Beyond these sizes a tree cannot be read.
const (
	maxObserverCalls = 8
	maxTreeNodes     = 200
)

type tree struct {
	*history
	graph *explore.Graph
}

// A branch is a node of the tree, and the way to it.
type branch struct {
	node   *verdict.Observed
	state  explore.State
	events []system.Label
	calls  int // of observers
}

func (h *history) growTree(script *Script, observerNames []string) error {
	divisible, ok := h.model.Impl.(system.Divisible)
	if !ok {
		return &system.ModelError{Cause: "an explicit machine makes its own calls, so it has no observation tree"}
	}
	observers, err := observersOf(h.model, observerNames)
	if err != nil {
		return err
	}
	program := make(system.Program, h.model.Settings.Threads)
	for _, it := range script.items {
		if it.call.Op == system.JumpOp {
			return &system.ModelError{
				Cause: "a tree cannot start from a history with a jump of the clock",
				Hint:  "leave out --tree, to list the possibilities alone",
			}
		}
		if it.events == system.Called {
			program[it.thread] = append(program[it.thread], []system.CallID{h.model.Alphabet.CallID(it.call)})
		}
	}
	for thread := range program {
		program[thread] = append(program[thread], slices.Repeat([][]system.CallID{observers}, maxObserverCalls+1)...)
	}
	t := &tree{history: h}
	scripted := divisible.Only([]system.Program{program}, 0)
	if t.graph, err = explore.NewGraph(scripted, system.StepOptions{NoMarks: true}, h.meter); err != nil {
		return err
	}
	root, err := t.run(script)
	if err != nil {
		return err
	}
	h.Tree = new(verdict.Observed)
	queue := []branch{{node: h.Tree, state: root}}
	for i := 0; i < len(queue); i++ {
		more, err := t.grow(queue[i], len(queue) < maxTreeNodes)
		if err != nil {
			return err
		}
		queue = append(queue, more...)
	}
	return nil
}

// observersOf returns the calls of the named operations, or of those that TreeOptions gives by default.
func observersOf(m *system.Model, names []string) ([]system.CallID, error) {
	var all, withResults, plain []string
	for _, op := range m.Operations {
		all = append(all, op.Name)
		if len(op.Results) > 0 {
			withResults = append(withResults, op.Name)
		}
		if len(op.Results) > 0 && len(op.Params) == 0 {
			plain = append(plain, op.Name)
		}
	}
	for _, name := range names {
		if !slices.Contains(all, name) {
			cause := fmt.Sprintf("--observers: there is no operation %s, only %s", name, strings.Join(all, ", "))
			return nil, &system.ModelError{Cause: cause}
		}
	}
	for _, fallback := range [][]string{plain, withResults} {
		if len(names) == 0 {
			names = fallback
		}
	}
	unnamed := func(id system.CallID) bool { return !slices.Contains(names, m.Alphabet.Call(id).Op) }
	return slices.DeleteFunc(slices.Clone(m.Domain), unnamed), nil
}

// run returns the end of a shortest run with the script's history. If the script
// lists steps, a thread takes others only on the way to a return that is next.
func (t *tree) run(script *Script) (explore.State, error) {
	items, furthest := script.items, 0 // a mark counts the items that a run has matched
	exact := slices.ContainsFunc(items, func(it item) bool { return it.events == 0 })
	p := explore.NewProduct(t.graph, 0, func(mark explore.Mark, _ explore.State, e explore.Edge) (explore.Mark, error) {
		if int(mark) == len(items) {
			return explore.Drop, nil
		}
		it, move := items[mark], t.graph.Label(e)
		events, own := move.Events&(system.Called|system.Returned|system.Panicked), int(move.Thread) == it.thread
		sameOutput := events != system.Returned || it.returns(t.model.Alphabet.Output(move.Output))
		switch {
		case own && events == it.events && sameOutput:
			furthest = max(furthest, int(mark)+1)
			return mark + 1, nil
		case events == 0 && (!exact || own && it.events == system.Returned || int(move.Thread) >= t.level.Threads):
			return mark, nil
		}
		return explore.Drop, nil
	})
	end := explore.End
	err := p.Explore(func(n explore.Node) (bool, error) {
		if int(p.Mark(n)) == len(items) {
			end = p.State(n)
		}
		return end == explore.End, nil
	})
	switch {
	case err != nil || end != explore.End:
		return end, err
	case p.Stopped() != nil:
		return end, p.Stopped()
	}
	return end, &system.ModelError{
		Cause: fmt.Sprintf("%s has no run with this history: none goes on with %q", t.model.ImplName, items[furthest].text),
		Hint:  "a tree starts from a state of the implementation; the possibilities alone need none",
	}
}

// grow gives a node its children, if there is room, and returns those to go on from.
func (t *tree) grow(b branch, room bool) (more []branch, err error) {
	if err := t.graph.Expand(b.state); err != nil {
		return nil, err
	}
	snapshot, err := t.graph.Stepper.Inspect(t.graph.Bytes(b.state))
	if err != nil {
		return nil, err
	}
	b.node.State = describeState(snapshot)
	threads := t.graph.Threads(b.state)
	observer := slices.IndexFunc(threads, func(thread system.Thread) bool { return !thread.Pending })
	for thread := range threads {
		if !threads[thread].Pending && thread != observer {
			continue
		}
		returns, err := t.alone(b.state, thread)
		if err != nil {
			return nil, err
		}
		for _, e := range returns {
			if !room || b.calls == maxObserverCalls {
				b.node.Cut = true
				return nil, nil
			}
			child := t.child(b, e, thread == observer)
			b.node.Children = append(b.node.Children, child.node)
			if t.differ(b.state, e.To) { // an observer that changes nothing would see the same again
				more = append(more, child)
			} else if child.node.Explains, err = t.explains(child.events); err != nil {
				return nil, err
			}
		}
	}
	if len(b.node.Children) == 0 {
		b.node.Explains, err = t.explains(b.events)
	}
	return more, err
}

// child returns the branch after an edge that returns from a pending call, or from a new one.
func (t *tree) child(b branch, e explore.Edge, isNew bool) branch {
	ret := t.graph.Label(e)
	child := branch{state: e.To, events: slices.Clone(b.events), calls: b.calls}
	if isNew {
		call := verdict.Observation{Call: t.model.Alphabet.Call(ret.Call), Output: t.model.Alphabet.Output(ret.Output)}
		child.node = &verdict.Observed{Call: "new " + call.String()}
		child.events = append(child.events, system.Label{Thread: ret.Thread, Call: ret.Call, Events: system.Called})
		child.calls++
	} else {
		child.node = &verdict.Observed{Call: "pending " + t.outcome(int(ret.Thread), ret.Call, ret.Output), Pending: true}
	}
	child.events = append(child.events, ret)
	return child
}

// differ reports whether two states differ in more than the calls that the client has left.
func (t *tree) differ(a, b explore.State) bool {
	skip := 0
	if scripts, ok := t.graph.Stepper.(system.Scripted); ok {
		skip = scripts.ScriptBytes()
	}
	return !bytes.Equal(t.graph.Bytes(a)[skip:], t.graph.Bytes(b)[skip:])
}

// alone returns the returns that a thread can reach while no other client steps.
func (t *tree) alone(from explore.State, thread int) (returns []explore.Edge, _ error) {
	seen := map[explore.State]bool{from: true}
	for queue := []explore.State{from}; len(queue) > 0; queue = queue[1:] {
		if err := t.graph.Expand(queue[0]); err != nil {
			return nil, err
		}
		for _, e := range t.graph.Edges(queue[0]) {
			switch label := t.graph.Label(e); {
			case int(label.Thread) != thread && int(label.Thread) < t.level.Threads:
			case label.Events.Has(system.Returned):
				if !slices.Contains(returns, e) {
					returns = append(returns, e)
				}
			case !seen[e.To]:
				seen[e.To], queue = true, append(queue, e.To)
			}
		}
	}
	return returns, nil
}
