package prim

// This file declares the questions about types and variables, on which reflect and fmt rest.

import "unsafe"

// A Ref holds a *T. It stands for the variable that it points to or, where only
// the type matters, for T.
type Ref any

// A TypeInfo describes a type as package reflect does.
type TypeInfo struct {
	Kind                  uint
	Size, Align           int
	Len                   int // the elements of an array, or the fields of a struct
	NumMethod             int
	Comparable            bool
	String, Name, PkgPath string
	Self, Elem, Key       Ref // each is a nil pointer
}

// A FieldInfo describes a field of a struct.
type FieldInfo struct {
	Name, PkgPath, Tag string
	Offset             int
	Embedded           bool
	Type               Ref
}

// TypeOf returns the dynamic type of v, which is not nil.
func TypeOf(v any) Ref

// TypeAtNumber and TypeAtPointer return the type whose word a program has read out of an interface value.
func TypeAtNumber(word uintptr) Ref
func TypeAtPointer(word unsafe.Pointer) Ref

// Describe describes a type.
func Describe(t Ref) TypeInfo

// DescribeField describes field i of a struct type.
func DescribeField(t Ref, i int) FieldInfo

// Assignable reports whether a value of type t can be assigned to a variable of type u.
func Assignable(t, u Ref) bool

// New returns a new variable of type t.
func New(t Ref) Ref

// At returns the variable of type t at an address.
func At(t Ref, address unsafe.Pointer) Ref

// Load reads a variable, in one step. One of an interface type gives what it holds.
func Load(variable Ref) any

// LoadBytes reads n bytes, which must hold no pointer and no padding, in one step.
func LoadBytes(n uintptr, address unsafe.Pointer) string

// Store writes v, which must be assignable or have the same words, to a variable, in one step.
func Store(variable Ref, v any)

// Part returns field i of a struct variable, or element i of an array variable.
func Part(variable Ref, i int) Ref

// Element returns element i of a slice, which must have one.
func Element(slice any, i int) Ref

// Extent returns the length of a slice, or its capacity.
func Extent(slice any, capacity bool) int

// Underlying converts v to its underlying type, and an integer on to int64 or uint64.
func Underlying(v any) any

// Address returns what a pointer, slice, map or channel refers to. For a function
// it only tells nil from the rest.
func Address(v any) unsafe.Pointer

// CloneMap copies a map that is not nil, in one step.
func CloneMap(m any) any

// Entry returns copies of the key and the value of entry i of a map that no other
// thread can reach, or nil if it has no such entry.
func Entry(m any, i int) (key, value Ref)
