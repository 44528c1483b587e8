package language

import (
	"sync/atomic"
	"unsafe"
)

//linrefine:impl values=4
type Atomics struct {
	i32     atomic.Int32
	u32     atomic.Uint32
	i64     atomic.Int64
	u64     atomic.Uint64
	address atomic.Uintptr
	flag    atomic.Bool
	pointer atomic.Pointer[[2]int]
	value   atomic.Value
	plain   [2]uint32
	wide    int64
	raw     unsafe.Pointer
}

func (a *Atomics) Add(i int) (int32, uint32, int64, uint64, uintptr) {
	return a.i32.Add(int32(i) << 29), a.u32.Add(-uint32(i)), a.i64.Add(int64(i) << 61), a.u64.Add(^uint64(i)),
		a.address.Add(uintptr(i))
}

func (a *Atomics) Bits(i int) (int32, int32, uint64, uint64, int32) {
	return a.i32.Or(-1 << (i * 7)), a.i32.And(^int32(i << 8)), a.u64.And(0xff << i), a.u64.Or(1 << 63), a.i32.Load()
}

func (a *Atomics) Swap(i, j int) (bool, int32, bool, bool, bool) {
	a.i32.Store(int32(-i))
	return a.i32.CompareAndSwap(int32(-j), -9), a.i32.Swap(5), a.flag.Swap(i > j),
		a.flag.CompareAndSwap(true, j > 1), a.flag.Load()
}

func (a *Atomics) Functions(i int) (uint32, bool, uint32, uint32, int64, int64) {
	p := &a.plain[i%2]
	atomic.StoreInt64(&a.wide, a.wide-int64(i))
	return atomic.AddUint32(p, ^uint32(0)), atomic.CompareAndSwapUint32(p, 1<<32-1, 3), atomic.OrUint32(p, 8),
		atomic.SwapUint32(p, 1),
		atomic.LoadInt64(&a.wide), atomic.AndInt64(&a.wide, -2)
}

func (a *Atomics) Pointer(i int) (previous int, byValue, byIdentity bool) {
	p := &[2]int{0, i}
	if old := a.pointer.Swap(p); old != nil {
		previous = old[1]
	}
	return previous, a.pointer.CompareAndSwap(&[2]int{0, i}, nil), a.pointer.CompareAndSwap(p, p)
}

func (a *Atomics) UnsafePointer(i int) (previous int, swapped bool) {
	old := atomic.LoadPointer(&a.raw)
	if old != nil {
		previous = *(*int)(old)
	}
	return previous, atomic.CompareAndSwapPointer(&a.raw, old, unsafe.Pointer(&i))
}

// PointerField is the idiom for atomic access to a field of a pointer type.
func (*Atomics) PointerField(i int) int {
	var holder struct{ p *int }
	atomic.StorePointer((*unsafe.Pointer)(unsafe.Pointer(&holder.p)), unsafe.Pointer(&i))
	return *holder.p + *(*int)(atomic.LoadPointer((*unsafe.Pointer)(unsafe.Pointer(&holder.p))))
}

func (a *Atomics) Value(i, j int) (any, bool, any) {
	return a.value.Swap(i), a.value.CompareAndSwap(j, 9), a.value.Load()
}

func (*Atomics) ValueMisuse(i, j int) bool {
	var v atomic.Value
	choices := []any{nil, 1, "s", []int{1}}
	if i > 1 {
		v.Store(choices[i-1])
	}
	return v.CompareAndSwap(choices[i-1], choices[j-1])
}

func (*Atomics) NilAddress() int32 { return (*atomic.Int32)(nil).Load() }

func (a *Atomics) Sizes() (uintptr, uintptr, uintptr, uintptr) {
	return unsafe.Sizeof(a.flag), unsafe.Sizeof(a.u64), unsafe.Sizeof(a.pointer), unsafe.Sizeof(a.value)
}

func (a *Atomics) MethodValue(i int) int64 {
	add, loader := a.i64.Add, interface{ Load() int64 }(&a.i64)
	defer a.i64.Store(0)
	add(int64(i))
	return loader.Load()
}
