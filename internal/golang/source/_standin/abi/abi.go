// Package abi has what the interpreted parts of the standard library use of the real one.
package abi

import (
	"linrefine/prim"
	"unsafe"
)

func NoEscape(p unsafe.Pointer) unsafe.Pointer { return p }
func Escape[T any](x T) T                      { return x }

type Type struct {
	ref   prim.Ref
	Equal func(unsafe.Pointer, unsafe.Pointer) bool // nil if the type is not comparable
}

type MapType struct {
	Key, Elem *Type
	Hasher    func(key unsafe.Pointer, seed uintptr) uintptr
}

func TypeOf(a any) *Type {
	if a == nil {
		return nil
	}
	return newType(prim.TypeOf(a))
}

func TypeFor[T any]() *Type { return newType((*T)(nil)) }

func newType(ref prim.Ref) *Type {
	t := &Type{ref: ref}
	if prim.Describe(ref).Comparable {
		t.Equal = t.equal
	}
	return t
}

func (t *Type) load(p unsafe.Pointer) any { return prim.Load(prim.At(t.ref, p)) }

func (t *Type) equal(p, q unsafe.Pointer) bool { return t.load(p) == t.load(q) }

func (t *Type) hash(p unsafe.Pointer, seed uintptr) uintptr {
	return uintptr(prim.Hash(uint64(seed), t.load(p)))
}

func (t *Type) MapType() *MapType {
	info := prim.Describe(t.ref)
	if info.Key == nil {
		return nil
	}
	key := newType(info.Key)
	return &MapType{key, newType(info.Elem), key.hash}
}
