package refine

// This file spares the search for failures that an implementation cannot have.

import (
	"errors"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/traces"
)

// Smooth reports whether Refinement has found that, from every state, every
// schedule without a new call ends with all calls returned. There is then no
// panic, deadlock or livelock, and no call that cannot return.
func (c *Checker) Smooth() bool { return c.smooth }

// worthScreening reports whether to ask screen, once a bad trace is known.
//
// A model with marks is explored in full regardless, since a call that is
// observed twice is an error wherever it happens.
func (s *search) worthScreening() bool {
	marks, ok := s.Model.Impl.(system.Markable)
	return ok && !marks.Marked() && !s.breakpoints && !s.Model.Settings.NoReduce
}

// screen decides whether the implementation is Smooth. That does not depend on
// when calls are observed, so it can use the graph of histories, in which each
// return is merged with the step before it. That graph is several times smaller.
func (c *Checker) screen() error {
	options := system.StepOptions{Preserve: system.Histories, Symmetry: true}
	g, err := explore.NewGraph(covering{c.Model.Impl}, options, c.Graph.Meter())
	if err != nil {
		return err
	}
	for s := explore.State(0); int(s) < g.Len(); s++ {
		err := g.Expand(s)
		if _, isLimit := errors.AsType[*system.LimitError](err); isLimit {
			return nil // it is not known to be smooth
		} else if err != nil {
			return err
		}
		if stalls(c.Model, g, s) {
			return nil
		}
	}
	c.screened, c.smooth = g.Len(), !g.HasCycle(system.Called)
	return nil
}

// stalls reports whether a state is a deadlock, can panic, or has a step back to itself.
func stalls(m *system.Model, g *explore.Graph, s explore.State) bool {
	edges, canContinue := g.Edges(s), false
	for _, e := range edges {
		called := g.Label(e).Events.Has(system.Called)
		canContinue = canContinue || !called
		if e.To == explore.End || e.To == s && !called {
			return true
		}
	}
	return traces.Blocked(m, g.Threads(s), len(edges) > 0, canContinue)
}

// covering is a system whose moves lead, where they can, to a state seen before
// that differs only in having more calls left. That state can do all that the
// other can, so every panic, deadlock and cycle without a call is kept.
type covering struct{ system.System }

// A coveringStepper splits a state into its scripts, which say what calls are
// left, and the rest. For each rest it keeps a list of the scripts seen with it.
type coveringStepper struct {
	system.Stepper
	scripts system.Scripted
	rests   explore.Store // the states without their scripts
	latest  []int32       // by rest: 1 + its last entry in seen
	earlier []int32       // by entry: 1 + the one before it with the same rest
	seen    []byte        // the scripts of each entry
}

func (c covering) Stepper(options system.StepOptions) (system.Stepper, error) {
	stepper, err := c.System.Stepper(options)
	if scripts, ok := stepper.(system.Scripted); ok && scripts.ScriptBytes() > 0 {
		return &coveringStepper{Stepper: stepper, scripts: scripts}, err
	}
	return stepper, err
}

func (c *coveringStepper) Expand(state []byte, out *system.Expansion) error {
	if err := c.Stepper.Expand(state, out); err != nil {
		return err
	}
	for _, move := range out.Moves {
		if move.Next != nil {
			c.cover(move.Next)
		}
	}
	return nil
}

// cover overwrites the scripts of a state with known ones that cover them, or else notes them.
func (c *coveringStepper) cover(state []byte) {
	size := c.scripts.ScriptBytes()
	rest, fresh := c.rests.Add(state[size:])
	if fresh {
		c.latest = append(c.latest, 0)
	}
	for entry := c.latest[rest]; entry != 0; entry = c.earlier[entry-1] {
		if known := c.seen[int(entry-1)*size:][:size]; c.scripts.Covers(known, state[:size]) {
			copy(state, known)
			return
		}
	}
	c.seen = append(c.seen, state[:size]...)
	c.earlier = append(c.earlier, c.latest[rest])
	c.latest[rest] = int32(len(c.earlier))
}
