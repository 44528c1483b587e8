package math

import "linrefine/prim"

// These replace assembly and reinterpreted memory, and let the machine see what
// becomes of a random number. The rest of the real package is plain Go.

func Floor(x float64) float64 { return prim.Math("Floor", x, 0) }
func Ceil(x float64) float64  { return prim.Math("Ceil", x, 0) }
func Trunc(x float64) float64 { return prim.Math("Trunc", x, 0) }
func Round(x float64) float64 { return prim.Math("Round", x, 0) }
func Sqrt(x float64) float64  { return prim.Math("Sqrt", x, 0) }
func Exp(x float64) float64   { return prim.Math("Exp", x, 0) }
func Exp2(x float64) float64  { return prim.Math("Exp2", x, 0) }
func Log(x float64) float64   { return prim.Math("Log", x, 0) }
func Log2(x float64) float64  { return prim.Math("Log2", x, 0) }

func Max(x, y float64) float64   { return prim.Math("Max", x, y) }
func Min(x, y float64) float64   { return prim.Math("Min", x, y) }
func Hypot(x, y float64) float64 { return prim.Math("Hypot", x, y) }

func Float32bits(f float32) uint32     { return uint32(prim.Math("Float32bits", float64(f), 0)) }
func Float32frombits(b uint32) float32 { return float32(prim.Math("Float32frombits", float64(b), 0)) }
