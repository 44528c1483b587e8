// Package reflect reads types and values, and sets variables. What makes types,
// calls functions or uses channels is only declared, in refused.go.
package reflect

import "linrefine/prim"

type Kind uint

const (
	Invalid Kind = iota
	Bool
	Int
	Int8
	Int16
	Int32
	Int64
	Uint
	Uint8
	Uint16
	Uint32
	Uint64
	Uintptr
	Float32
	Float64
	Complex64
	Complex128
	Array
	Chan
	Func
	Interface
	Map
	Pointer
	Slice
	String
	Struct
	UnsafePointer

	Ptr = Pointer
)

func (k Kind) String() string {
	if k > UnsafePointer {
		return prim.Format("kind%d", int(k))
	}
	return [...]string{
		"invalid", "bool", "int", "int8", "int16", "int32", "int64", "uint", "uint8", "uint16", "uint32", "uint64",
		"uintptr", "float32", "float64", "complex64", "complex128", "array", "chan", "func", "interface", "map",
		"ptr", "slice", "string", "struct", "unsafe.Pointer",
	}[k]
}

type Type interface {
	Align() int
	AssignableTo(u Type) bool
	Bits() int
	Comparable() bool
	Elem() Type
	Field(i int) StructField
	FieldAlign() int
	Implements(u Type) bool
	Key() Type
	Kind() Kind
	Len() int
	Name() string
	NumField() int
	NumMethod() int
	PkgPath() string
	Size() uintptr
	String() string
	refusedMethods
}

// An rtype holds a nil pointer to the type, so equal types have equal rtypes.
type rtype struct{ ref prim.Ref }

func TypeOf(i any) Type {
	if i == nil {
		return nil
	}
	return rtype{prim.TypeOf(i)}
}

func TypeFor[T any]() Type  { return rtype{(*T)(nil)} }
func PointerTo(t Type) Type { return TypeOf(t.(rtype).ref) }
func PtrTo(t Type) Type     { return PointerTo(t) }

func (t rtype) Kind() Kind       { return Kind(prim.Describe(t.ref).Kind) }
func (t rtype) String() string   { return prim.Describe(t.ref).String }
func (t rtype) Name() string     { return prim.Describe(t.ref).Name }
func (t rtype) PkgPath() string  { return prim.Describe(t.ref).PkgPath }
func (t rtype) Size() uintptr    { return uintptr(prim.Describe(t.ref).Size) }
func (t rtype) Align() int       { return prim.Describe(t.ref).Align }
func (t rtype) FieldAlign() int  { return t.Align() }
func (t rtype) NumMethod() int   { return prim.Describe(t.ref).NumMethod }
func (t rtype) Comparable() bool { return prim.Describe(t.ref).Comparable }

// require panics unless the method applies to the type.
func (t rtype) require(applies bool, method, sort string) {
	if !applies {
		panic("reflect: " + method + " of " + sort + " type " + t.String())
	}
}

func (t rtype) Bits() int {
	if k := t.Kind(); k < Int || k > Complex128 {
		panic("reflect: Bits of non-arithmetic Type " + t.String())
	}
	return 8 * int(t.Size())
}

func (t rtype) Elem() Type {
	elem := prim.Describe(t.ref).Elem
	t.require(elem != nil, "Elem", "invalid")
	return rtype{elem}
}

func (t rtype) Key() Type {
	t.require(t.Kind() == Map, "Key", "non-map")
	return rtype{prim.Describe(t.ref).Key}
}

func (t rtype) Len() int {
	t.require(t.Kind() == Array, "Len", "non-array")
	return prim.Describe(t.ref).Len
}

func (t rtype) NumField() int {
	t.require(t.Kind() == Struct, "NumField", "non-struct")
	return prim.Describe(t.ref).Len
}

func (t rtype) Field(i int) StructField {
	t.require(t.Kind() == Struct, "Field", "non-struct")
	if i < 0 || i >= t.NumField() {
		panic("reflect: Field index out of bounds")
	}
	f := prim.DescribeField(t.ref, i)
	return StructField{f.Name, f.PkgPath, rtype{f.Type}, StructTag(f.Tag), uintptr(f.Offset), []int{i}, f.Embedded}
}

func (t rtype) AssignableTo(u Type) bool {
	if u == nil {
		panic("reflect: nil type passed to Type.AssignableTo")
	}
	return prim.Assignable(t.ref, u.(rtype).ref)
}

func (t rtype) Implements(u Type) bool {
	if u == nil {
		panic("reflect: nil type passed to Type.Implements")
	}
	if u.Kind() != Interface {
		panic("reflect: non-interface type passed to Type.Implements")
	}
	return t.AssignableTo(u)
}

type StructField struct {
	Name      string
	PkgPath   string
	Type      Type
	Tag       StructTag
	Offset    uintptr
	Index     []int
	Anonymous bool
}

func (f StructField) IsExported() bool { return f.PkgPath == "" }

type StructTag string

type StringHeader struct {
	Data uintptr
	Len  int
}

type SliceHeader struct {
	Data uintptr
	Len  int
	Cap  int
}
