package atomic

import "linrefine/prim"

// Each store makes a new box, as putting a value in an interface may in Go. The
// helpers are methods, since every function of this package is an instruction.
type Value struct {
	v *any
	_ uintptr
}

func (x *Value) Load() any {
	prim.Begin()
	v := x.held()
	prim.End()
	return v
}

func (x *Value) held() any {
	if x.v == nil {
		return nil
	}
	return *x.v
}

func (x *Value) Store(val any)    { x.swap("store", val) }
func (x *Value) Swap(new any) any { return x.swap("swap", new) }

func (x *Value) swap(verb string, new any) any {
	if new == nil {
		panic("sync/atomic: " + verb + " of nil value into Value")
	}
	prim.Begin()
	if verb == "store" {
		prim.Quiet() // it does not read the old value, so it happens after no store
	}
	old := x.held()
	x.needSameType(verb, new)
	prim.Loud()
	x.v = &new
	prim.End()
	return old
}

func (x *Value) needSameType(verb string, new any) {
	if x.v != nil && !prim.SameType(*x.v, new) {
		panic("sync/atomic: " + verb + " of inconsistently typed value into Value")
	}
}

// CompareAndSwap compares the values, and then swaps if the box is still the
// same. So it may fail if an equal value is stored in between.
func (x *Value) CompareAndSwap(old, new any) bool {
	if new == nil {
		panic("sync/atomic: compare and swap of nil value into Value")
	}
	if old != nil && !prim.SameType(old, new) {
		panic("sync/atomic: compare and swap of inconsistently typed values")
	}
	prim.Begin()
	box := x.v
	x.needSameType("compare and swap", new)
	swaps := x.held() == old
	if swaps && old != nil && x.mayHaveTwoBoxes(prim.TypeOf(old)) {
		prim.End()
		prim.Begin()
		swaps = x.v == box || x.held() == old && prim.Choose(2) == 0
	}
	if swaps {
		x.v = &new
	}
	prim.End()
	return swaps
}

// mayHaveTwoBoxes reports whether equal values of a type can differ in the data
// word of their interfaces. A pointer is its own word, and the smallest values
// have one box each.
func (x *Value) mayHaveTwoBoxes(t prim.Ref) bool {
	// The kinds, as package reflect numbers them.
	const (
		array         = 17
		channel       = 18
		pointer       = 22
		structure     = 25
		unsafePointer = 26
	)
	switch info := prim.Describe(t); {
	case info.Size <= 1, info.Kind == pointer, info.Kind == channel, info.Kind == unsafePointer:
		return false
	case info.Kind == array && info.Len == 1:
		return x.mayHaveTwoBoxes(info.Elem)
	case info.Kind == structure && info.Len == 1:
		return x.mayHaveTwoBoxes(prim.DescribeField(t, 0).Type)
	}
	return true
}
