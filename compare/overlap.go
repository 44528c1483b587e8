package compare

// This file decides Constraint 3: each finite trace of the implementation is
// one that it also has when the same client never overlaps two calls.

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
	"github.com/linrefine/linrefine/traces"
)

// needsOverlap is the mark of a trace that no run without overlap has.
const needsOverlap = explore.Final

// A letter is what one move adds to a trace.
type letter struct {
	observed, panicked bool
	observation        traces.Observation
	panic              traces.Panic
}

// solo is the deterministic automaton of the traces without overlap. Those runs
// are part of the same graph, and the automaton is their subset construction: a
// mark numbers the set of states that they can be in after a trace.
type solo struct {
	*refine.Checker

	sets    explore.Store           // by mark
	next    map[uint64]explore.Mark // by mark<<32 | letter; complete for the marks in built
	built   []bool                  // by mark
	unbuilt map[explore.Mark]error  // the marks that a limit cut short

	letters map[letter]uint32 // numbered from 1
	byKind  []uint32          // by explore.Edge.Kind: its letter, or 0 if it panics or is not yet known

	visited []uint32 // by state: the last of the walks that reached it
	walks   uint32
}

// findOverlap looks for a failure of Constraint 3.
func findOverlap(c *refine.Checker) (*refine.Result, error) {
	if c.Model.Impl.Threads() == 1 {
		return &refine.Result{}, nil
	}
	s := &solo{
		Checker: c,
		next:    map[uint64]explore.Mark{}, unbuilt: map[explore.Mark]error{}, letters: map[letter]uint32{},
	}
	p := explore.NewProduct(c.Graph, s.mark(slices.Clone(c.Graph.Initial())), s.step)
	fails := func(n explore.Node) bool { return p.Mark(n) == needsOverlap }
	found := false
	err := p.Explore(func(n explore.Node) (more bool, _ error) {
		found = fails(n)
		return !found, nil
	})
	if err != nil || !found {
		return &refine.Result{Stopped: p.Stopped()}, err
	}
	route, found, err := p.PathTo(fails)
	if err != nil {
		return nil, err
	} else if !found {
		return nil, &system.Fault{What: "a trace that needs overlapping calls has no path to it"}
	}
	w, _, err := c.Witness(verdict.KindOverlap, route.Path())
	if err != nil {
		return nil, err
	}
	w.Summary = fmt.Sprintf("The implementation has the trace %s only when calls overlap.", prose.Trace(w.Trace))
	if last := w.Steps[len(w.Steps)-1]; last.Panicked {
		w.Summary = fmt.Sprintf("%s, %s panics, which happens only when calls overlap.",
			prose.After(w.Trace), prose.Actor(w, last.Thread))
	}
	return &refine.Result{Witnesses: []*verdict.Witness{w}}, nil
}

func (s *solo) mark(states []explore.State) explore.Mark {
	slices.Sort(states)
	var key []byte
	for _, state := range slices.Compact(states) {
		key = binary.LittleEndian.AppendUint32(key, uint32(state))
	}
	number, fresh := s.sets.Add(key)
	if fresh {
		s.built = append(s.built, false)
	}
	return explore.Mark(number)
}

// step is the explore.Monitor.
func (s *solo) step(mark explore.Mark, from explore.State, e explore.Edge) (explore.Mark, error) {
	if !s.Graph.Label(e).Events.Has(system.Observed | system.Panicked) {
		return mark, nil
	}
	if !s.built[mark] {
		if err := s.build(mark); err != nil {
			return 0, err
		}
	}
	next, ok := s.next[uint64(mark)<<32|uint64(s.letter(from, e))]
	if !ok {
		return needsOverlap, nil
	}
	return next, nil
}

// letter returns the number of what an edge adds to a trace. What a panic shows
// depends on whether its call was observed, and so on the state as well as the edge.
func (s *solo) letter(from explore.State, e explore.Edge) uint32 {
	if int(e.Kind) < len(s.byKind) && s.byKind[e.Kind] != 0 {
		return s.byKind[e.Kind]
	}
	move := s.Graph.Label(e)
	l := letter{observed: move.Events.Has(system.Observed), panicked: move.Events.Has(system.Panicked)}
	if l.observed {
		l.observation = traces.Observe(s.Model, move)
	}
	if l.panicked {
		l.panic = traces.PanicOf(s.Model, s.Graph.Threads(from), move)
	}
	if s.letters[l] == 0 {
		s.letters[l] = uint32(len(s.letters) + 1)
	}
	if !l.panicked {
		s.byKind = append(s.byKind, make([]uint32, max(0, int(e.Kind)+1-len(s.byKind)))...)
		s.byKind[e.Kind] = s.letters[l]
	}
	return s.letters[l]
}

// build finds every transition of a mark.
func (s *solo) build(mark explore.Mark) error {
	if err := s.unbuilt[mark]; err != nil {
		return err
	}
	var states []explore.State
	for key := s.sets.Bytes(uint32(mark)); len(key) > 0; key = key[4:] {
		states = append(states, explore.State(binary.LittleEndian.Uint32(key)))
	}
	targets := map[uint32][]explore.State{}
	err := s.walk(states, func(explore.State) bool { return true }, func(from explore.State, e explore.Edge) {
		l := s.letter(from, e)
		targets[l] = append(targets[l], e.To)
	})
	for _, l := range slices.Sorted(maps.Keys(targets)) {
		if err == nil {
			s.next[uint64(mark)<<32|uint64(l)], err = s.settled(targets[l])
		}
	}
	s.built[mark] = err == nil
	if err != nil {
		s.unbuilt[mark] = err
	}
	return err
}

// settled returns the mark for the states just after an observation. It lets
// the observed call run on to its return, so that traces which leave the same
// object share a mark whatever their last call was.
func (s *solo) settled(states []explore.State) (explore.Mark, error) {
	if states[0] == explore.End {
		return explore.Drop, nil // the panic has a match, and the run ends
	}
	var kept []explore.State
	err := s.walk(states, func(state explore.State) bool {
		finishing := slices.ContainsFunc(s.Graph.Threads(state), func(t system.Thread) bool { return t.Observed })
		if !finishing {
			kept = append(kept, state)
		}
		return finishing
	}, func(from explore.State, _ explore.Edge) { kept = append(kept, from) })
	return s.mark(kept), err
}

// walk follows the stuttering edges that make no overlap, from each state that
// enter admits, and shows visit the edges that would add a letter.
func (s *solo) walk(
	states []explore.State, enter func(explore.State) bool, visit func(from explore.State, e explore.Edge),
) error {
	g := s.Graph
	s.walks++
	for ; len(states) > 0; states = states[1:] {
		from := states[0]
		if err := g.Expand(from); err != nil {
			return err
		}
		s.visited = append(s.visited, make([]uint32, g.Len()-len(s.visited))...)
		if s.visited[from] == s.walks {
			continue
		}
		s.visited[from] = s.walks
		if !enter(from) {
			continue
		}
		for _, e := range g.Edges(from) {
			switch move := g.Label(e); {
			case traces.Overlaps(g.Threads(from), move):
			case move.Events.Has(system.Observed | system.Panicked):
				visit(from, e)
			default:
				states = append(states, e.To)
			}
		}
	}
	if s.walks%1024 == 0 {
		return g.Meter().Check("checking", int64(s.sets.Len()))
	}
	return nil
}
