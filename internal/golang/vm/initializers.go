package vm

// This file initialises packages, and finds their variables.

import (
	"errors"
	"fmt"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// initialize runs a package's initializers. One that cannot be interpreted is
// left out, and every variable that it might have set is refused from then on.
// Map iteration takes one order only.
func (m *machine) initialize(pkg *ssa.Package) error {
	m.move = move{t: &thread{status: running}, nested: 1, firstChoices: true}
	m.threadID, m.initializing = -1, -1
	t := m.t
	push(t, m.Program.Func(pkg.Func("init")))
	instrs := t.top().body.Code
	for {
		m.fuel = maxFuel
		var refused refusedError
		switch s := m.run(); {
		case s == returned:
			return nil
		case s == doomed:
			m.panicked("the initialisation of package "+pkg.Pkg.Name(), t)
			return m.err
		case s == blocked:
			m.fail("", "the initialisation of package %s blocks", pkg.Pkg.Name())
			return m.err
		case !errors.As(m.err, &refused) || m.initializing < 0:
			return m.err
		}
		next := m.initializing + 1
		for int(next) < len(instrs) && instrs[next].Op != code.Mark {
			next++
		}
		m.disown(pkg, instrs[m.initializing:next], refused.ModelError)
		if int(next) == len(instrs) {
			return nil
		}
		for len(t.frames) > 1 {
			pop(t)
		}
		t.top().pc = next
	}
}

func (m *machine) global(in *code.Instr, r []uint64) stop {
	src := m.Program.Source
	g := src.Variable(src.LinkedVariable(in.More.Global))
	if why := src.Unavailable(g.Object()); why != "" {
		return m.refuse(fmt.Sprintf("the variable %s (%s)", g.Name(), why))
	}
	if len(m.image.unknown) > 0 && m.image.unknown[g.Object()] != nil {
		why := m.image.unknown[g.Object()]
		return m.refuse(fmt.Sprintf("the variable %s, whose value depends on an initializer that cannot be run (%s: %s)", g.Name(), why.Position, why.Cause))
	}
	p, ok := m.image.globals[g]
	switch {
	case ok:
	case !src.IsUser(g.Pkg.Pkg) && !slices.Contains(src.Library, g.Pkg):
		return m.refuse(fmt.Sprintf("the variable %s.%s (that part of the standard library is not interpreted)", g.Pkg.Pkg.Name(), g.Name()))
	case !src.IsUser(g.Pkg.Pkg) && !m.assumed.packages[g.Pkg]:
		return m.revisePackage(g.Pkg)
	case !m.booting:
		return m.reviseGlobal(in)
	default:
		if s := m.allocate(&p, in.Shape, uint64(in.K)); s != going {
			return s
		}
		m.image.globals[g] = p
	}
	r[in.A] = p
	return going
}

// A startup is what an image lacks of package initialisation.
type startup struct{}

// initializePackages initialises the user's packages, and those of the library that runs have used.
func (m *machine) initializePackages() error {
	src := m.Program.Source
	for _, pkg := range slices.Concat(src.Library, src.User) {
		if m.assumed.packages[pkg] || src.IsUser(pkg.Pkg) {
			if err := m.initialize(pkg); err != nil {
				return err
			}
		}
	}
	return nil
}

// putOff is for an instruction that starts a goroutine or makes a choice while m.booting.
func (m *machine) putOff() stop {
	return m.refuse("a go statement or a random choice while a package is initialised")
}

// wakeReaders is for the first write to the static object at p.
func (m *machine) wakeReaders(p uint64) stop { return going }

// startStates returns the states in which package initialisation can end.
func (m *machine) startStates() ([][]byte, error) {
	return [][]byte{m.encode(nil, m.inOrder(), nil)}, nil
}
