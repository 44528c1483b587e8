package math

import "linrefine/prim"

// These replace assembly and reinterpreted memory. The rest of the real package is plain Go.

func Floor(x float64) float64 { return prim.Math("Floor", x) }
func Ceil(x float64) float64  { return prim.Math("Ceil", x) }
func Trunc(x float64) float64 { return prim.Math("Trunc", x) }
func Sqrt(x float64) float64  { return prim.Math("Sqrt", x) }
func Exp(x float64) float64   { return prim.Math("Exp", x) }
func Log(x float64) float64   { return prim.Math("Log", x) }

func Max(x, y float64) float64 { return max(x, y) }
func Min(x, y float64) float64 { return min(x, y) }

func Float32bits(f float32) uint32     { return uint32(prim.Math("Float32bits", float64(f))) }
func Float32frombits(b uint32) float32 { return float32(prim.Math("Float32frombits", float64(b))) }
