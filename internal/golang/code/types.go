package code

// This file lays out Go's types as words.

import (
	"go/types"
	"slices"

	"github.com/linrefine/linrefine/internal/golang/source"
)

// A Kind says what a word holds.
type Kind uint8

// The kinds of word. Those from Pointer on can refer to objects.
const (
	Int      Kind = iota // an integer, extended to 64 bits; or a boolean
	Float                // the bits of a float64
	String               // a number in the program's table of strings
	FuncID               // 0 if nil; a Pointer to the captured variables follows
	Mutex                // 1 if locked
	Tag                  // of an interface value: 0 if nil, else Type.Tag
	Pointer              // an object's number in the high half, an offset in words in the low; 0 if nil
	SlicePtr             // a Pointer that a length and a capacity follow
	Payload              // follows a Tag, and is a Pointer if that is odd
)

// ZeroBase points to the first object. As in compiled Go, it is the address of every
// variable of no size, so such pointers cannot serve as distinct tokens.
const ZeroBase = 1 << 32

// MaxWords is the size of the largest value or object.
const MaxWords = 1 << 20

// A Type is the layout of a Go type. Maps and channels are a Pointer, function
// values an ID and a Pointer to the captured variables, and interface values a
// Tag and a Payload. Structs and arrays are their elements in order, without
// padding fields.
type Type struct {
	Go    types.Type
	Words []Kind
	Bytes int64 // its size in compiled Go
	// Leaves lists the lengths of the runs of words that are read or written in one access.
	Leaves []int32
	// Elems holds, for each SlicePtr in Words, the slice's element type.
	Elems map[int32]types.Type
	// Offsets holds the offset of each field of a struct, or -1 for padding.
	Offsets []int32
	// parts holds the fields of a struct or a complex number that have words, and elem the element of an array.
	parts []Cell
	elem  *Type

	// Tag is the type's Tag word. A value of one word is its own Payload; a
	// longer one is in an object of shape Box that never changes.
	Tag        uint64
	Box        *Shape
	Comparable bool
}

// Size returns the number of words.
func (t *Type) Size() int32 { return int32(len(t.Words)) }

// A Shape is the layout of a heap object, which is any number of equal elements.
type Shape struct {
	ID    uint32
	Role  Role
	Words []Kind // of an element
	Elem  *Type  // nil if the elements are no Go values
	Key   *Type  // of a map, whose elements are a key and then an Elem, or of its iterator
	// Class numbers the first word of an element. Words of one class are the
	// same field of objects of one shape.
	Class int32
	// Frozen is the number of words, from the object's start, that must not be written any
	// more, because a copy stands for them, or because they are such a copy. See vm/unsafe.go.
	Frozen int32
}

// A Role says what an object is for.
type Role uint8

// The roles of objects.
const (
	Variable Role = iota // a variable, or the elements of an array or slice
	Boxed                // the value of an interface, or another copy that never changes
	Map
	Channel  // capacity, length, ChanState and a Pointer to a buffer
	Buffer   // the elements in a channel
	Iterator // a key, and 1 if it was visited
	Record   // captured variables, or a deferred call
)

// The words of a Channel.
const (
	ChanCapWord = iota
	ChanLenWord
	ChanStateWord
	ChanBufferWord
)

// A refusal unwinds the compiler to the instruction that cannot be compiled.
type refusal string

// maxLeaves is the most accesses that copying one value is split into.
const maxLeaves = 64

func (p *Program) typeOf(goType types.Type) *Type {
	if t, ok := p.types.At(goType).(*Type); ok {
		return t
	}
	t := &Type{Go: goType}
	p.layOut(t)
	if len(t.Leaves) > maxLeaves {
		t.Leaves = []int32{t.Size()}
	}
	t.Bytes = sizeOf(goType)
	t.Comparable = types.Comparable(goType)
	p.types.Set(goType, t)
	return t
}

// sizeOf returns the bytes of a value, or 0 for a type that only go/ssa has.
func sizeOf(t types.Type) int64 {
	switch u := t.Underlying().(type) {
	case *types.Basic:
		if u.Kind() == types.Invalid || u.Kind() == types.UntypedNil {
			return 0
		}
	case *types.Pointer, *types.Map, *types.Chan, *types.Slice, *types.Signature, *types.Interface,
		*types.Struct, *types.Array:
	default:
		return 0
	}
	return source.Sizes.Sizeof(types.Default(t))
}

func (p *Program) layOut(t *Type) {
	leaf := func(words ...Kind) { t.Words, t.Leaves = words, []int32{int32(len(words))} }
	switch u := t.Go.Underlying().(type) {
	case *types.Basic:
		switch info := u.Info(); {
		case info&types.IsString != 0:
			leaf(String)
		case info&types.IsFloat != 0:
			leaf(Float)
		case info&types.IsComplex != 0:
			leaf(Float, Float)
			half := p.typeOf(types.Typ[types.Float64])
			if u.Kind() == types.Complex64 {
				half = p.typeOf(types.Typ[types.Float32])
			}
			t.parts = []Cell{{0, 0, half}, {half.Bytes, 1, half}}
		case u.Kind() == types.UnsafePointer || u.Kind() == types.UntypedNil:
			leaf(Pointer)
		case u.Kind() != types.Invalid: // the unused key of a range loop is invalid
			leaf(Int)
		}
	case *types.Pointer, *types.Map, *types.Chan:
		leaf(Pointer)
	case *types.Slice:
		leaf(SlicePtr, Int, Int)
		t.Elems = map[int32]types.Type{0: u.Elem()}
	case *types.Signature:
		leaf(FuncID, Pointer)
	case *types.Interface:
		leaf(Tag, Payload)
	case *types.Struct:
		p.layOutStruct(t, u)
	case *types.Tuple:
		for v := range u.Variables() {
			t.Offsets = append(t.Offsets, t.Size())
			t.extend(p.typeOf(v.Type()))
		}
	case *types.Array:
		t.elem = p.typeOf(u.Elem())
		if t.elem.Size() > 0 {
			for range u.Len() {
				t.extend(t.elem)
			}
		}
	default: // the opaque types of package ssa
		leaf(Pointer)
	}
}

func (p *Program) layOutStruct(t *Type, s *types.Struct) {
	fields := slices.Collect(s.Fields())
	starts := source.Sizes.Offsetsof(fields)
	for i, field := range fields {
		if p.Source.Padding(field) {
			t.Offsets = append(t.Offsets, -1)
			if t.Size() == 0 && sizeOf(field.Type()) > 0 {
				// One unused word keeps the struct's address apart from that of what follows.
				t.parts = append(t.parts, Cell{})
				t.extend(wordOfPadding)
			}
			continue
		}
		part := p.typeOf(field.Type())
		switch {
		case field.Name() == "locked" && field.Pkg().Path() == "sync":
			part = &Type{Go: part.Go, Words: []Kind{Mutex}, Leaves: part.Leaves, Bytes: part.Bytes}
		case isHeaderData(field):
			part = p.typeOf(types.Typ[types.UnsafePointer])
		}
		if part.Size() > 0 {
			t.parts = append(t.parts, Cell{starts[i], t.Size(), part})
		}
		t.Offsets = append(t.Offsets, t.Size())
		t.extend(part)
	}
}

var wordOfPadding = &Type{Words: []Kind{Int}, Leaves: []int32{1}}

func (t *Type) extend(part *Type) {
	if len(t.Words)+len(part.Words) > MaxWords {
		panic(refusal("a value of type " + TypeName(t.Go) + ", which is too large"))
	}
	for offset, elem := range part.Elems {
		if t.Elems == nil {
			t.Elems = map[int32]types.Type{}
		}
		t.Elems[t.Size()+offset] = elem
	}
	t.Words = append(t.Words, part.Words...)
	t.Leaves = append(t.Leaves, part.Leaves...)
}

// tagged returns the type, ready to be the dynamic type of an interface value.
func (p *Program) tagged(goType types.Type) *Type {
	t := p.typeOf(types.Default(goType))
	if t.Tag == 0 {
		if t.Size() > 1 {
			t.Box = p.shapeOf(Boxed, nil, t)
		}
		t.Tag = uint64(p.tags.add(t)) << 1
		if t.Size() > 1 || t.Size() == 1 && t.Words[0] == Pointer {
			t.Tag |= 1
		}
	}
	return t
}

type shapeKey struct {
	role      Role
	key, elem *Type
	frozen    int32
}

func (p *Program) shapeOf(role Role, key, elem *Type) *Shape {
	s := p.shapeByKey[shapeKey{role, key, elem, 0}]
	if s == nil {
		var words []Kind
		switch role {
		case Map:
			words = slices.Concat(key.Words, elem.Words)
			if len(words) == 0 {
				words = []Kind{Int} // so that an entry can be counted
			}
		case Iterator:
			words = slices.Concat(key.Words, []Kind{Int})
		case Channel:
			words = []Kind{Int, Int, Int, Pointer}
		default:
			words = elem.Words
		}
		s = p.newShape(role, words)
		s.Key, s.Elem = key, elem
		if role == Boxed {
			s.Frozen = MaxWords
		}
		p.shapeByKey[shapeKey{role, key, elem, 0}] = s
	}
	return s
}

func (p *Program) newShape(role Role, words []Kind) *Shape {
	s := &Shape{Role: role, Words: words, Class: p.classes}
	p.classes += int32(max(1, len(words)))
	s.ID = p.shapes.add(s)
	return s
}

// variableShape returns the shape and the number of elements of a variable.
func (p *Program) variableShape(t types.Type) (*Shape, int64) {
	if array, ok := t.Underlying().(*types.Array); ok {
		return p.shapeOf(Variable, nil, p.typeOf(array.Elem())), array.Len()
	}
	return p.shapeOf(Variable, nil, p.typeOf(t)), 1
}

// TypeName returns a type as its package's users would write it, but without
// the name of the model's own package.
func TypeName(t types.Type) string {
	return types.TypeString(t, func(pkg *types.Package) string {
		if pkg.Path() == "linrefine/root/"+pkg.Name() {
			return ""
		}
		return pkg.Name()
	})
}

// Integer returns how values of an integer type wrap: see Instr.Shift.
func Integer(t types.Type) (shift uint8, signed bool) {
	basic, ok := t.Underlying().(*types.Basic)
	if !ok {
		return 0, false
	}
	switch basic.Kind() {
	case types.Int8, types.Uint8:
		shift = 56
	case types.Int16, types.Uint16:
		shift = 48
	case types.Int32, types.Uint32, types.UntypedRune:
		shift = 32
	}
	return shift, basic.Info()&types.IsUnsigned == 0
}

// Is reports whether t is a basic type with one of the properties.
func Is(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}
