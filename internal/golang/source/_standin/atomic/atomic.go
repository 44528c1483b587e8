package atomic

import "unsafe"

// The compiler replaces each call of a function without a body by one
// instruction. A typed value is one word, so its address is its word's.

func LoadInt32(addr *int32) int32
func StoreInt32(addr *int32, val int32)
func SwapInt32(addr *int32, new int32) int32
func CompareAndSwapInt32(addr *int32, old, new int32) bool
func AddInt32(addr *int32, operand int32) int32
func AndInt32(addr *int32, operand int32) int32
func OrInt32(addr *int32, operand int32) int32

func LoadInt64(addr *int64) int64
func StoreInt64(addr *int64, val int64)
func SwapInt64(addr *int64, new int64) int64
func CompareAndSwapInt64(addr *int64, old, new int64) bool
func AddInt64(addr *int64, operand int64) int64
func AndInt64(addr *int64, operand int64) int64
func OrInt64(addr *int64, operand int64) int64

func LoadUint32(addr *uint32) uint32
func StoreUint32(addr *uint32, val uint32)
func SwapUint32(addr *uint32, new uint32) uint32
func CompareAndSwapUint32(addr *uint32, old, new uint32) bool
func AddUint32(addr *uint32, operand uint32) uint32
func AndUint32(addr *uint32, operand uint32) uint32
func OrUint32(addr *uint32, operand uint32) uint32

func LoadUint64(addr *uint64) uint64
func StoreUint64(addr *uint64, val uint64)
func SwapUint64(addr *uint64, new uint64) uint64
func CompareAndSwapUint64(addr *uint64, old, new uint64) bool
func AddUint64(addr *uint64, operand uint64) uint64
func AndUint64(addr *uint64, operand uint64) uint64
func OrUint64(addr *uint64, operand uint64) uint64

func LoadUintptr(addr *uintptr) uintptr
func StoreUintptr(addr *uintptr, val uintptr)
func SwapUintptr(addr *uintptr, new uintptr) uintptr
func CompareAndSwapUintptr(addr *uintptr, old, new uintptr) bool
func AddUintptr(addr *uintptr, operand uintptr) uintptr
func AndUintptr(addr *uintptr, operand uintptr) uintptr
func OrUintptr(addr *uintptr, operand uintptr) uintptr

func LoadPointer(addr *unsafe.Pointer) unsafe.Pointer
func StorePointer(addr *unsafe.Pointer, val unsafe.Pointer)
func SwapPointer(addr *unsafe.Pointer, new unsafe.Pointer) unsafe.Pointer
func CompareAndSwapPointer(addr *unsafe.Pointer, old, new unsafe.Pointer) bool

type Int32 struct{ v int32 }

func (x *Int32) Load() int32
func (x *Int32) Store(val int32)
func (x *Int32) Swap(new int32) int32
func (x *Int32) CompareAndSwap(old, new int32) bool
func (x *Int32) Add(operand int32) int32
func (x *Int32) And(operand int32) int32
func (x *Int32) Or(operand int32) int32

type Int64 struct{ v int64 }

func (x *Int64) Load() int64
func (x *Int64) Store(val int64)
func (x *Int64) Swap(new int64) int64
func (x *Int64) CompareAndSwap(old, new int64) bool
func (x *Int64) Add(operand int64) int64
func (x *Int64) And(operand int64) int64
func (x *Int64) Or(operand int64) int64

type Uint32 struct{ v uint32 }

func (x *Uint32) Load() uint32
func (x *Uint32) Store(val uint32)
func (x *Uint32) Swap(new uint32) uint32
func (x *Uint32) CompareAndSwap(old, new uint32) bool
func (x *Uint32) Add(operand uint32) uint32
func (x *Uint32) And(operand uint32) uint32
func (x *Uint32) Or(operand uint32) uint32

type Uint64 struct{ v uint64 }

func (x *Uint64) Load() uint64
func (x *Uint64) Store(val uint64)
func (x *Uint64) Swap(new uint64) uint64
func (x *Uint64) CompareAndSwap(old, new uint64) bool
func (x *Uint64) Add(operand uint64) uint64
func (x *Uint64) And(operand uint64) uint64
func (x *Uint64) Or(operand uint64) uint64

type Uintptr struct{ v uintptr }

func (x *Uintptr) Load() uintptr
func (x *Uintptr) Store(val uintptr)
func (x *Uintptr) Swap(new uintptr) uintptr
func (x *Uintptr) CompareAndSwap(old, new uintptr) bool
func (x *Uintptr) Add(operand uintptr) uintptr
func (x *Uintptr) And(operand uintptr) uintptr
func (x *Uintptr) Or(operand uintptr) uintptr

type Bool struct {
	_ [0]uint32
	v bool
	_ [3]byte
}

func (x *Bool) Load() bool
func (x *Bool) Store(val bool)
func (x *Bool) Swap(new bool) bool
func (x *Bool) CompareAndSwap(old, new bool) bool

// Generic methods must have bodies; these calls are replaced like any other.
type Pointer[T any] struct{ v *T }

func (x *Pointer[T]) Load() *T                        { return x.Load() }
func (x *Pointer[T]) Store(val *T)                    { x.Store(val) }
func (x *Pointer[T]) Swap(new *T) *T                  { return x.Swap(new) }
func (x *Pointer[T]) CompareAndSwap(old, new *T) bool { return x.CompareAndSwap(old, new) }
