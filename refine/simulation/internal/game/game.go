// Package game decides whether there is a forward simulation from an
// implementation to the intermediate level, as a safety game.
//
// A position is a state of each. The scheduler picks a move of the
// implementation, and the simulator answers with steps of the level that make
// the same call or return. The simulator loses where it has no answer. The
// positions that it does not lose are the greatest forward simulation.
package game

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
)

// A Position is a state of the implementation and one of the level.
type Position struct {
	Impl  explore.State
	Level possible.State
	calls uint32 // made so far, if they are limited
}

// A Game is solved as far as it has been asked. Set its fields before the first question.
type Game struct {
	Graph *explore.Graph
	Level *possible.Level
	Rule  Rule
	// MaxCalls, if not 0, is the most calls that the scheduler may make in a run.
	MaxCalls int
	// MaxPositions, if not 0, ends the search with ErrTooLarge.
	MaxPositions int
	// Narrow, if not nil, may replace or refuse each answer.
	Narrow func(explore.State, possible.State) (possible.State, bool, error)

	// Cut says that MaxCalls has kept the scheduler from some call.
	Cut bool

	// The positions met. Those before expanded have their arcs.
	numbers  map[Position]int32
	nodes    []node
	arcs     []arc
	expanded int
	lost     []int32 // nodes whose loss is still to be passed on

	answers map[answerKey][]possible.State // memoises Rule.Answers
	scratch []Position
}

// ErrTooLarge says that a game has more than its MaxPositions.
var ErrTooLarge error = &system.LimitError{Reason: "stopped at the size allowed for this game"}

type node struct {
	Position
	rank    int32 // 0, or the scheduler wins within so many moves
	lastArc int32 // 1 + its index
}

// An arc leads back from an answer to the position and move that it answers.
type arc struct{ from, move, previous int32 }

type answerKey struct {
	from possible.State
	kind uint32
}

// Len returns the number of positions met.
func (g *Game) Len() int { return len(g.nodes) }

// Wins reports whether the simulator wins from a position. A loss that is
// certain when a limit is reached comes with no error.
func (g *Game) Wins(p Position) (bool, error) {
	if p.Level == possible.Anything {
		return true, nil
	}
	n := g.number(p)
	err := g.explore()
	if _, isLimit := errors.AsType[*system.LimitError](err); err != nil && !isLimit {
		return false, err
	}
	if err := g.passOn(); err != nil {
		return false, err
	}
	if g.nodes[n].rank > 0 {
		return false, nil
	}
	return err == nil, err
}

func (g *Game) number(p Position) int32 {
	n, ok := g.numbers[p]
	if !ok {
		if g.numbers == nil {
			g.numbers = map[Position]int32{}
		}
		n = int32(len(g.nodes))
		g.numbers[p], g.nodes = n, append(g.nodes, node{Position: p})
	}
	return n
}

// Allows reports whether the scheduler may take an edge.
func (g *Game) Allows(p Position, e explore.Edge) bool {
	return g.MaxCalls == 0 || int(p.calls) < g.MaxCalls || !g.Graph.Label(e).Events.Has(system.Called)
}

// Answers appends to buf the positions with which the simulator can answer an
// edge, those with the fewest Lin steps first.
func (g *Game) Answers(buf []Position, p Position, e explore.Edge) ([]Position, error) {
	label, key := g.Graph.Label(e), answerKey{p.Level, e.Kind}
	states, ok := g.answers[key]
	if !ok {
		var err error
		if states, err = g.Rule.Answers(g.Level, p.Level, label); err != nil {
			return nil, err
		}
		for i, s := range states {
			states[i] = g.Level.Permute(s, g.Graph.Perm(e))
		}
		if g.answers == nil {
			g.answers = map[answerKey][]possible.State{}
		}
		g.answers[key] = states
	}
	if g.MaxCalls > 0 && label.Events.Has(system.Called) {
		p.calls++
	}
	for _, s := range states {
		if g.Narrow != nil && s != possible.Anything {
			var err error
			if s, ok, err = g.Narrow(e.To, s); err != nil {
				return nil, err
			} else if !ok {
				continue
			}
		}
		buf = append(buf, Position{e.To, s, p.calls})
	}
	return buf, nil
}

// explore expands every position met, and those that they lead to.
func (g *Game) explore() error {
	meter := g.Graph.Meter()
	for ; g.expanded < len(g.nodes); g.expanded++ {
		if g.MaxPositions > 0 && len(g.nodes) > g.MaxPositions {
			return ErrTooLarge
		}
		if g.expanded%1024 == 1023 || int64(len(g.nodes)) > meter.MaxStates() {
			if err := meter.Check("simulating", int64(len(g.nodes))); err != nil {
				return err
			}
			if len(g.arcs) > math.MaxInt32/2 {
				return &system.LimitError{Reason: "stopped at the most moves that a simulation can hold; lower the bounds"}
			}
		}
		if err := g.expand(int32(g.expanded)); err != nil {
			return err
		}
	}
	return nil
}

// expand adds the arcs of a position. It stops at a move whose answers are all
// known to be lost, since the position is then lost too.
func (g *Game) expand(n int32) (err error) {
	p := g.nodes[n].Position
	if err := g.Graph.Expand(p.Impl); err != nil {
		return err
	}
	for move, e := range g.Graph.Edges(p.Impl) {
		if !g.Allows(p, e) {
			g.Cut = true
			continue
		}
		if g.scratch, err = g.Answers(g.scratch[:0], p, e); err != nil {
			return err
		}
		worst, open := int32(0), false
		for _, answer := range g.scratch {
			if answer.Level == possible.Anything {
				open = true
				continue
			}
			to := g.number(answer)
			g.arcs = append(g.arcs, arc{n, int32(move), g.nodes[to].lastArc})
			g.nodes[to].lastArc = int32(len(g.arcs))
			worst, open = max(worst, g.nodes[to].rank), open || g.nodes[to].rank == 0
		}
		if !open {
			g.nodes[n].rank, g.lost = worst+1, append(g.lost, n)
			return nil
		}
	}
	return nil
}

// passOn finds the positions that are lost because others are. It goes breadth
// first, which keeps the scheduler's winning runs short.
func (g *Game) passOn() error {
	for ; len(g.lost) > 0; g.lost = g.lost[1:] {
		for i := g.nodes[g.lost[0]].lastArc; i != 0; i = g.arcs[i-1].previous {
			a := g.arcs[i-1]
			from := &g.nodes[a.from]
			if from.rank > 0 {
				continue
			}
			rank, err := g.rankBy(from.Position, g.Graph.Edges(from.Impl)[a.move])
			if err != nil {
				return err
			}
			if rank > 0 {
				from.rank = rank
				g.lost = append(g.lost, a.from)
			}
		}
	}
	return nil
}

// rank returns 0 for a position that is not known to be lost.
func (g *Game) rank(p Position) int32 {
	if n, ok := g.numbers[p]; ok {
		return g.nodes[n].rank
	}
	return 0
}

// rankBy returns within how many moves the scheduler wins by beginning with e, or 0.
func (g *Game) rankBy(p Position, e explore.Edge) (rank int32, err error) {
	if !g.Allows(p, e) {
		return 0, nil
	}
	if g.scratch, err = g.Answers(g.scratch[:0], p, e); err != nil {
		return 0, err
	}
	for _, answer := range g.scratch {
		r := g.rank(answer)
		if r == 0 {
			return 0, nil
		}
		rank = max(rank, r)
	}
	return rank + 1, nil
}

// Attack returns a move with which the scheduler comes nearer to winning a lost
// position: one of the given thread, if it can.
func (g *Game) Attack(p Position, thread int) (move int, err error) {
	move = -1
	for i, e := range g.Graph.Edges(p.Impl) {
		rank, err := g.rankBy(p, e)
		switch {
		case err != nil:
			return 0, err
		case rank == 0 || rank > g.rank(p):
		case int(g.Graph.Label(e).Thread) == thread:
			return i, nil
		case move < 0:
			move = i
		}
	}
	if move < 0 {
		return 0, &system.Fault{What: "a lost position of a simulation game has no winning move"}
	}
	return move, nil
}

// Hardest returns the lost position that takes the scheduler longest to win.
func (g *Game) Hardest(positions []Position) Position {
	return slices.MaxFunc(positions, func(a, b Position) int { return cmp.Compare(g.rank(a), g.rank(b)) })
}

// Mover returns the thread that took an edge, as it is numbered afterwards.
func Mover(g *explore.Graph, e explore.Edge) int { return g.Perm(e).Of(int(g.Label(e).Thread)) }

// Chooses reports whether, in some state expanded so far, a thread can go on in several ways.
func Chooses(g *explore.Graph) bool {
	for s := range explore.State(g.Len()) {
		edges := g.Edges(s)
		for i, e := range edges {
			a := g.Label(e)
			for _, earlier := range edges[:i] {
				if b := g.Label(earlier); a.Thread == b.Thread && a.Call == b.Call {
					return true
				}
			}
		}
	}
	return false
}
