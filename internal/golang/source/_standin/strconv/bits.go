package strconv

import "linrefine/prim"

// The real ones reinterpret memory.

func float64bits(f float64) uint64
func float64frombits(b uint64) float64

func float32bits(f float32) uint32     { return uint32(prim.Math("Float32bits", float64(f), 0)) }
func float32frombits(b uint32) float32 { return float32(prim.Math("Float32frombits", float64(b), 0)) }
