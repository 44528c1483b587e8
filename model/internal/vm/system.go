package vm

// This file makes an object a transition system under a client.

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/model/internal/source"
	"github.com/linrefine/linrefine/model/lts"
)

// A System implements lts.System.
type System struct {
	*Object
	client  Client
	observe lts.ObserveMode
	spec    lts.Spec

	mentionsThread bool
	programs       []lts.Program // the client's, or a part of it
	maxCalls       int
}

// NewSystem returns the implementation under the client. Threads are never
// interchanged if spec tells them apart.
func NewSystem(config Config, client Client, observe lts.ObserveMode, spec lts.Spec) (*System, error) {
	config.Threads, config.Stages = len(client.Program), len(client.Setup)+len(client.Finally)
	s := &System{
		Object: newObject(config, config.Threads+min(1, config.Stages), false),
		client: client, observe: observe, spec: spec, programs: []lts.Program{client.Program},
	}
	if _, _, err := s.image(); err != nil {
		return nil, err
	}
	s.mentionsThread = config.Program.Source.Mention("Thread", sync.OnceValue(s.code)).IsValid()
	return s, nil
}

// Client implements lts.Divisible.
func (s *System) Client() (lts.Program, bool) {
	return s.client.Program, s.client.Symmetric && !s.mentionsThread && !s.spec.UsesThread()
}

// Only implements lts.Divisible.
func (s *System) Only(programs []lts.Program, maxCalls int) lts.System {
	part := *s
	if part.programs = programs; !s.client.Repeat {
		part.maxCalls = maxCalls
	}
	return &part
}

// Threads implements lts.System.
func (s *System) Threads() int { return s.clients }

// ThreadName implements lts.System.
func (s *System) ThreadName(thread int) string {
	switch {
	case thread < s.Config.Threads:
		return fmt.Sprintf("T%d", thread)
	case thread < s.clients:
		return "main"
	}
	return fmt.Sprintf("go%d", thread-s.clients+1)
}

// Stepper implements lts.System.
func (s *System) Stepper(options lts.StepOptions) (lts.Stepper, error) {
	observes := !options.NoMarks && options.Preserve != lts.Histories
	if observes && s.observe == lts.ObserveAuto {
		return nil, &lts.ModelError{Cause: "--observe auto does not apply here, because no points have been inferred", Hint: "use it with compare, refine or traces; from Go, pass the model through simulation.ObserveAuto"}
	}
	img, assumed, err := s.image()
	if err != nil {
		return nil, err
	}
	if assumed.readsThread && !s.mentionsThread && len(s.programs) > 1 {
		return nil, &lts.Fault{What: "the client was divided up to symmetry, but the model calls model.Thread"}
	}
	programs := newScripts(s.programs, s.Config.Threads, s.client.Repeat)
	mode := mode{
		marks:      observes && s.observe == lts.ObserveMarks,
		merging:    options.Preserve != lts.Steps,
		trackLocks: options.Preserve >= lts.Traces && !assumed.looseLocks,
		hazards:    options.Hazards,
		sites:      options.Preserve != lts.Histories,
	}
	st := newStepper(s, newMachine(s.Object, img, assumed, mode), programs)
	st.earlyReturns = options.Preserve == lts.Histories
	st.symmetric = options.Symmetry && s.Config.Threads > 1 && st.sortable()
	return st, nil
}

// Unreached returns the lines of the operations' code that no run has reached.
// There are none unless the program is compiled for coverage.
func (s *System) Unreached() []lts.Position {
	if !s.Program.Covers() {
		return nil
	}
	funcs := s.code()
	s.mu.Lock()
	defer s.mu.Unlock()
	reached := map[lts.Position]bool{}
	for _, fn := range funcs {
		if pkg := source.PackageOf(fn); pkg == nil || !s.Program.Source.IsUser(pkg.Pkg) {
			continue
		}
		for _, block := range fn.Blocks {
			for _, instr := range block.Instrs {
				_, phi := instr.(*ssa.Phi)
				if at := s.position(instr.Pos()); !phi && block != fn.Recover && at.File != "" {
					at.Column = 0
					reached[at] = reached[at] || s.reached[block]
				}
			}
		}
	}
	var lines []lts.Position
	for at, ok := range reached {
		if !ok {
			lines = append(lines, at)
		}
	}
	slices.SortFunc(lines, func(a, b lts.Position) int { return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line) })
	return lines
}
