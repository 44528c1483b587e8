package certificate

// This file checks the conditions of backward simulation.

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
)

// A Rejection says why a certificate proves nothing.
type Rejection struct {
	Reason string
	// Run, if not nil, is a run of the model that the certificate does not cover.
	Run *system.Run
}

func (r *Rejection) Error() string { return r.Reason }

func reject(format string, args ...any) *Rejection {
	return &Rejection{Reason: fmt.Sprintf(format, args...)}
}

// A config is a state of the intermediate level: one of the specification, and
// for each thread 0 or its output plus one.
type config struct {
	state   system.SpecState
	outputs [system.MaxThreads + 1]system.OutputID
}

// pending holds for each thread 0 or its call plus one.
type pending [system.MaxThreads + 1]system.CallID

// An event is an Event in the model's own numbers.
type event struct {
	returns bool
	thread  int
	call    system.CallID
	output  system.OutputID
}

type checker struct {
	*File
	model *system.Model
	meter *system.Meter

	states  [][]system.SpecState // what each of File.States stands for
	pending []*pending           // by node, once it is reached
	next    []map[event]int32    // by node
	aborts  map[int32]string     // by node that allows Anything: the abort that justifies it
	relied  string               // the first of those aborts that a run of the model reaches
}

// A Result is what Check found, besides its verdict.
type Result struct {
	Visited int // pairs of a state of the model and a node
	// Abort describes an abort of the specification that excuses some run, or is empty.
	Abort string
}

// Check fails with a *Rejection unless the file is a backward simulation for the model:
//
//   - Initialization: the first node's possibilities are initial states.
//   - Finalization: every node has a possibility.
//   - Correctness: every call and return of the model has an edge, and each
//     possibility after an edge comes from one before it by Lin steps and that event.
//
// Going back from any possibility of a run's last node then gives a run of the
// intermediate level with the same history, and so a linearization.
func Check(f *File, m *system.Model, meter *system.Meter) (Result, error) {
	if f.Spec != m.SpecName || f.Impl != m.ImplName {
		return Result{}, reject("It is for %s against %s, not %s against %s.", f.Impl, f.Spec, m.ImplName, m.SpecName)
	}
	if bounds := BoundsOf(m); f.Bounds.String() != bounds.String() {
		return Result{}, reject("It is for %v, not %v. Give the flags that it was written with.", f.Bounds, bounds)
	}
	c := &checker{File: f, model: m, meter: meter, aborts: map[int32]string{}}
	if err := c.readStates(); err != nil {
		return Result{}, err
	}
	if err := c.checkAutomaton(); err != nil {
		return Result{}, err
	}
	visited, err := c.checkCoverage()
	if err == nil && f.Digest != f.digest() {
		err = reject("It does not match its digest, so it has been edited since it was written.")
	}
	return Result{Visited: visited, Abort: c.relied}, err
}

func (c *checker) resolve(a Action, returns bool) (event, error) {
	call := system.Call{Op: a.Op, Args: a.Args}
	matches := func(op system.Operation) bool { return op.Name == a.Op && op.Takes(len(a.Args)) }
	isJump := a.Op == system.JumpOp && len(a.Args) == 1 && c.model.Settings.Ticks > 0
	known := c.model.Machines != nil || isJump || slices.ContainsFunc(c.model.Operations, matches)
	if a.Thread < 0 || a.Thread >= c.model.Impl.Threads() || !known {
		return event{}, reject("It names the call %s of thread %d, which the model does not have.", call, a.Thread)
	}
	return event{returns, a.Thread, c.model.Alphabet.CallID(call), c.model.Alphabet.OutputID(a.Output)}, nil
}

// readStates runs the specification to find what each of the file's states stands for.
func (c *checker) readStates() error {
	initial, err := c.model.Spec.Initial()
	if err != nil {
		return err
	}
	if len(c.States) == 0 || c.States[0].Call != nil || len(c.Nodes) == 0 {
		return reject("It must begin its states and its nodes with those of the empty history.")
	}
	c.states = [][]system.SpecState{initial}
	for _, s := range c.States[1:] {
		if s.Call == nil || s.After < 0 || s.After >= len(c.states) {
			return reject("State %d does not add a call to an earlier state.", len(c.states))
		}
		e, err := c.resolve(*s.Call, true)
		if err != nil {
			return err
		}
		var set []system.SpecState
		for _, from := range c.states[s.After] {
			effect, err := c.model.Spec.Apply(from, e.call, e.thread)
			if err != nil {
				return err
			}
			for _, r := range effect.Results {
				if r.Output == e.output && !slices.Contains(set, r.Next) {
					set = append(set, r.Next)
				}
			}
		}
		if len(set) == 0 {
			return reject("State %d is no state of the specification, which cannot give %s there.",
				len(c.states), c.describe(e))
		}
		c.states = append(c.states, set)
	}
	return nil
}

// configs returns what the possibilities of a node stand for.
func (c *checker) configs(node int) (all []config, _ error) {
	for _, i := range c.Nodes[node].Possible {
		if !listed(c.Possibilities, i) || !listed(c.states, c.Possibilities[i].State) {
			return nil, reject("Node %d refers to a possibility or a state that is not listed.", node)
		}
		var cfg config
		for _, effect := range c.Possibilities[i].Effects {
			e, err := c.resolve(effect, true)
			if err != nil {
				return nil, err
			}
			if c.pending[node][e.thread] != e.call+1 {
				return nil, reject("Correctness fails: at node %d, possibility %d lets a call take effect that is not pending.",
					node, i)
			}
			cfg.outputs[e.thread] = e.output + 1
		}
		for _, state := range c.states[c.Possibilities[i].State] {
			cfg.state = state
			all = append(all, cfg)
		}
	}
	if len(all) == 0 {
		return nil, reject("Finalization fails: node %d has no possibility.", node)
	}
	return all, nil
}

func listed[T any](list []T, index int) bool { return 0 <= index && index < len(list) }

// linSteps returns all that Lin steps lead to. If one can abort the specification, it describes the first.
func (c *checker) linSteps(from []config, calls *pending) (reached map[config]bool, abort string, _ error) {
	reached = map[config]bool{}
	for work := slices.Clone(from); len(work) > 0; work = work[1:] {
		cfg := work[0]
		if reached[cfg] {
			continue
		}
		reached[cfg] = true
		for thread, call := range calls {
			if call == 0 || cfg.outputs[thread] != 0 {
				continue
			}
			effect, err := c.model.Spec.Apply(cfg.state, call-1, thread)
			if err != nil {
				return nil, "", err
			}
			if effect.Aborts && !c.model.SelfSpec && abort == "" {
				abort = fmt.Sprintf("%s is undefined in the state {%s}",
					c.model.Alphabet.Call(call-1), c.model.Spec.Describe(cfg.state))
			}
			for _, r := range effect.Results {
				next := cfg
				next.state, next.outputs[thread] = r.Next, r.Output+1
				work = append(work, next)
			}
		}
	}
	return reached, abort, nil
}

// checkAutomaton checks the first node and every edge that it leads to.
func (c *checker) checkAutomaton() error {
	c.pending, c.next = make([]*pending, len(c.Nodes)), make([]map[event]int32, len(c.Nodes))
	c.pending[0] = new(pending)
	first, err := c.configs(0)
	if err != nil {
		return err
	}
	notInitial := func(cfg config) bool { return !slices.Contains(c.states[0], cfg.state) }
	if c.Nodes[0].Anything || slices.ContainsFunc(first, notInitial) {
		return reject("Initialization fails: node 0 has a possibility that is not an initial state.")
	}
	for work := []int{0}; len(work) > 0; work = work[1:] {
		node := work[0]
		if err := c.meter.Check("checking the certificate", 0); err != nil {
			return err
		}
		c.next[node] = map[event]int32{}
		for _, edge := range c.Nodes[node].Next {
			to := edge[1]
			if !listed(c.Events, edge[0]) || !listed(c.Nodes, to) {
				return reject("Node %d refers to an event or a node that is not listed.", node)
			}
			e, err := c.resolve(c.Events[edge[0]].Action, c.Events[edge[0]].Return)
			if err != nil {
				return err
			}
			if c.pending[to] == nil && !c.Nodes[to].Anything {
				work = append(work, to)
			}
			if err := c.checkEdge(node, e, to); err != nil {
				return err
			}
			c.next[node][e] = int32(to)
		}
	}
	return nil
}

// checkEdge checks Correctness for one edge, and notes the calls that are pending after it.
func (c *checker) checkEdge(from int, e event, to int) error {
	wrong := func(why string) error {
		return reject("Correctness fails from node %d to node %d, at %s: %s.", from, to, c.describe(e), why)
	}
	before, err := c.configs(from)
	if err != nil {
		return err
	}
	calls, after := *c.pending[from], before
	if e.returns && calls[e.thread] != e.call+1 || !e.returns && calls[e.thread] != 0 {
		return wrong("the history is not legal")
	}
	calls[e.thread] = e.call + 1
	if e.returns {
		ready, _, err := c.linSteps(before, &calls)
		if err != nil {
			return err
		}
		calls[e.thread], after = 0, nil
		for cfg := range ready {
			if cfg.outputs[e.thread] == e.output+1 {
				cfg.outputs[e.thread] = 0
				after = append(after, cfg)
			}
		}
	}
	reached, abort, err := c.linSteps(after, &calls)
	switch {
	case err != nil:
		return err
	case c.Nodes[to].Anything && abort == "":
		return wrong("no pending call aborts the specification")
	case c.Nodes[to].Anything:
		c.aborts[int32(to)] = cmp.Or(c.aborts[int32(to)], abort)
		return nil
	case c.pending[to] != nil && *c.pending[to] != calls:
		return wrong("other edges reach that node with other calls pending")
	}
	c.pending[to] = &calls
	claimed, err := c.configs(to)
	if slices.ContainsFunc(claimed, func(cfg config) bool { return !reached[cfg] }) {
		return wrong("a possibility after it comes from none before it")
	}
	return err
}

// checkCoverage runs the unreduced model beside the automaton, breadth first.
func (c *checker) checkCoverage() (visited int, _ error) {
	stepper, err := c.model.Impl.Stepper(system.StepOptions{NoMarks: true})
	if err != nil {
		return 0, err
	}
	initial, err := stepper.Initial()
	if err != nil {
		return 0, err
	}
	type visit struct {
		key          string // the node, then the state
		parent, move int32
	}
	var visits []visit
	var key []byte
	seen := map[string]struct{}{}
	add := func(node int32, state []byte, parent, move int) {
		if c.Nodes[node].Anything { // the run is excused from here on
			c.relied = cmp.Or(c.relied, c.aborts[node])
			return
		}
		key = append(binary.BigEndian.AppendUint32(key[:0], uint32(node)), state...)
		if _, known := seen[string(key)]; !known {
			visits = append(visits, visit{string(key), int32(parent), int32(move)})
			seen[visits[len(visits)-1].key] = struct{}{}
		}
	}
	for i, state := range initial {
		add(0, state, -1, i)
	}
	var expansion system.Expansion
	for i := 0; i < len(visits); i++ {
		if i%256 == 0 {
			if err := c.meter.Check("verifying", int64(len(visits))); err != nil {
				return len(visits), err
			}
		}
		here := []byte(visits[i].key)
		if err := stepper.Expand(here[4:], &expansion); err != nil {
			return len(visits), err
		}
		for j, move := range expansion.Moves {
			node, rejection := c.follow(int32(binary.BigEndian.Uint32(here)), move.Label)
			if rejection == nil {
				add(node, move.Next, i, j)
				continue
			}
			moves := []int{j}
			for at := int32(i); at >= 0; at = visits[at].parent {
				moves = append(moves, int(visits[at].move))
			}
			slices.Reverse(moves)
			if rejection.Run, err = stepper.Replay(system.Path{Initial: moves[0], Moves: moves[1:]}); err != nil {
				return len(visits), err
			}
			return len(visits), rejection
		}
	}
	return len(visits), nil
}

// follow returns the node after the events of a move.
func (c *checker) follow(node int32, move system.Label) (int32, *Rejection) {
	for _, kind := range []system.Events{system.Called, system.Returned, system.Panicked} {
		if !move.Events.Has(kind) || c.Nodes[node].Anything {
			continue
		}
		e := event{kind == system.Returned, int(move.Thread), move.Call, move.Output}
		if kind == system.Panicked {
			return 0, reject("Correctness fails: at node %d the model can panic.", node)
		} else if kind == system.Called {
			e.output = c.model.Alphabet.OutputID(nil)
		}
		to, ok := c.next[node][e]
		if !ok {
			return 0, reject("Correctness fails: node %d has no edge for %s, which the model can do there.",
				node, c.describe(e))
		}
		node = to
	}
	return node, nil
}

func (c *checker) describe(e event) string {
	text := fmt.Sprintf("%s's call of %s", c.model.Impl.ThreadName(e.thread), c.model.Alphabet.Call(e.call))
	if e.returns {
		text = strings.Replace(text, "call of", "return of "+c.model.Alphabet.Output(e.output).String()+" from", 1)
	}
	return text
}
