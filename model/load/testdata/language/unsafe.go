package language

import (
	"reflect"
	"sync/atomic"
	"unsafe"
)

//linrefine:impl
type Unsafe struct {
	_     [24]byte
	small int8
	cells [3]cell
	id    uintptr
}

type cell struct {
	_ [3]byte
	a byte
	b int32
	s string
}

func (u *Unsafe) Add(i int) (byte, int32) {
	c := (*cell)(unsafe.Add(unsafe.Pointer(u), unsafe.Offsetof(u.cells)+uintptr(i)*unsafe.Sizeof(cell{})))
	c.a = byte(i)
	*(*int32)(unsafe.Add(unsafe.Pointer(c), unsafe.Offsetof(c.b))) = -7
	return u.cells[i].a, u.cells[i].b
}

func (u *Unsafe) Container(i int) bool {
	b := &u.cells[i].b
	return (*cell)(unsafe.Pointer(uintptr(unsafe.Pointer(b))-unsafe.Offsetof(u.cells[0].b))) == &u.cells[i]
}

func (u *Unsafe) Identity(i int) (bool, bool, bool) {
	was := u.id
	u.id = uintptr(unsafe.Pointer(&u.cells[i]))
	return was == u.id, was < u.id, uintptr(unsafe.Pointer(u)) != uintptr(unsafe.Pointer(&u.small))
}

func (u *Unsafe) Distance(i int) (uintptr, uintptr) {
	u.id = uintptr(unsafe.Pointer(&u.cells[1]))
	return uintptr(unsafe.Pointer(&u.cells[i].s)) - uintptr(unsafe.Pointer(&u.small)),
		uintptr(unsafe.Pointer(&u.cells[i-1])) - u.id
}

func (*Unsafe) Bits(i int) (uint32, int32, uint32, float64, uint16) {
	signed, unsigned, single := int32(-i), uint32(1<<31+i), float32(i)/3
	bits := uint64(i) << 61
	return *(*uint32)(unsafe.Pointer(&signed)), *(*int32)(unsafe.Pointer(&unsigned)),
		*(*uint32)(unsafe.Pointer(&single)), *(*float64)(unsafe.Pointer(&bits)), (*[2]uint16)(unsafe.Pointer(&signed))[1]
}

func (*Unsafe) ReadThenWrite(i int) (first, second byte) {
	n := uint32(i)
	first = *(*byte)(unsafe.Pointer(&n))
	n += 5
	return first, *(*byte)(unsafe.Pointer(&n))
}

func (*Unsafe) AtomicFloat(i int) float64 {
	var f float64
	atomic.StoreUint64((*uint64)(unsafe.Pointer(&f)), uint64(i)<<61)
	return f
}

func (*Unsafe) Bytes(i int) (string, uint64) {
	key := struct{ a, b int32 }{int32(i), -2}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&key)), unsafe.Sizeof(key))
	return string(bytes), *(*uint64)(unsafe.Pointer(&bytes[0]))
}

func (*Unsafe) Strings(s string) (string, string, string, byte) {
	b := []byte(s + "xyz")
	header := (*reflect.StringHeader)(unsafe.Pointer(&s))
	return unsafe.String(&b[1], 2), *(*string)(unsafe.Pointer(&b)), string(unsafe.Slice(unsafe.StringData(s), len(s))),
		*(*byte)(unsafe.Pointer(header.Data + uintptr(header.Len-1)))
}

func (*Unsafe) StringAsSlice(s string) (string, int) {
	b := *(*[]byte)(unsafe.Pointer(&struct {
		string
		int
	}{s, len(s)}))
	return string(b), cap(b)
}

func (*Unsafe) Slices(i int) (int, int, int) {
	all := []int{1, 2, 3, 4}
	part := all[i:3]
	unsafe.Slice(unsafe.SliceData(part), 2)[1] = 9
	(*(*[]uint64)(unsafe.Pointer(&part)))[0] = 8
	return all[i], all[i+1], (*reflect.SliceHeader)(unsafe.Pointer(&part)).Cap
}

func (*Unsafe) BadLength(i int) int { return len(unsafe.Slice((*int)(nil), 1-i)) }

type twoWords struct{ typ, data unsafe.Pointer }

func wordsOf(v any) twoWords { return *(*twoWords)(unsafe.Pointer(&v)) }

func (*Unsafe) Interfaces(i int) (bool, bool, bool, bool, int, string) {
	return wordsOf(i).typ == wordsOf(7).typ, wordsOf(i).typ == wordsOf("").typ, wordsOf((*int)(nil)).data == nil,
		wordsOf(&i).data == unsafe.Pointer(&i), *(*int)(wordsOf(i).data), (*cell)(wordsOf(cell{s: "boxed"}).data).s
}

func (*Unsafe) Functions(i int) int {
	f := func(x uint64, p *int64) uint64 { return x * uint64(*p) }
	return (*(*func(int, *int) int)(unsafe.Pointer(&f)))(-3, &i)
}

func (*Unsafe) NarrowFunctions(i int) uint64 {
	base := uint64(i)
	f := func(x uint32) uint64 { return base + uint64(x) }
	return (*(*func(int32) uint64)(unsafe.Pointer(&f)))(-3)
}

func (*Unsafe) Writes(i int) (byte, byte, uint64, float32, int32) {
	buffer, whole, single, signed := make([]byte, 16), ^uint64(0), float32(0), int32(0)
	*(*uint32)(unsafe.Pointer(&buffer[4])) = 0x01020300 + uint32(i)
	(*[4]uint16)(unsafe.Pointer(&whole))[i] = 0x1234
	*(*uint32)(unsafe.Pointer(&single)) = 0x40400000
	*(*uint32)(unsafe.Pointer(&signed)) = 1 << 31
	return buffer[4], buffer[7], whole, single, signed
}

func (*Unsafe) HeaderWrites(s string) (text string, length int, view string) {
	s += "yz"
	var bytes []byte
	from, to := (*reflect.StringHeader)(unsafe.Pointer(&s)), (*reflect.SliceHeader)(unsafe.Pointer(&bytes))
	to.Len = from.Len
	to.Data = from.Data
	to.Cap = len(s)
	view = string(bytes)
	to.Len--
	header := (*reflect.StringHeader)(unsafe.Pointer(&text))
	header.Data = uintptr(unsafe.Pointer(&bytes[1]))
	header.Len = 2
	return text, len(bytes), view
}

func sizeAt[T any](p *struct{ items [2]T }) uintptr {
	return unsafe.Sizeof(p.items[1]) + unsafe.Alignof(*p)
}

func (*Unsafe) OperandOfSizeof() uintptr { return sizeAt[int16](nil) }
