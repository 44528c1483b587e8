package vm

// This file implements system.Legible and system.Outlined.

import (
	"maps"
	"regexp"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/paths"
	"github.com/linrefine/linrefine/internal/system"
)

var (
	_ system.Legible    = (*stepper)(nil)
	_ system.Outlined   = (*System)(nil)
	_ system.TimeTeller = (*System)(nil)
	_ system.Covered    = (*System)(nil)
)

var accessKinds = map[code.Op]system.AccessKind{
	code.Load: system.Read, code.Store: system.Write, code.CompareAndSwap: system.CAS, code.Modify: system.Update,
	code.Lock: system.Lock, code.Unlock: system.Unlock, code.TryLock: system.CAS,
	code.MapUpdate: system.Write, code.MapDelete: system.Write, code.MapClear: system.Write,
	code.MapLookup: system.Read, code.MapLen: system.Read, code.MapRange: system.Read, code.MapNext: system.Read,
	code.ClearAll: system.Write, code.Grow: system.Read,
	code.Select: system.Communicate, code.CloseChan: system.Communicate, code.ChanLen: system.Communicate,
}

// A place in the code stands for any object and any element.
var objectNumber, elementNumber = regexp.MustCompile(`^(\pL+)\d+([.\[])`), regexp.MustCompile(`\[\d+\]`)

// NextAccess implements system.Legible.
func (s *stepper) NextAccess(state []byte, thread int) system.Access {
	s.load(state)
	t := s.m.threads[thread]
	if t.status != running {
		return system.Access{Kind: system.Compound, Position: s.Position(t.site)}
	}
	f := t.top()
	in, r := &f.body.Code[f.pc], t.regs[f.base:]
	a := system.Access{Kind: accessKinds[in.Op], Position: s.Position(s.m.siteOf(t))}
	var p uint64
	switch {
	case in.Op == code.Begin:
		a.Kind, a.Place = system.Compound, primitive(t)
	case a.Kind == "":
		a.Kind = system.Compound
	case in.Op == code.Load:
		p = r[in.B] + uint64(in.K)
	case in.Op == code.Store:
		p = r[in.A] + uint64(in.K)
	case a.Kind != system.Communicate:
		p = r[in.B]
	}
	if p>>32 != 0 {
		place := s.m.view(new(naming)).place(p)
		a.Place = elementNumber.ReplaceAllString(objectNumber.ReplaceAllString(place, "$1$2"), "[i]")
	}
	return a
}

// TellsTime implements system.TimeTeller.
func (s *System) TellsTime() bool { return s.Clock != nil }

// Outline implements system.Outlined.
func (s *System) Outline() (all []system.CodePath, whyNot string, err error) {
	img, assumed, err := s.image()
	if err != nil {
		return nil, "", err
	}
	m := newMachine(s.Object, img, assumed, mode{})
	for _, state := range img.initial {
		m.decode(state)
		if m.hasGoroutines() {
			return nil, "the object starts with a goroutine", nil
		}
	}
	var operations []paths.Operation
	for _, method := range slices.SortedFunc(maps.Values(s.Methods), paths.InSourceOrder) {
		operations = append(operations, paths.Operation{Method: method, Body: m.operation(method).SSA})
	}
	var arguments []*ssa.Function
	for _, text := range slices.Sorted(maps.Keys(s.Exprs)) {
		arguments = append(arguments, s.Exprs[text].Func)
	}
	all, whyNot = paths.Paths(s.Program.Source, s.New.Func, arguments, operations)
	return all, whyNot, nil
}
