package vm

// This file implements lts.Legible and lts.Outlined.

import (
	"maps"
	"regexp"
	"slices"

	"github.com/linrefine/linrefine/model/internal/code"
	"github.com/linrefine/linrefine/model/internal/outline"
	"github.com/linrefine/linrefine/model/lts"
)

var (
	_ lts.Legible  = (*stepper)(nil)
	_ lts.Outlined = (*System)(nil)
)

var accessKinds = map[code.Op]lts.AccessKind{
	code.Load: lts.Read, code.Store: lts.Write, code.Exchange: lts.CAS, code.Modify: lts.Update,
	code.Lock: lts.Lock, code.Unlock: lts.Unlock, code.TryLock: lts.CAS,
	code.MapUpdate: lts.Write, code.MapDelete: lts.Write, code.MapClear: lts.Write, code.ClearAll: lts.Write,
	code.MapLookup: lts.Read, code.MapLen: lts.Read, code.MapRange: lts.Read, code.MapNext: lts.Read, code.Grow: lts.Read,
	code.Select: lts.Communicate, code.CloseChan: lts.Communicate, code.ChanLen: lts.Communicate,
}

// A place in the code stands for any object and any element.
var objectNumber, elementNumber = regexp.MustCompile(`^(\pL+)\d+([.\[])`), regexp.MustCompile(`\[\d+\]`)

// NextAccess implements lts.Legible.
func (s *stepper) NextAccess(state []byte, thread int) lts.Access {
	s.load(state)
	t := s.m.threads[thread]
	if t.status != running {
		return lts.Access{Kind: lts.Compound, Position: s.Position(t.site)}
	}
	f := t.top()
	in, r := &f.body.Code[f.pc], t.regs[f.base:]
	a := lts.Access{Kind: accessKinds[in.Op], Position: s.Position(s.m.siteOf(t))}
	var p uint64
	switch {
	case in.Op == code.Begin:
		a.Kind, a.Place = lts.Compound, primitive(t)
	case a.Kind == "":
		a.Kind = lts.Compound
	case in.Op == code.Load:
		p = r[in.B] + uint64(in.K)
	case in.Op == code.Store:
		p = r[in.A] + uint64(in.K)
	case a.Kind != lts.Communicate:
		p = r[in.B]
	}
	if p>>32 != 0 {
		a.Place = elementNumber.ReplaceAllString(objectNumber.ReplaceAllString(s.m.view(new(naming)).place(p), "$1$2"), "[i]")
	}
	return a
}

// Outline implements lts.Outlined.
func (s *System) Outline() (paths []lts.CodePath, whyNot string, err error) {
	img, assumed, err := s.image()
	if err != nil {
		return nil, "", err
	}
	m := newMachine(s.Object, img, assumed, mode{})
	for _, state := range img.initial {
		if m.decode(state); m.hasGoroutines() {
			return nil, "the object starts with a goroutine", nil
		}
	}
	var operations []outline.Operation
	for _, method := range slices.SortedFunc(maps.Values(s.Methods), outline.InSourceOrder) {
		operations = append(operations, outline.Operation{Method: method, Body: m.method(img.rootTag, method).SSA})
	}
	paths, whyNot = outline.Paths(s.Program.Source, operations)
	return paths, whyNot, nil
}
