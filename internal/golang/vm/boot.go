package vm

// This file builds the memory that an object starts from, and runs its constructor.

import (
	"errors"
	"fmt"
	"go/types"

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

	startup startup

	rootTag    uint64   // the dynamic type of the receiver of the operations
	blanks     [][]byte // the states before the constructor
	initial    [][]byte // and after it
	concurrent bool     // a goroutine runs beside the constructor

	seen sightings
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
	img := &image{objects: []object{{}}, globals: map[*ssa.Global]uint64{}}
	m := newMachine(o, img, assumed, mode{alone: true, booting: true})
	m.alloc(o.Program.VariableShape(m.layout(types.NewStruct(nil, nil))), 0) // at code.ZeroBase
	if err := m.initializePackages(); err != nil {
		return nil, err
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
	img := m.image
	blanks, err := m.startStates()
	if err != nil {
		return err
	}
	rootTag, seen := uint64(0), map[string]bool{}
	finish := func() (int, stop) {
		tag := m.adoptRoot()
		if tag == 0 || rootTag != 0 && rootTag != tag {
			m.err = &system.ModelError{Cause: "the constructor gives a nil interface, or objects of different types"}
			return 0, failed
		}
		rootTag = tag
		m.t.reset()
		img.rootTag = rootTag
		if state := m.encodeSettled(); !seen[string(state)] {
			seen[string(state)] = true
			img.initial = append(img.initial, state)
		}
		img.rootTag = 0 // for the constructor's other runs
		return 0, going
	}
	for _, blank := range blanks {
		ending, err := m.runAlone(blank, m.startConstructor, finish)
		if err != nil {
			return err
		}
		if ending.panic != nil {
			ending.panic.Cause = "the constructor ends in " + ending.panic.Cause
			ending.panic.Hint = "give --new an expression that makes a valid object"
			return ending.panic
		}
		if ending.blocks && img.seen.goroutines.Load() && !m.isSpec && len(img.initial) > 0 {
			return &system.ModelError{
				Cause: fmt.Sprintf("the constructor of %s can deadlock with its goroutines", code.TypeName(m.New.Type)),
				Hint:  "on some schedules it returns, and on others every thread waits: look for a signal that can be missed",
			}
		}
	}
	if len(img.initial) == 0 {
		return &system.ModelError{Cause: fmt.Sprintf("the constructor of %s never returns", code.TypeName(m.New.Type))}
	}
	img.rootTag, img.blanks, img.concurrent = rootTag, blanks, img.seen.goroutines.Load()
	return nil
}

// startConstructor gives the moving thread the constructor's frame.
func (m *machine) startConstructor() stop {
	m.t.status = running
	push(m.t, m.Program.Func(m.New.Func))
	return going
}

// adoptRoot makes the constructor's result the object, and returns its dynamic type.
// A pointer or an interface is the receiver; any other value stays in its variable.
func (m *machine) adoptRoot() (tag uint64) {
	root, t := m.results, m.layout(m.New.Type)
	if _, pointer := t.Go.Underlying().(*types.Pointer); pointer {
		root = []uint64{t.Tag, m.contents(root[1])[0]}
	} else if t.Tag == 0 {
		root = m.contents(root[1])
	}
	tag, m.root = root[0], root[1]
	if tag&1 != 0 {
		m.publish(m.root)
	}
	m.reshaped = true
	return tag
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
