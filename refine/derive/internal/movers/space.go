// Package movers searches for a derivation of atomicity whose premises it checks
// on all the reachable states of a bounded system. The rules are those of
// Jonsson, "Using Refinement Calculus Techniques to Prove Linearizability".
//
// Each operation is cut into stretches: reads, and then at most one write.
// Stretches that leave no trace are cancelled, and the others are made atomic
// blocks where their reads can be absorbed. Last, the blocks of each call must be
// right movers, then any one, then left movers. Every rule turns a run into
// another run of the same system with the same calls and returns, so together
// they turn any run into one where no call's steps are interrupted.
package movers

import (
	"fmt"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
)

// A Step is an edge of an operation's control flow. A call comes from site 0,
// and a return goes to it.
type Step struct {
	system.Access
	Op     string
	Writes bool
	// Conflicts says that a write of another thread can change what it does.
	Conflicts bool

	id       int32
	from, to system.Site
	known    int // how much its thread remembers before it, in bytes, in one state
}

func (s *Step) inner() bool { return s.from != 0 && s.to != 0 }

type state int32

const noState state = -1

// An edge is labelled with the number of a step or of a statement.
type edge struct {
	to    state
	label int32
}

// A graph holds the edges of each state and thread in turn.
type graph struct {
	threads int
	first   []int32 // by state*threads + thread: where its edges start
	edges   []edge
}

func newGraph(threads int) graph { return graph{threads: threads, first: []int32{0}} }

func (g *graph) endRow() { g.first = append(g.first, int32(len(g.edges))) }

func (g *graph) out(s state, thread int) []edge {
	row := int(s)*g.threads + thread
	return g.edges[g.first[row]:g.first[row+1]]
}

// A space is the unreduced graph of a system.
type space struct {
	graph
	meter   *system.Meter
	initial int           // the initial states come first
	at      []system.Site // by state and thread
	steps   []*Step
	// movers are the threads whose own steps must be checked: by symmetry, perhaps one.
	movers []int
	polls  int
}

func (sp *space) len() int { return len(sp.at) / sp.threads }

func (sp *space) site(s state, thread int) system.Site { return sp.at[int(s)*sp.threads+thread] }

// poll holds the search to its limits.
func (sp *space) poll() error {
	sp.polls++
	if sp.polls%1024 != 0 && int64(sp.len()) <= sp.meter.MaxStates() {
		return nil
	}
	return sp.meter.Check("checking premises", int64(sp.len()))
}

// An Outside error says that the model does something that no rule covers.
type Outside struct {
	What     string
	Position system.Position
}

func (e *Outside) Error() string { return fmt.Sprintf("%s: %s", e.Position, e.What) }

// An explorer builds a space, breadth first.
type explorer struct {
	*space
	alphabet *system.Alphabet
	stepper  system.Stepper
	legible  system.Legible
	states   explore.Store
	known    map[stepKey]*Step
}

type stepKey struct {
	from, to system.Site
	writes   bool
}

func newSpace(p Problem) (*space, error) {
	stepper, err := p.System.Stepper(system.StepOptions{NoMarks: true})
	if err != nil {
		return nil, err
	}
	legible, ok := stepper.(system.Legible)
	if !ok {
		return nil, &system.ModelError{Cause: "the refinement rules need a system that can describe its steps"}
	}
	sp := &space{graph: newGraph(p.System.Threads()), meter: p.Meter}
	for t := range sp.threads {
		if t == 0 || !p.Symmetric {
			sp.movers = append(sp.movers, t)
		}
	}
	x := &explorer{space: sp, alphabet: p.Alphabet, stepper: stepper, legible: legible, known: map[stepKey]*Step{}}
	initial, err := stepper.Initial()
	if err != nil {
		return nil, err
	}
	for _, bytes := range initial {
		x.add(bytes)
	}
	sp.initial = sp.len()
	var out system.Expansion
	for s := state(0); int(s) < sp.len(); s++ {
		if p.Budget > 0 && sp.len() > p.Budget {
			return sp, ErrBudget
		}
		if err := x.expand(s, &out); err != nil {
			return sp, err
		}
	}
	return sp, nil
}

func (x *explorer) add(bytes []byte) state {
	number, fresh := x.states.Add(bytes)
	if fresh {
		x.at = x.legible.Places(x.at, bytes)
	}
	return state(number)
}

func (x *explorer) expand(s state, out *system.Expansion) error {
	if err := x.poll(); err != nil {
		return err
	}
	if err := x.stepper.Expand(x.states.Bytes(uint32(s)), out); err != nil {
		return err
	}
	moves := out.Moves
	for t := range x.threads {
		for ; len(moves) > 0 && int(moves[0].Thread) == t; moves = moves[1:] {
			if moves[0].Events.Has(system.Panicked) {
				return &Outside{"a call can panic", x.stepper.Position(moves[0].Site)}
			}
			to := x.add(moves[0].Next)
			step := x.step(s, to, moves[0].Label)
			if step.Kind == system.Communicate {
				return &Outside{"a call uses a channel, where one step can move two threads", step.Position}
			}
			x.edges = append(x.edges, edge{to, step.id})
		}
		x.endRow()
	}
	if len(moves) > 0 {
		return &Outside{"a goroutine takes steps that belong to no call", x.stepper.Position(moves[0].Site)}
	}
	return nil
}

// step returns the edge of the control flow that a move takes.
func (x *explorer) step(from, to state, label system.Label) *Step {
	t := int(label.Thread)
	key := stepKey{x.site(from, t), x.site(to, t), label.Events.Has(system.Wrote)}
	if step := x.known[key]; step != nil {
		return step
	}
	step := &Step{
		Op: x.alphabet.Call(label.Call).Op, Writes: key.writes,
		id: int32(len(x.steps)), from: key.from, to: key.to,
	}
	switch {
	case key.from == 0:
		step.Access = system.Access{Kind: "call", Position: x.legible.Entry(label.Call)}
	case key.to == 0:
		step.Access = system.Access{Kind: "return", Position: x.stepper.Position(key.from)}
	default:
		step.Access = x.legible.NextAccess(x.states.Bytes(uint32(from)), t)
		step.known = len(x.legible.Local(nil, x.states.Bytes(uint32(from)), t))
	}
	x.known[key] = step
	x.steps = append(x.steps, step)
	return step
}

// swaps reports whether, from s, thread j's edge with the label and then one
// of thread i lead to the target.
func (g *graph) swaps(s state, j int, label int32, i int, target state) bool {
	for _, b := range g.out(s, j) {
		if b.label == label && g.leads(b.to, i, target) {
			return true
		}
	}
	return false
}

// leads reports whether the thread has an edge from s to the target.
func (g *graph) leads(s state, thread int, target state) bool {
	for _, e := range g.out(s, thread) {
		if e.to == target {
			return true
		}
	}
	return false
}

// pairs calls visit for each edge a from s and each edge b of another thread after it.
func (g *graph) pairs(s state, visit func(i int, a edge, j int, b edge)) {
	for i := range g.threads {
		for _, a := range g.out(s, i) {
			for j := range g.threads {
				if j == i {
					continue
				}
				for _, b := range g.out(a.to, j) {
					visit(i, a, j, b)
				}
			}
		}
	}
}

// findConflicts sets Step.Conflicts.
func (sp *space) findConflicts() error {
	conflicts := map[system.Site]bool{}
	for s := range state(sp.len()) {
		sp.pairs(s, func(i int, a edge, j int, b edge) {
			x, y := sp.steps[a.label], sp.steps[b.label]
			if (x.Writes || y.Writes) && !sp.swaps(s, j, b.label, i, b.to) {
				conflicts[x.from], conflicts[y.from] = true, true
			}
		})
		if err := sp.poll(); err != nil {
			return err
		}
	}
	for _, step := range sp.steps {
		step.Conflicts = conflicts[step.from]
	}
	return nil
}
