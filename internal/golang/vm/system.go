package vm

// This file makes an object a transition system under a client.

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/system"
)

// A System implements system.System.
type System struct {
	*Object
	client  Client
	observe system.ObserveMode
	spec    system.Spec

	mentionsThread bool
	programs       []system.Program // the client's, or a part of it
	maxCalls       int

	pass   pass
	survey *survey // from the survey pass on
}

// NewSystem returns the implementation under the client. Threads are never
// interchanged if spec tells them apart.
func NewSystem(config Config, client Client, observe system.ObserveMode, spec system.Spec) (*System, error) {
	config.Threads, config.Stages = len(client.Program), len(client.Setup)+len(client.Finally)
	clients := config.Threads + min(1, config.Stages)
	if config.hasClockThread() {
		clients++
	}
	s := &System{
		Object: newObject(config, clients, false),
		client: client, observe: observe, spec: spec, programs: []system.Program{client.Program},
	}
	if _, _, err := s.image(); err != nil {
		return nil, err
	}
	s.mentionsThread = config.Program.Source.Mention("Thread", sync.OnceValue(s.code)).IsValid()
	return s, nil
}

// Client implements system.Divisible.
func (s *System) Client() (system.Program, bool) {
	return s.client.Program, s.client.Symmetric && !s.mentionsThread && !s.spec.UsesThread()
}

// Only implements system.Divisible.
func (s *System) Only(programs []system.Program, maxCalls int) system.System {
	part := *s
	part.programs = programs
	if !s.client.Repeat {
		part.maxCalls = maxCalls
	}
	return &part
}

// Threads implements system.System.
func (s *System) Threads() int { return s.clients }

// ThreadName implements system.System.
func (s *System) ThreadName(thread int) string {
	switch {
	case thread < s.Config.Threads:
		return fmt.Sprintf("T%d", thread)
	case s.isClockThread(thread):
		return "clock"
	case thread < s.clients:
		return "main"
	}
	return fmt.Sprintf("go%d", thread-s.clients+1)
}

// Stepper implements system.System.
func (s *System) Stepper(options system.StepOptions) (system.Stepper, error) {
	observes := !options.NoMarks && options.Preserve != system.Histories
	if observes && s.observe == system.ObserveAuto {
		return nil, &system.ModelError{
			Cause: "--observe auto does not apply here, because no points have been inferred",
			Hint:  "use it with compare, refine or traces; from Go, pass the model through simulation.ObserveAuto",
		}
	}
	img, assumed, err := s.image()
	if err != nil {
		return nil, err
	}
	if assumed.readsThread && !s.mentionsThread && len(s.programs) > 1 {
		return nil, &system.Fault{What: "the client was divided up to symmetry, but the model calls model.Thread"}
	}
	programs := newScripts(s.programs, s.Config.Threads, s.client.Repeat)
	mode := mode{
		marks:      observes && s.observe == system.ObserveMarks,
		merging:    options.Preserve != system.Steps,
		trackLocks: options.Preserve >= system.Traces && !assumed.looseLocks,
		hazards:    options.Hazards,
		tracing:    s.pass >= surveyPass,
		sites:      options.Preserve != system.Histories,
	}
	st := newStepper(s, newMachine(s.Object, img, assumed, mode), programs)
	st.m.survey, st.m.usages = s.survey, map[int32]usage{}
	st.watching = s.pass == watchPass
	st.earlyReturns = options.Preserve == system.Histories
	st.symmetric = options.Symmetry && s.Config.Threads > 1 && st.sortable()
	return st, nil
}

// Unreached returns the lines of the operations' code that no run has reached.
// There are none unless the program is compiled for coverage.
func (s *System) Unreached() []system.Position {
	if !s.Program.Covers() {
		return nil
	}
	funcs := s.code()
	s.mu.Lock()
	defer s.mu.Unlock()
	reached := map[system.Position]bool{}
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
	var lines []system.Position
	for at, ok := range reached {
		if !ok {
			lines = append(lines, at)
		}
	}
	slices.SortFunc(lines, func(a, b system.Position) int { return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line) })
	return lines
}
