package reflect

import (
	"linrefine/prim"
	"unsafe"
)

func DeepEqual(x, y any) bool {
	var c comparison
	return c.equal(ValueOf(x), ValueOf(y))
}

// A comparison lists the pairs of references that it has begun to compare. One
// that comes round again counts as equal, which ends the walk of a cycle.
type comparison struct{ begun []pair }

type pair struct {
	x, y   unsafe.Pointer
	length int // of two slices
	typ    Type
}

// settled reports whether two references are equal with no further walk.
func (c *comparison) settled(p pair) bool {
	for _, other := range c.begun {
		if other == p {
			return true
		}
	}
	c.begun = append(c.begun, p)
	return p.x == p.y
}

func (c *comparison) equal(x, y Value) bool {
	if !x.IsValid() || !y.IsValid() {
		return x.IsValid() == y.IsValid()
	}
	if x.Type() != y.Type() {
		return false
	}
	switch x.Kind() {
	case Array, Struct:
		for i := range prim.Describe(x.ref).Len {
			if !c.equal(Value{ref: prim.Part(x.ref, i)}, Value{ref: prim.Part(y.ref, i)}) {
				return false
			}
		}
		return true
	case Interface:
		return c.equal(x.Elem(), y.Elem())
	case Func:
		return x.IsNil() && y.IsNil()
	case Pointer, Slice, Map:
		return c.equalTargets(ValueOf(prim.Load(x.ref)), ValueOf(prim.Load(y.ref)))
	}
	return prim.Load(x.ref) == prim.Load(y.ref)
}

// equalTargets compares what two pointers, slices or maps of one type refer to.
func (c *comparison) equalTargets(x, y Value) bool {
	p := pair{x: x.UnsafePointer(), y: y.UnsafePointer(), typ: x.Type()}
	if x.Kind() != Pointer {
		p.length = x.Len()
		if x.IsNil() != y.IsNil() || p.length != y.Len() {
			return false
		}
	}
	if c.settled(p) {
		return true
	}
	switch x.Kind() {
	case Pointer:
		return c.equal(x.Elem(), y.Elem())
	case Slice:
		for i := range p.length {
			if !c.equal(x.Index(i), y.Index(i)) {
				return false
			}
		}
		return true
	}
	others := y.entries()
	for _, e := range x.entries() {
		if !c.equal(e.value, lookUp(others, e.key.ref)) {
			return false
		}
	}
	return true
}
