package reflect

// This file declares the rest of the package, so that code which names it loads.
// A run that calls one of these functions is refused.

import "unsafe"

type ChanDir int

const (
	RecvDir ChanDir = 1
	SendDir ChanDir = 2
	BothDir         = RecvDir | SendDir
)

type Method struct {
	Name    string
	PkgPath string
	Type    Type
	Func    Value
	Index   int
}

type SelectDir int

const (
	SelectSend SelectDir = iota + 1
	SelectRecv
	SelectDefault
)

type SelectCase struct {
	Dir  SelectDir
	Chan Value
	Send Value
}

type refusedMethods interface {
	CanSeq() bool
	CanSeq2() bool
	ChanDir() ChanDir
	ConvertibleTo(u Type) bool
	FieldByIndex(index []int) StructField
	FieldByName(name string) (StructField, bool)
	FieldByNameFunc(match func(string) bool) (StructField, bool)
	Fields() func(func(StructField) bool)
	In(i int) Type
	Ins() func(func(Type) bool)
	IsVariadic() bool
	Method(i int) Method
	MethodByName(name string) (Method, bool)
	Methods() func(func(Method) bool)
	NumIn() int
	NumOut() int
	Out(i int) Type
	Outs() func(func(Type) bool)
	OverflowComplex(x complex128) bool
	OverflowFloat(x float64) bool
	OverflowInt(x int64) bool
	OverflowUint(x uint64) bool
}

func (t rtype) CanSeq() bool
func (t rtype) CanSeq2() bool
func (t rtype) ChanDir() ChanDir
func (t rtype) ConvertibleTo(u Type) bool
func (t rtype) FieldByIndex(index []int) StructField
func (t rtype) FieldByName(name string) (StructField, bool)
func (t rtype) FieldByNameFunc(match func(string) bool) (StructField, bool)
func (t rtype) Fields() func(func(StructField) bool)
func (t rtype) In(i int) Type
func (t rtype) Ins() func(func(Type) bool)
func (t rtype) IsVariadic() bool
func (t rtype) Method(i int) Method
func (t rtype) MethodByName(name string) (Method, bool)
func (t rtype) Methods() func(func(Method) bool)
func (t rtype) NumIn() int
func (t rtype) NumOut() int
func (t rtype) Out(i int) Type
func (t rtype) Outs() func(func(Type) bool)
func (t rtype) OverflowComplex(x complex128) bool
func (t rtype) OverflowFloat(x float64) bool
func (t rtype) OverflowInt(x int64) bool
func (t rtype) OverflowUint(x uint64) bool

func Append(s Value, x ...Value) Value
func AppendSlice(s, t Value) Value
func ArrayOf(length int, elem Type) Type
func ChanOf(dir ChanDir, t Type) Type
func Copy(dst, src Value) int
func FuncOf(in, out []Type, variadic bool) Type
func MakeChan(typ Type, buffer int) Value
func MakeFunc(typ Type, fn func(args []Value) (results []Value)) Value
func MakeMap(typ Type) Value
func MakeMapWithSize(typ Type, n int) Value
func MakeSlice(typ Type, len, cap int) Value
func MapOf(key, elem Type) Type
func NewAt(typ Type, p unsafe.Pointer) Value
func Select(cases []SelectCase) (chosen int, recv Value, recvOK bool)
func SliceAt(typ Type, p unsafe.Pointer, n int) Value
func SliceOf(t Type) Type
func StructOf(fields []StructField) Type
func VisibleFields(t Type) []StructField
func (d ChanDir) String() string
func (m Method) IsExported() bool
func (tag StructTag) Get(key string) string
func (tag StructTag) Lookup(key string) (value string, ok bool)
func (v Value) Call(in []Value) []Value
func (v Value) CallSlice(in []Value) []Value
func (v Value) CanConvert(t Type) bool
func (v Value) Clear()
func (v Value) Close()
func (v Value) Comparable() bool
func (v Value) Convert(t Type) Value
func (v Value) Equal(u Value) bool
func (v Value) FieldByIndex(index []int) Value
func (v Value) FieldByIndexErr(index []int) (Value, error)
func (v Value) FieldByNameFunc(match func(string) bool) Value
func (v Value) Fields() func(func(StructField, Value) bool)
func (v Value) Grow(n int)
func (v Value) InterfaceData() [2]uintptr
func (v Value) Method(i int) Value
func (v Value) MethodByName(name string) Value
func (v Value) Methods() func(func(Method, Value) bool)
func (v Value) NumMethod() int
func (v Value) OverflowComplex(x complex128) bool
func (v Value) OverflowFloat(x float64) bool
func (v Value) OverflowInt(x int64) bool
func (v Value) OverflowUint(x uint64) bool
func (v Value) Recv() (x Value, ok bool)
func (v Value) Send(x Value)
func (v Value) Seq() func(func(Value) bool)
func (v Value) Seq2() func(func(Value, Value) bool)
func (v Value) SetBytes(x []byte)
func (v Value) SetCap(n int)
func (v Value) SetComplex(x complex128)
func (v Value) SetIterKey(iter *MapIter)
func (v Value) SetIterValue(iter *MapIter)
func (v Value) SetLen(n int)
func (v Value) SetMapIndex(key, elem Value)
func (v Value) SetPointer(x unsafe.Pointer)
func (v Value) Slice(i, j int) Value
func (v Value) Slice3(i, j, k int) Value
func (v Value) TryRecv() (x Value, ok bool)
func (v Value) TrySend(x Value) bool
func (v Value) UnsafeAddr() uintptr
