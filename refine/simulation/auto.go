package simulation

// This file observes calls at their inferred points.

import (
	"encoding/binary"
	"fmt"
	"sync"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/refine/simulation/internal/game"
	"github.com/linrefine/linrefine/refine/simulation/internal/points"
)

// ObserveAuto returns the model itself unless its settings say lts.ObserveAuto,
// and then a copy whose calls are observed at their linearization points. The
// first search of its traces infers those, and fails with an *lts.ModelError
// that gives the reason if there are none.
func ObserveAuto(m *lts.Model, meter *lts.Meter) *lts.Model {
	if _, done := m.Impl.(*autoSystem); done || m.Impl == nil || m.Settings.Observe != system.ObserveAuto {
		return m
	}
	observed := *m
	observed.Impl = &autoSystem{System: m.Impl, search: &search{model: m, meter: meter}}
	return &observed
}

// An autoSystem is an implementation whose calls are observed at inferred points.
type autoSystem struct {
	system.System
	search *search

	mu     sync.Mutex
	choice *points.Choice // once it has been inferred
}

// Stepper implements lts.System. It merges no steps. The states of a stepper that
// observes are numbers in a graph of its own, and mean nothing to another.
func (s *autoSystem) Stepper(options system.StepOptions) (system.Stepper, error) {
	if options.NoMarks || options.Preserve == system.Histories {
		return s.System.Stepper(options)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.choice == nil {
		var err error
		if s.choice, err = s.search.pointsOrReason(); err != nil {
			return nil, err
		}
	}
	a, err := s.search.arena(system.StepOptions{Symmetry: options.Symmetry, NoMarks: true})
	if err != nil {
		return nil, err
	}
	return &autoStepper{Stepper: a.graph.Stepper, arena: a, follower: a.follower().With(*s.choice)}, nil
}

// pointsOrReason returns fixed points, or an error that says why there are none.
func (s *search) pointsOrReason() (*points.Choice, error) {
	a, err := s.arena(everyStep)
	if err != nil {
		return nil, err
	}
	choice, lost, err := a.findPoints()
	if choice != nil || err != nil {
		return choice, err
	}
	strong, err := s.strong()
	reason := "a call's place and local state do not tell when it takes effect (class helped)"
	switch {
	case err != nil:
		return nil, err
	case len(strong.Witnesses) == 1:
		reason = "it is not linearizable (class none)"
	case len(strong.Witnesses) > 1:
		reason = "the order of its calls cannot be told from the run so far (class future, or none)"
	case lost != nil:
		reason = "a call can take effect at another thread's step (class helped)"
	}
	return nil, &system.ModelError{
		Cause: fmt.Sprintf("--observe auto finds no linearization points in %s: %s", s.model.ImplName, reason),
		Hint: "'linrefine explain' shows the run; " +
			"to check it anyway, use --observe return or mark the calls with model.Observe",
	}
}

// An autoStepper runs the implementation beside the level, which gives each point its output.
type autoStepper struct {
	system.Stepper
	arena    *arena
	follower *points.Follower
}

type autoState struct {
	impl     explore.State
	level    possible.State
	observed [system.MaxThreads + 1]uint32 // each thread's output plus one
}

func (s *autoStepper) encode(buf []byte, state autoState) []byte {
	buf = binary.LittleEndian.AppendUint32(buf, uint32(state.impl))
	buf = binary.LittleEndian.AppendUint32(buf, uint32(state.level))
	for _, output := range state.observed[:s.arena.level.Threads] {
		buf = binary.LittleEndian.AppendUint32(buf, output)
	}
	return buf
}

func decodeAuto(bytes []byte) autoState {
	state := autoState{
		impl:  explore.State(binary.LittleEndian.Uint32(bytes)),
		level: possible.State(binary.LittleEndian.Uint32(bytes[4:])),
	}
	for i := range len(bytes)/4 - 2 {
		state.observed[i] = binary.LittleEndian.Uint32(bytes[8+4*i:])
	}
	return state
}

// Initial implements lts.Stepper.
func (s *autoStepper) Initial() (states [][]byte, _ error) {
	for _, impl := range s.arena.graph.Initial() {
		states = append(states, s.encode(nil, autoState{impl: impl, level: s.arena.start}))
	}
	return states, nil
}

// Expand implements lts.Stepper.
func (s *autoStepper) Expand(bytes []byte, out *system.Expansion) error {
	g, state := s.arena.graph, decodeAuto(bytes)
	if err := g.Expand(state.impl); err != nil {
		return err
	}
	*out = system.Expansion{Threads: out.Threads[:0], Moves: out.Moves[:0], Buffer: out.Buffer[:0]}
	out.Threads = append(out.Threads, g.Threads(state.impl)...)
	for i := range out.Threads {
		t := &out.Threads[i]
		t.At = s.follower.At(state.impl, i)
		if state.observed[i] != 0 {
			t.Observed, t.Output = true, system.OutputID(state.observed[i]-1)
		}
	}
	for _, e := range g.Edges(state.impl) {
		label, next, err := s.take(state, e)
		if err != nil {
			return err
		}
		move := system.Move{Label: label, Perm: g.Perm(e)}
		if e.To != explore.End {
			start := len(out.Buffer)
			out.Buffer = s.encode(out.Buffer, next)
			move.Next = out.Buffer[start:len(out.Buffer):len(out.Buffer)]
		}
		out.Moves = append(out.Moves, move)
	}
	return nil
}

// take returns the state after an edge, and its label with the observation moved to the call's point.
func (s *autoStepper) take(state autoState, e explore.Edge) (label system.Label, next autoState, err error) {
	f := s.follower
	label = f.Label(e)
	effect, thread, ok := f.Effect(state.level, state.impl, e), int(label.Thread), true
	next.impl = e.To
	if state.level != possible.Anything {
		next.level, ok, err = f.Answer(state.level, e, effect)
	}
	switch {
	case err != nil:
		return label, next, err
	case !ok:
		return label, next, &system.Fault{What: "a run does not follow the inferred points"}
	case label.Events.Has(system.Returned) && state.observed[thread] != 0:
		label.Events &^= system.Observed
		state.observed[thread] = 0
	case effect == points.Definite && state.observed[thread] == 0:
		label.Output, ok, err = s.output(state, e, next.level)
		if ok {
			label.Events |= system.Observed
			state.observed[thread] = uint32(label.Output) + 1
		}
	}
	for t, output := range state.observed[:f.Level.Threads] {
		next.observed[f.Perm(e).Of(t)] = output
	}
	return label, next, err
}

// output returns what a call is observed with at its point. Once the
// specification has aborted, only the call's own future can tell; if that does
// not, the call is left to be observed at its return.
func (s *autoStepper) output(from autoState, e explore.Edge, after possible.State) (system.OutputID, bool, error) {
	f, mover := s.follower, game.Mover(s.arena.graph, e)
	if after != possible.Anything {
		return f.Level.Slot(after, mover).Output, true, nil
	}
	output, count, err := f.Promise(e.To, mover)
	if count == 0 && err == nil && from.level != possible.Anything && !f.Label(e).Events.Has(system.Doomed) {
		return f.Model.Alphabet.OutputID(nil), true, nil // the call that aborts never returns
	}
	return output, count == 1, err
}

// Replay implements lts.Stepper.
func (s *autoStepper) Replay(path system.Path) (*system.Run, error) {
	run, err := s.Stepper.Replay(path)
	if err != nil {
		return nil, err
	}
	state := autoState{impl: s.arena.graph.Initial()[path.Initial], level: s.arena.start}
	for i := range run.Steps {
		step := &run.Steps[i]
		label, next, err := s.take(state, s.arena.graph.Edges(state.impl)[path.Moves[step.Move]])
		if err != nil {
			return nil, err
		}
		step.Events, step.Output, state = label.Events, label.Output, next
	}
	return run, nil
}

// Inspect implements lts.Stepper.
func (s *autoStepper) Inspect(bytes []byte) (*system.Snapshot, error) {
	return s.Stepper.Inspect(s.arena.graph.Bytes(decodeAuto(bytes).impl))
}
