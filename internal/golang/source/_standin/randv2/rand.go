package rand

import "linrefine/prim"

// See the stand-in for math/rand.

func IntN(n int) int          { return prim.Choose(n) }
func Int32N(n int32) int32    { return int32(prim.Choose(int(n))) }
func Int64N(n int64) int64    { return int64(prim.Choose(int(n))) }
func UintN(n uint) uint       { return uint(prim.Choose(int(n))) }
func Uint32N(n uint32) uint32 { return uint32(prim.Choose(int(n))) }
func Uint64N(n uint64) uint64 { return uint64(prim.Choose(int(n))) }

func N[Int ~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr](n Int) Int {
	return Int(prim.Choose(int(n)))
}

func Int() int
func Int32() int32
func Int64() int64
func Uint() uint
func Uint32() uint32
func Uint64() uint64
func Float32() float32
func Float64() float64
