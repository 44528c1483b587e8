package vm

// This file initialises packages, and finds their variables.
//
// Most initializers run once, into the image that all states share. The others
// are left out, and a footprint says what each might have written. No run may
// use that. If one tries to, then:
//
//   - an initializer that only starts goroutines or makes choices becomes late:
//     the search starts again, and runs it before the constructor in all its ways;
//   - one that needs unsupported Go has the run refused.

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/system"
)

// maxOrders is the most orders of ranges over maps for which an initializer is put off.
const maxOrders = 120

// A startup is what an image lacks of package initialisation.
type startup struct {
	omitted []*omission // in order
	// unknown holds, for each variable, the omissions that may change it or what
	// it leads to. Once the image is complete it leaves out the late ones.
	unknown map[*ssa.Global][]*omission
}

// An omission is an initializer that has not been run into the image.
type omission struct {
	*footprint
	// why is what it needs that is not supported, or nil if it is only put off.
	why  *system.ModelError
	late bool
}

// errPutOff ends an initializer that cannot be run into the image, but can be run late.
var errPutOff = errors.New("the initializer is put off")

// putOff is for an instruction that starts a goroutine or makes a choice while m.booting.
func (m *machine) putOff() stop {
	m.err = errPutOff
	return failed
}

// initializePackages initialises the user's packages, and those of the library that runs have used.
func (m *machine) initializePackages() error {
	src := m.Program.Source
	flow := newFlow(m)
	for _, pkg := range slices.Concat(src.Library, src.User) {
		if !m.isInitialized(pkg) {
			continue
		}
		for _, fn := range source.Initializers(pkg) {
			if err := m.initialize(fn, flow); err != nil {
				return err
			}
		}
	}
	m.image.startup.unknown = nil
	for _, in := range m.assumed.globals { // those that runs use, and no initializer has
		if m.global(in, make([]uint64, in.A+1)) != going {
			return m.err
		}
	}
	m.findUnknown(flow, func(o *omission) bool { return !o.late })
	return nil
}

func (m *machine) isInitialized(pkg *ssa.Package) bool {
	return m.assumed.packages[pkg] || m.Program.Source.IsUser(pkg.Pkg)
}

// initialize runs an initializer into the image, or else undoes it and records the omission.
func (m *machine) initialize(fn *ssa.Function, flow *flow) error {
	start := &m.image.startup
	m.heap.mark()
	var o *omission
	if m.assumed.late[fn] {
		o = &omission{late: true}
	} else {
		var err error
		o, err = m.tryInitializer(fn)
		if err != nil {
			return err
		}
	}
	if o == nil && slices.ContainsFunc(start.omitted, func(o *omission) bool { return o.late && o.isStale() }) {
		o = &omission{} // a late one must not see what this one writes
	}
	if o != nil {
		m.heap.undo()
		maps.DeleteFunc(m.image.globals, func(_ *ssa.Global, p uint64) bool { return p>>32 >= uint64(len(m.objects)) })
		o.footprint = flow.footprintOf(fn)
		start.omitted = append(start.omitted, o)
	}
	// A goroutine that an omitted initializer starts sees the effects of later ones.
	if o != nil || slices.ContainsFunc(start.omitted, func(o *omission) bool { return o.lingers() && o.isStale() }) {
		flow.settle()
		m.findUnknown(flow, func(*omission) bool { return true })
	}
	return nil
}

// tryInitializer runs an initializer. It returns nil if that has done all that Go would.
func (m *machine) tryInitializer(fn *ssa.Function) (*omission, error) {
	m.move = move{t: &thread{status: running}, nested: 1}
	m.threadID, m.fuel, m.choices = -1, maxFuel, m.choices[:0]
	push(m.t, m.Program.Func(fn))
	what := "the initialisation of package " + fn.Pkg.Pkg.Name()
	switch m.run() {
	case returned:
		return m.judgeChoices(fn), nil
	case doomed:
		m.panicked(what, m.t)
		return nil, m.err
	case blocked:
		m.fail("", "%s blocks", what)
		return nil, m.err
	}
	if m.err == errPutOff {
		return &omission{}, nil
	}
	if why, ok := errors.AsType[*system.ModelError](m.err); ok {
		return &omission{why: why}, nil
	}
	if limit, ok := errors.AsType[*system.LimitError](m.err); ok {
		return &omission{why: &system.ModelError{Cause: limit.Reason}}, nil
	}
	return nil, m.err
}

// judgeChoices puts off an initializer that has ranged over a map, or had another
// choice of the language's, unless it has too many ways to try.
func (m *machine) judgeChoices(fn *ssa.Function) *omission {
	orders := 1
	for _, c := range m.choices {
		orders = min(orders*c.of, maxOrders+1)
	}
	m.choices = m.choices[:0]
	switch {
	case orders == 1:
		return nil
	case orders <= maxOrders:
		return &omission{}
	case m.Program.Source.IsUser(fn.Pkg.Pkg):
		m.notes.add(fmt.Sprintf("the initializer at %s ranges over a map in too many orders, so only one is tried",
			m.position(fn.Pos())))
	}
	return nil
}

// findUnknown works out which variables the chosen omissions leave unknown.
func (m *machine) findUnknown(flow *flow, chosen func(*omission) bool) {
	start := &m.image.startup
	start.unknown = map[*ssa.Global][]*omission{}
	for _, o := range start.omitted {
		if chosen(o) {
			for _, g := range flow.variablesReaching(o.footprint) {
				start.unknown[g] = append(start.unknown[g], o)
			}
		}
	}
}

// need is for a run that depends on omitted initializers. The text describes the
// dependence, and ends with "an initializer".
func (m *machine) need(omissions []*omission, text string) stop {
	for _, o := range omissions {
		if o.why == nil {
			continue
		}
		why := o.why.Cause
		if o.why.Position.File != "" {
			why = fmt.Sprintf("%s: %s", o.why.Position, why)
		}
		return m.refuse(fmt.Sprintf("%s that cannot be run (%s)", text, why))
	}
	if m.booting {
		return m.putOff()
	}
	return m.revise(true, func(a *assumptions) {
		late := map[*ssa.Function]bool{}
		maps.Copy(late, a.late)
		for _, o := range omissions {
			late[o.root] = true
		}
		a.late = late
		a.mutable = nil // the static objects get new numbers
	})
}

// wakeReaders is for the first write to the static object at p. It stops the run
// if a goroutine of an omitted initializer could see the write.
func (m *machine) wakeReaders(p uint64) stop {
	var readers []*omission
	for _, o := range m.image.startup.omitted {
		if !o.late && o.watches(p, m.image.globals) {
			readers = append(readers, o)
		}
	}
	if len(readers) == 0 {
		return going
	}
	return m.need(readers, "a write to memory that may be read by a goroutine or callback of an initializer")
}

// startStates returns the states in which package initialisation can end.
func (m *machine) startStates() ([][]byte, error) {
	states := [][]byte{m.encode(nil, m.inOrder(), nil)}
	for _, o := range m.image.startup.omitted {
		if !o.late {
			continue
		}
		var err error
		states, err = m.runLate(o.root, states)
		if err != nil {
			return nil, err
		}
	}
	return states, nil
}

// runLate runs an initializer from each of the states, and returns those that it can end in.
func (m *machine) runLate(fn *ssa.Function, from [][]byte) ([][]byte, error) {
	var states [][]byte
	seen := map[string]bool{}
	start := func() stop {
		m.t.status = running
		push(m.t, m.Program.Func(fn))
		return going
	}
	finish := func() (int, stop) {
		m.t.reset()
		state := m.encode(nil, m.inOrder(), nil)
		if !seen[string(state)] {
			seen[string(state)] = true
			states = append(states, state)
		}
		return 0, going
	}
	what := "the initialisation of package " + fn.Pkg.Pkg.Name()
	for _, state := range from {
		ending, err := m.runAlone(state, start, finish)
		if err != nil {
			return nil, err
		}
		if ending.panic != nil {
			ending.panic.Cause = what + " can end in " + ending.panic.Cause
			return nil, ending.panic
		}
	}
	if len(states) == 0 {
		return nil, &system.ModelError{Position: m.position(fn.Pos()), Cause: what + " never ends"}
	}
	return states, nil
}

// variableFor returns the variable that holds the value of g.
func (m *machine) variableFor(g *ssa.Global) *ssa.Global {
	return m.Program.Source.Variable(m.Program.Source.LinkedVariable(g))
}

// global runs a Global instruction.
func (m *machine) global(in *code.Instr, r []uint64) stop {
	g := in.More.Global
	p, allocated := m.image.globals[g]
	if !allocated {
		g = m.variableFor(g)
		p, allocated = m.image.globals[g]
	}
	if omissions := m.image.startup.unknown[g]; len(omissions) > 0 {
		return m.need(omissions, "the variable "+g.Name()+", whose value depends on an initializer")
	}
	if allocated {
		r[in.A] = p
		return going
	}
	src := m.Program.Source
	switch why := src.Unavailable(g.Object()); {
	case why != "":
		return m.refuse(fmt.Sprintf("the variable %s (%s)", g.Name(), why))
	case !src.IsUser(g.Pkg.Pkg) && !slices.Contains(src.Library, g.Pkg):
		return m.refuse(fmt.Sprintf("the variable %s.%s (that part of the standard library is not interpreted)",
			g.Pkg.Pkg.Name(), g.Name()))
	case !m.isInitialized(g.Pkg):
		return m.revisePackage(g.Pkg)
	case !m.booting:
		return m.reviseGlobal(in)
	}
	if s := m.allocate(&r[in.A], in.Shape, uint64(in.K)); s != going {
		return s
	}
	m.image.globals[g] = r[in.A]
	return going
}
