package reflect

import (
	"linrefine/prim"
	"unsafe"
)

// A Value refers to a variable: the user's own if it is addressable, and otherwise a copy.
type Value struct {
	ref         prim.Ref // nil in the zero Value
	addressable bool
	access      access
}

// An access says whether a Value was reached through an unexported field.
type access uint8

const (
	open     access = iota
	embedded        // it is an unexported embedded field, whose exported fields are open
	closed
)

// inside returns the access to what a value contains or refers to.
func (a access) inside() access {
	if a == embedded {
		return closed
	}
	return a
}

type ValueError struct {
	Method string
	Kind   Kind
}

func (e *ValueError) Error() string {
	kind := "zero"
	if e.Kind != Invalid {
		kind = e.Kind.String()
	}
	return "reflect: call of " + e.Method + " on " + kind + " Value"
}

// require panics unless the method applies to the value.
func (v Value) require(applies bool, method string) {
	if !applies {
		panic(&ValueError{"reflect.Value." + method, v.Kind()})
	}
}

func ValueOf(i any) Value {
	if i == nil {
		return Value{}
	}
	ref := prim.New(prim.TypeOf(i))
	prim.Store(ref, i)
	return Value{ref: ref}
}

func Zero(typ Type) Value {
	if typ == nil {
		panic("reflect: Zero(nil)")
	}
	return Value{ref: prim.New(typ.(rtype).ref)}
}

func New(typ Type) Value {
	if typ == nil {
		panic("reflect: New(nil)")
	}
	return ValueOf(prim.New(typ.(rtype).ref))
}

func Indirect(v Value) Value {
	if v.Kind() == Pointer {
		return v.Elem()
	}
	return v
}

func (v Value) IsValid() bool { return v.ref != nil }

func (v Value) Kind() Kind {
	if v.ref == nil {
		return Invalid
	}
	return Kind(prim.Describe(v.ref).Kind)
}

func (v Value) Type() Type {
	v.require(v.IsValid(), "Type")
	return rtype{prim.Describe(v.ref).Self}
}

func (v Value) between(first, last Kind) bool { return first <= v.Kind() && v.Kind() <= last }

func (v Value) CanInt() bool     { return v.between(Int, Int64) }
func (v Value) CanUint() bool    { return v.between(Uint, Uintptr) }
func (v Value) CanFloat() bool   { return v.between(Float32, Float64) }
func (v Value) CanComplex() bool { return v.between(Complex64, Complex128) }
func (v Value) CanAddr() bool    { return v.addressable }
func (v Value) CanSet() bool     { return v.addressable && v.access == open }

func (v Value) CanInterface() bool {
	v.require(v.IsValid(), "CanInterface")
	return v.access == open
}

func (v Value) Interface() any {
	v.require(v.IsValid(), "Interface")
	if v.access != open {
		panic("reflect.Value.Interface: cannot return value obtained from unexported field or method")
	}
	return prim.Load(v.ref)
}

func TypeAssert[T any](v Value) (T, bool) {
	x, ok := v.Interface().(T)
	return x, ok
}

// basic reads the value as its underlying type.
func (v Value) basic(applies bool, method string) any {
	v.require(applies, method)
	return prim.Underlying(prim.Load(v.ref))
}

func (v Value) Bool() bool   { return v.basic(v.Kind() == Bool, "Bool").(bool) }
func (v Value) Int() int64   { return v.basic(v.CanInt(), "Int").(int64) }
func (v Value) Uint() uint64 { return v.basic(v.CanUint(), "Uint").(uint64) }

func (v Value) Float() float64 {
	x := v.basic(v.CanFloat(), "Float")
	if single, ok := x.(float32); ok {
		return float64(single)
	}
	return x.(float64)
}

func (v Value) Complex() complex128 {
	x := v.basic(v.CanComplex(), "Complex")
	if single, ok := x.(complex64); ok {
		return complex128(single)
	}
	return x.(complex128)
}

func (v Value) String() string {
	switch v.Kind() {
	case Invalid:
		return "<invalid Value>"
	case String:
		return v.basic(true, "String").(string)
	}
	return "<" + v.Type().String() + " Value>"
}

func (v Value) Bytes() []byte {
	v.require(v.Kind() == Slice || v.Kind() == Array, "Bytes")
	if v.Kind() == Slice && v.Type().Elem().Kind() != Uint8 {
		panic("reflect.Value.Bytes of non-byte slice")
	}
	bytes, ok := v.basic(true, "Bytes").([]byte)
	if !ok {
		prim.Refuse("a call of reflect.Value.Bytes on a " + v.Type().String())
	}
	return bytes
}

// refers reports whether the value is of a kind that has an address.
func (v Value) refers() bool {
	k := v.Kind()
	return k == Chan || k == Func || k == Map || k == Pointer || k == Slice || k == UnsafePointer
}

func (v Value) IsNil() bool {
	if v.Kind() == Interface {
		return prim.Load(v.ref) == nil
	}
	v.require(v.refers(), "IsNil")
	return prim.Address(prim.Load(v.ref)) == nil
}

func (v Value) address(method string) unsafe.Pointer {
	if v.Kind() == String || v.Kind() == Func && !v.IsNil() {
		prim.Refuse("a call of reflect.Value." + method + " on a " + v.Kind().String())
	}
	v.require(v.refers(), method)
	return prim.Address(prim.Load(v.ref))
}

func (v Value) UnsafePointer() unsafe.Pointer { return v.address("UnsafePointer") }
func (v Value) Pointer() uintptr              { return uintptr(v.address("Pointer")) }

func (v Value) IsZero() bool {
	v.require(v.IsValid(), "IsZero")
	switch k := v.Kind(); {
	case v.refers() || k == Interface:
		return v.IsNil()
	case k == Array || k == Struct:
		for i := range prim.Describe(v.ref).Len {
			blank := k == Struct && prim.DescribeField(v.ref, i).Name == "_"
			if !blank && !(Value{ref: prim.Part(v.ref, i)}).IsZero() {
				return false
			}
		}
		return true
	}
	return prim.Load(v.ref) == prim.Load(prim.New(v.ref))
}

func (v Value) Addr() Value {
	if !v.addressable {
		panic("reflect.Value.Addr of unaddressable value")
	}
	pointer := ValueOf(v.ref)
	pointer.access = v.access
	return pointer
}

func (v Value) Elem() Value {
	v.require(v.Kind() == Pointer || v.Kind() == Interface, "Elem")
	x := prim.Load(v.ref)
	switch {
	case x == nil:
		return Value{}
	case v.Kind() == Interface:
		return Value{ref: ValueOf(x).ref, access: v.access.inside()}
	case prim.Address(x) == nil:
		return Value{}
	}
	return Value{prim.Underlying(x), true, v.access}
}

func (v Value) NumField() int {
	v.require(v.Kind() == Struct, "NumField")
	return prim.Describe(v.ref).Len
}

func (v Value) Field(i int) Value {
	v.require(v.Kind() == Struct, "Field")
	if i < 0 || i >= v.NumField() {
		panic("reflect: Field index out of range")
	}
	field := Value{prim.Part(v.ref, i), v.addressable, open}
	switch info := prim.DescribeField(v.ref, i); {
	case v.access == closed || info.PkgPath != "" && !info.Embedded:
		field.access = closed
	case info.PkgPath != "":
		field.access = embedded
	}
	return field
}

func (v Value) FieldByName(name string) Value {
	v.require(v.Kind() == Struct, "FieldByName")
	promotes := false
	for i := range v.NumField() {
		info := prim.DescribeField(v.ref, i)
		if info.Name == name {
			return v.Field(i)
		}
		promotes = promotes || info.Embedded
	}
	if promotes {
		prim.Refuse("a call of reflect.Value.FieldByName that must search embedded fields")
	}
	return Value{}
}

func (v Value) Len() int {
	switch v.Kind() {
	case String:
		return len(v.String())
	case Map:
		return len(v.entries())
	}
	return v.extent("Len", false)
}

func (v Value) Cap() int { return v.extent("Cap", true) }

func (v Value) extent(method string, capacity bool) int {
	switch k := v.Kind(); {
	case k == Array:
		return v.Type().Len()
	case k == Pointer && v.Type().Elem().Kind() == Array:
		return v.Type().Elem().Len()
	case k == Pointer:
		panic("reflect: call of reflect.Value." + method + " on ptr to non-array Value")
	case k == Chan:
		prim.Refuse("a call of reflect.Value." + method + " on a channel")
	}
	v.require(v.Kind() == Slice, method)
	return prim.Extent(prim.Load(v.ref), capacity)
}

func (v Value) Index(i int) Value {
	check := func(length int) {
		if i < 0 || i >= length {
			panic("reflect: " + v.Kind().String() + " index out of range")
		}
	}
	switch v.Kind() {
	case Array:
		check(v.Len())
		return Value{prim.Part(v.ref, i), v.addressable, v.access.inside()}
	case String:
		s := v.String()
		check(len(s))
		return Value{ref: ValueOf(s[i]).ref, access: v.access.inside()}
	}
	v.require(v.Kind() == Slice, "Index")
	slice := prim.Load(v.ref)
	check(prim.Extent(slice, false))
	return Value{prim.Element(slice, i), true, v.access.inside()}
}

func (v Value) requireOpen(method string) {
	v.require(v.IsValid(), method)
	if v.access != open {
		panic("reflect: reflect.Value." + method + " using value obtained using unexported field")
	}
}

func (v Value) requireSettable(applies bool, method string) {
	v.requireOpen(method)
	if !v.addressable {
		panic("reflect: reflect.Value." + method + " using unaddressable value")
	}
	v.require(applies, method)
}

// assigned returns the value, which must be assignable to a t.
func (v Value) assigned(t Type, context string) any {
	if !v.Type().AssignableTo(t) {
		panic(context + ": value of type " + v.Type().String() + " is not assignable to type " + t.String())
	}
	return prim.Load(v.ref)
}

func (v Value) Set(x Value) {
	v.requireSettable(true, "Set")
	x.requireOpen("Set")
	prim.Store(v.ref, x.assigned(v.Type(), "reflect.Set"))
}

func (v Value) set(applies bool, method string, x any) {
	v.requireSettable(applies, method)
	prim.Store(v.ref, x)
}

func (v Value) SetBool(x bool)     { v.set(v.Kind() == Bool, "SetBool", x) }
func (v Value) SetString(x string) { v.set(v.Kind() == String, "SetString", x) }

func (v Value) SetZero() {
	v.requireSettable(true, "SetZero")
	prim.Store(v.ref, prim.Load(prim.New(v.ref)))
}

func (v Value) SetInt(x int64) {
	v.requireSettable(v.CanInt(), "SetInt")
	unused := 64 - v.Type().Bits()
	prim.Store(v.ref, x<<unused>>unused)
}

func (v Value) SetUint(x uint64) {
	v.requireSettable(v.CanUint(), "SetUint")
	unused := 64 - v.Type().Bits()
	prim.Store(v.ref, x<<unused>>unused)
}

func (v Value) SetFloat(x float64) {
	if v.Kind() == Float32 {
		x = float64(float32(x))
	}
	v.set(v.CanFloat(), "SetFloat", x)
}

func Swapper(slice any) func(i, j int) {
	if k := ValueOf(slice).Kind(); k != Slice {
		panic(&ValueError{"Swapper", k})
	}
	length := prim.Extent(slice, false)
	return func(i, j int) {
		if i < 0 || i >= length || j < 0 || j >= length {
			panic("reflect: slice index out of range")
		}
		if length == 1 {
			return // as in Go, without a write
		}
		a, b := prim.Element(slice, i), prim.Element(slice, j)
		was := prim.Load(a)
		prim.Store(a, prim.Load(b))
		prim.Store(b, was)
	}
}
