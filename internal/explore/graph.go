package explore

import (
	"errors"
	"fmt"
	"math"

	"github.com/linrefine/linrefine/internal/system"
)

// A State is the number of a state in a Graph.
type State uint32

// End is where a panic leads. It has no edges and no threads.
const End State = math.MaxUint32

// An Edge is a move in a Graph.
type Edge struct {
	To   State
	Kind uint32 // numbers the distinct pairs of a Label and a Perm densely from 0
}

// A Graph is the part of a System that searches have asked for so far. Each
// state is expanded once, so that several checks can share the work.
//
// Once a limit is reached the graph grows no more, but what it holds can still
// be searched. It is not safe for concurrent use.
type Graph struct {
	Stepper system.Stepper

	sys     system.System
	meter   *system.Meter
	stopped *system.LimitError // the limit that was reached, if any

	// The states and their moves. States are numbered in the order found.
	initial  []State
	states   Store
	vertices []vertex // by state
	edges    []Edge   // those of one state are contiguous
	expanded int      // how many states are

	// Few edges differ in their labels, so each holds only the number of its kind.
	kinds  map[edgeKind]uint32
	labels []system.Label // by Edge.Kind
	perms  []system.Perm  // by Edge.Kind

	// Likewise, each state holds only the number of its cast: which calls are pending, and which observed.
	width   int // the number of client threads
	casts   Store
	threads []system.Thread // width of them for each cast

	// Buffers.
	expansion system.Expansion
	key       []byte
}

// A vertex is what is known of a state.
type vertex struct {
	first, count uint32 // its part of edges
	cast         uint32 // 1 + its number in casts, or 0 if it is not expanded
}

type edgeKind struct {
	label system.Label
	perm  system.Perm
}

// A search may take firstPoll nodes before it looks at the clock, so that one
// which starts when the time is up still finds the shallow failures.
const (
	firstPoll    = 2048
	pollInterval = 256
)

func duePoll(n int) bool { return n >= firstPoll && n%pollInterval == 0 }

// NewGraph returns a graph that holds the system's initial states.
func NewGraph(sys system.System, options system.StepOptions, meter *system.Meter) (*Graph, error) {
	stepper, err := sys.Stepper(options)
	if err != nil {
		return nil, err
	}
	initial, err := stepper.Initial()
	if err != nil {
		return nil, err
	}
	g := &Graph{Stepper: stepper, sys: sys, meter: meter, kinds: map[edgeKind]uint32{}}
	for _, state := range initial {
		g.initial = append(g.initial, g.add(state))
	}
	return g, nil
}

// Len returns the number of states found.
func (g *Graph) Len() int { return len(g.vertices) }

// Meter returns the meter that the graph is held to.
func (g *Graph) Meter() *system.Meter { return g.meter }

// Initial returns the initial states, in the stepper's order.
func (g *Graph) Initial() []State { return g.initial }

// Bytes returns a state as the stepper knows it.
func (g *Graph) Bytes(s State) []byte { return g.states.Bytes(uint32(s)) }

// Expanded reports whether the edges of s are known.
func (g *Graph) Expanded(s State) bool { return s != End && g.vertices[s].cast != 0 }

// Edges returns the moves of s in the stepper's order, or none if it is not expanded.
func (g *Graph) Edges(s State) []Edge {
	if s == End {
		return nil
	}
	v := g.vertices[s]
	return g.edges[v.first : v.first+v.count]
}

// Label returns what an edge does.
func (g *Graph) Label(e Edge) system.Label { return g.labels[e.Kind] }

// Perm returns how an edge renumbers the threads.
func (g *Graph) Perm(e Edge) system.Perm { return g.perms[e.Kind] }

// Threads returns the client's threads in an expanded state, without Output and At.
func (g *Graph) Threads(s State) []system.Thread {
	end := int(g.vertices[s].cast) * g.width
	return g.threads[end-g.width : end]
}

// Cast returns a number that two expanded states share just if their Threads are equal.
func (g *Graph) Cast(s State) uint32 { return g.vertices[s].cast }

// Expand finds the edges of s, unless they are known. After it has failed with
// a *LimitError it does so for every state that is not expanded.
func (g *Graph) Expand(s State) error {
	if s == End || g.vertices[s].cast != 0 {
		return nil
	}
	if g.stopped != nil {
		return g.stopped
	}
	err := g.expand(s)
	if err != nil {
		g.stopped, _ = errors.AsType[*system.LimitError](err)
		g.showRun(err, s)
	}
	return err
}

// ExpandAll expands every reachable state.
func (g *Graph) ExpandAll() error {
	for s := 0; s < g.Len(); s++ {
		if err := g.Expand(State(s)); err != nil {
			return err
		}
	}
	return nil
}

func (g *Graph) expand(s State) error {
	if duePoll(g.expanded) || int64(g.Len()) > g.meter.MaxStates() {
		if err := g.meter.Check("exploring", int64(g.Len())); err != nil {
			return err
		}
	}
	if err := g.Stepper.Expand(g.Bytes(s), &g.expansion); err != nil {
		return err
	}
	moves := g.expansion.Moves
	if uint64(len(g.edges)+len(moves)) >= math.MaxUint32 {
		return &system.LimitError{Reason: "stopped at the most moves that a graph can hold; lower the bounds"}
	}
	v := vertex{uint32(len(g.edges)), uint32(len(moves)), g.cast(g.expansion.Threads)}
	for i := range moves {
		move := &moves[i]
		e := Edge{End, g.kind(edgeKind{move.Label, move.Perm})}
		if !move.Events.Has(system.Panicked) {
			e.To = g.add(move.Next)
		}
		g.edges = appendDoubling(g.edges, e)
	}
	g.vertices[s] = v
	g.expanded++
	return nil
}

func (g *Graph) add(state []byte) State {
	number, fresh := g.states.Add(state)
	if fresh {
		g.vertices = appendDoubling(g.vertices, vertex{})
	}
	return State(number)
}

func (g *Graph) kind(k edgeKind) uint32 {
	number, ok := g.kinds[k]
	if !ok {
		number = uint32(len(g.labels))
		g.kinds[k] = number
		g.labels = append(g.labels, k.label)
		g.perms = append(g.perms, k.perm)
	}
	return number
}

// cast returns the vertex.cast of some threads. It clears their Output and At.
func (g *Graph) cast(threads []system.Thread) uint32 {
	g.key = g.key[:0]
	for i, t := range threads {
		var phase byte
		switch {
		case !t.Pending:
			t = system.Thread{}
		case t.Observed:
			phase = 2
		default:
			phase = 1
		}
		threads[i] = system.Thread{Pending: t.Pending, Observed: t.Observed, Call: t.Call}
		g.key = append(g.key, phase, byte(t.Call), byte(t.Call>>8), byte(t.Call>>16), byte(t.Call>>24))
	}
	number, fresh := g.casts.Add(g.key)
	if fresh {
		g.width = len(threads)
		g.threads = append(g.threads, threads...)
	}
	return number + 1
}

// showRun adds a run that reaches s to a model's error, if it has none.
func (g *Graph) showRun(err error, s State) {
	faulty, ok := errors.AsType[*system.ModelError](err)
	if !ok || len(faulty.Run) > 0 {
		return
	}
	g.stopped = &system.LimitError{Reason: "the model is faulty"} // keeps the search below to what is known
	p := NewProduct(g, 0, nil)
	path, ok, _ := p.PathTo(func(n Node) bool { return p.State(n) == s })
	if !ok {
		return
	}
	run, replayErr := g.Stepper.Replay(path.Path())
	if replayErr != nil {
		return
	}
	for _, step := range run.Steps {
		thread := g.sys.ThreadName(int(step.Thread))
		faulty.Run = append(faulty.Run, fmt.Sprintf("%s  %s  %s", thread, step.Position, step.Action))
	}
}
