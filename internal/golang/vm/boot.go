package vm

// This file builds the memory that an object starts from, and runs its constructor.

import (
	"errors"
	"fmt"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/system"
)

// An image is the memory after package initialisation, and the states in which
// the constructor can leave it.
type image struct {
	objects []object
	mem     []uint64
	globals map[*ssa.Global]uint64
	// unknown holds the package variables whose initialisation could not be run.
	unknown map[types.Object]*system.ModelError

	rootTag uint64 // the dynamic type of the receiver of the operations
	initial [][]byte
}

// image returns the image for the current assumptions.
func (o *Object) image() (*image, *assumptions, error) {
	o.bootLock.Lock()
	defer o.bootLock.Unlock()
	for {
		o.mu.Lock()
		img, assumed := o.booted, o.current
		o.mu.Unlock()
		if img != nil {
			return img, assumed, nil
		}
		img, err := o.boot(assumed)
		if err != nil && !errors.Is(err, system.ErrRevised) {
			return nil, nil, err
		}
		o.mu.Lock()
		if o.current == assumed {
			o.booted = img
		}
		o.mu.Unlock()
	}
}

func (o *Object) boot(assumed *assumptions) (*image, error) {
	img := &image{objects: []object{{}}, globals: map[*ssa.Global]uint64{}, unknown: map[types.Object]*system.ModelError{}}
	m := newMachine(o, img, assumed, mode{alone: true, booting: true})
	m.alloc(o.Program.VariableShape(m.layout(types.NewStruct(nil, nil))), 0) // at code.ZeroBase
	src := o.Program.Source
	for _, pkg := range slices.Concat(src.Library, src.User) {
		if assumed.packages[pkg] || src.IsUser(pkg.Pkg) {
			if err := m.initialize(pkg); err != nil {
				return nil, err
			}
		}
	}
	for _, in := range assumed.globals {
		if m.global(in, make([]uint64, in.A+1)) != going {
			return nil, m.err
		}
	}
	for id := 1; id < len(m.objects); id++ {
		m.objects[id].flags, m.objects[id].origin = published|constant, int32(id)
	}
	for _, id := range assumed.mutable {
		m.objects[id].flags = published
	}
	img.objects, img.mem = m.objects, m.mem
	return img, newMachine(o, img, assumed, mode{alone: true}).construct()
}

// construct runs the constructor in every way, and records the resulting states.
func (m *machine) construct() error {
	m.threadID = -1
	rootTag, seen := uint64(0), map[string]bool{}
	var roots [][]byte
	ending, err := m.runAlone(m.encode(nil, m.inOrder(), nil), func() stop {
		m.t.status = running
		push(m.t, m.Program.Func(m.New.Func))
		return going
	}, func() (int, stop) {
		// A pointer or an interface is the receiver; any other value stays in its variable.
		root, t := m.results, m.layout(m.New.Type)
		if _, pointer := t.Go.Underlying().(*types.Pointer); pointer {
			root = []uint64{t.Tag, m.contents(root[1])[0]}
		} else if t.Tag == 0 {
			root = m.contents(root[1])
		}
		if root[0] == 0 || rootTag != 0 && rootTag != root[0] {
			m.err = &system.ModelError{Cause: "the constructor gives a nil interface, or objects of different types"}
			return 0, failed
		}
		if rootTag, m.root = root[0], root[1]; rootTag&1 != 0 {
			m.publish(m.root)
		}
		m.t.reset()
		m.image.rootTag = rootTag
		if state := m.encodeSettled(); !seen[string(state)] {
			seen[string(state)], roots = true, append(roots, state)
		}
		m.image.rootTag, m.root = 0, 0 // for the constructor's other runs
		return 0, going
	})
	switch {
	case err != nil:
		return err
	case ending.panic != nil:
		ending.panic.Cause = "the constructor ends in " + ending.panic.Cause
		ending.panic.Hint = "give --new an expression that makes a valid object"
		return ending.panic
	case len(roots) == 0:
		return &system.ModelError{Cause: fmt.Sprintf("the constructor of %s never returns", code.TypeName(m.New.Type))}
	}
	m.image.rootTag, m.image.initial = rootTag, roots
	return nil
}

func (m *machine) inOrder() threadOrder {
	order := make(threadOrder, m.clients)
	for i := range order {
		order[i] = i
	}
	return order
}

// encodeSettled encodes a state between calls.
func (m *machine) encodeSettled() []byte {
	state := m.encode(nil, m.inOrder(), nil)
	if m.isSpec && !m.assumed.exactSlices && !m.hasGoroutines() {
		m.forgetCapacity(m.encoder.order)
		state = m.encode(state[:0], m.inOrder(), nil)
	}
	return state
}
