package runtime

// This file has the functions that packages reach through go:linkname.

import (
	"linrefine/prim"
	"unsafe"
)

func rand() uint64       { return prim.Random(1<<64 - 1) }
func fastrand64() uint64 { return rand() }
func cheaprand64() int64 { return int64(prim.Random(1<<63 - 1)) }
func fastrand() uint32   { return uint32(prim.Random(1<<32 - 1)) }
func cheaprand() uint32  { return fastrand() }

func randn(n uint32) uint32      { return uint32(prim.Random(uint64(max(n, 1) - 1))) }
func fastrandn(n uint32) uint32  { return randn(n) }
func cheaprandn(n uint32) uint32 { return randn(n) }

func hashOf(v any, seed uintptr) uintptr { return uintptr(prim.Hash(uint64(seed), v)) }

func memhash(p unsafe.Pointer, seed, size uintptr) uintptr {
	return hashOf(prim.LoadBytes(size, p), seed)
}

func memhash32(p unsafe.Pointer, seed uintptr) uintptr    { return memhash(p, seed, 4) }
func memhash64(p unsafe.Pointer, seed uintptr) uintptr    { return memhash(p, seed, 8) }
func strhash(p unsafe.Pointer, seed uintptr) uintptr      { return hashOf(*(*string)(p), seed) }
func nilinterhash(p unsafe.Pointer, seed uintptr) uintptr { return hashOf(*(*any)(p), seed) }
func efaceHash(v any, seed uintptr) uintptr               { return hashOf(v, seed) }
func stringHash(s string, seed uintptr) uintptr           { return hashOf(s, seed) }

func typehash(t, p unsafe.Pointer, seed uintptr) uintptr {
	return hashOf(prim.Load(prim.At(prim.TypeAtPointer(t), p)), seed)
}

// Some packages declare the type as a number.
//
//go:linkname typehashOfNumber runtime.typehash
func typehashOfNumber(t uintptr, p unsafe.Pointer, seed uintptr) uintptr {
	return hashOf(prim.Load(prim.At(prim.TypeAtNumber(t), p)), seed)
}

func cmpstring(a, b string) int {
	switch {
	case a < b:
		return -1
	case a > b:
		return 1
	}
	return 0
}

func procyield(cycles uint32) {}
func osyield()                {}

// pins holds, for each processor, how many times the thread on it has pinned itself.
var pins [16]int

// A thread may find itself on any processor that no other is pinned to.
func procPin() int {
	prim.Begin()
	p := prim.Pinned() - 1
	if p < 0 {
		p = prim.Choose(NumCPU())
		if pins[p] > 0 {
			prim.Block()
		}
		prim.Pin(p + 1)
	}
	pins[p]++
	prim.End()
	return p
}

func procUnpin() {
	prim.Begin()
	p := prim.Pinned() - 1
	if p < 0 {
		prim.Refuse("a call of procUnpin by a thread that is not pinned")
	}
	pins[p]--
	if pins[p] == 0 {
		prim.Pin(0)
	}
	prim.End()
}

//go:linkname syncPin sync.runtime_procPin
func syncPin() int { return procPin() }

//go:linkname syncUnpin sync.runtime_procUnpin
func syncUnpin() { procUnpin() }
