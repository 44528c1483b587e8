package vm

// This file holds what an object assumes until a run shows otherwise.
//
// Each assumption is about what some instruction does. Up to the first
// instruction that breaks one, the reductions that rest on them are exact, so
// the reduced search reaches that instruction if the full one does. A search
// that ends without a revision has thus proved its assumptions, within its bounds.

import (
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/system"
)

// A guard says when the words of a class are written in published objects.
// The zero value says never.
type guard struct {
	written     bool
	overwritten bool // also when they are not zero, so they can change more than once
	// mutex, if positive, says only while the writer holds the mutex at offset
	// mutex-1 of the same element.
	mutex int32
	// swapped says that they are the target of a compare-and-swap, and contested
	// that they are also read plainly.
	swapped, contested bool
}

// An assumptions value is never changed; a revision makes a new one.
type assumptions struct {
	guards []guard // by class

	looseLocks  bool // a mutex is tried, copied, or unlocked by a call that did not lock it
	readsThread bool // model.Thread is called
	exactSlices bool // a specification depends on its slices' spare capacity
	restless    bool // a specification's goroutine outlives a call, so it pays to merge its steps

	// The image holds only the library packages and the package variables that
	// runs have used, and states hold only the static objects that runs have written.
	packages map[*ssa.Package]bool
	globals  []*code.Instr
	mutable  []uint64
	late     map[*ssa.Function]bool // initializers that run before the constructor, not into the image
}

func (a *assumptions) guard(class int32) guard {
	if int(class) < len(a.guards) {
		return a.guards[class]
	}
	return guard{}
}

// revise changes the object's assumptions and ends the run. If another machine
// has revised them since this one was made, that is enough: the run will come
// here again.
func (m *machine) revise(reboot bool, change func(a *assumptions)) stop {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.current == m.assumed {
		next := *m.assumed
		change(&next)
		m.current = &next
		if reboot {
			m.booted = nil
		}
	}
	m.err = system.ErrRevised
	return failed
}

func (m *machine) reviseGuard(class int32, to guard) stop {
	return m.revise(false, func(a *assumptions) {
		guards := make([]guard, max(len(a.guards), int(class)+1))
		copy(guards, a.guards)
		guards[class] = to
		a.guards = guards
	})
}

func (m *machine) reviseLocks() stop {
	return m.revise(false, func(a *assumptions) { a.looseLocks = true })
}

func (m *machine) reviseSlices() stop {
	return m.revise(true, func(a *assumptions) { a.exactSlices = true })
}

func (m *machine) reviseConstant(p uint64) stop {
	if s := m.wakeReaders(p); s != going {
		return s
	}
	return m.revise(true, func(a *assumptions) { a.mutable = append(slices.Clip(a.mutable), p>>32) })
}

func (m *machine) reviseGlobal(in *code.Instr) stop {
	return m.revise(true, func(a *assumptions) { a.globals = append(slices.Clip(a.globals), in) })
}

func (m *machine) revisePackage(pkg *ssa.Package) stop {
	return m.revise(true, func(a *assumptions) {
		a.packages = maps.Clone(a.packages)
		a.packages[pkg] = true
		a.mutable = nil // the static objects get new numbers
	})
}
