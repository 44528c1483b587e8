package vm

// This file makes an object a transition system under a client.

import (
	"cmp"
	"fmt"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/model/internal/source"
	"github.com/linrefine/linrefine/model/lts"
)

// A System implements lts.System.
type System struct {
	*Object
	client Client
	marks  bool
	spec   lts.Spec
}

// NewSystem returns the implementation under the client. With marks, calls are
// observed at model.Observe. Threads are never interchanged if spec tells them apart.
func NewSystem(config Config, client Client, marks bool, spec lts.Spec) (*System, error) {
	config.Threads, config.Stages = len(client.Program), len(client.Setup)+len(client.Finally)
	s := &System{newObject(config, config.Threads+min(1, config.Stages), false), client, marks, spec}
	_, _, err := s.image()
	return s, err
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
	img, assumed, err := s.image()
	if err != nil {
		return nil, err
	}
	for _, program := range options.Programs {
		if len(program) > s.Config.Threads {
			return nil, &lts.Fault{What: "a program has more threads than the client"}
		}
	}
	programs := newScripts([]lts.Program{s.client.Program}, s.Config.Threads, s.client.Repeat)
	if len(options.Programs) > 0 {
		programs = newScripts(options.Programs, s.Config.Threads, false)
	}
	mode := mode{
		marks:      s.marks && !options.NoMarks && options.Preserve != lts.Histories,
		merging:    options.Preserve != lts.Steps,
		trackLocks: options.Preserve >= lts.Traces && !assumed.looseLocks,
		hazards:    options.Hazards,
		sites:      options.Preserve != lts.Histories,
	}
	st := newStepper(s, newMachine(s.Object, img, assumed, mode), programs)
	st.earlyReturns = options.Preserve == lts.Histories
	st.symmetric = options.Symmetry && s.Config.Threads > 1 && st.Interchangeable()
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
