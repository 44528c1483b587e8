// Package rand has the top-level functions, which may give any result, and the
// sources. The real package supplies Rand.
package rand

import "linrefine/prim"

type integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// below returns any of 0..n-1.
func below[Int integer](n Int, function string) Int {
	if n <= 0 {
		panic("invalid argument to " + function)
	}
	return Int(prim.Random(uint64(n - 1)))
}

func N[Int integer](n Int) Int { return below(n, "N") }
func IntN(n int) int           { return below(n, "IntN") }
func Int32N(n int32) int32     { return below(n, "Int32N") }
func Int64N(n int64) int64     { return below(n, "Int64N") }
func UintN(n uint) uint        { return below(n, "UintN") }
func Uint32N(n uint32) uint32  { return below(n, "Uint32N") }
func Uint64N(n uint64) uint64  { return below(n, "Uint64N") }

func Int() int         { return int(Int64()) }
func Int32() int32     { return int32(prim.Random(1<<31 - 1)) }
func Int64() int64     { return int64(prim.Random(1<<63 - 1)) }
func Uint() uint       { return uint(Uint64()) }
func Uint32() uint32   { return uint32(prim.Random(1<<32 - 1)) }
func Uint64() uint64   { return prim.Random(1<<64 - 1) }
func Float32() float32 { return float32(prim.RandomFloat(24)) }
func Float64() float64 { return prim.RandomFloat(53) }

func ExpFloat64() float64  { return prim.Exponential() }
func NormFloat64() float64 { return prim.Normal() }

func Shuffle(n int, swap func(i, j int)) { prim.Shuffle(n, swap) }
func Perm(n int) []int                   { return prim.Perm(n) }

// The real N draws from this.
func runtime_rand() uint64 { return Uint64() }

// A PCG is laid out as the real one. Every use writes it, so uses that are not ordered race.
type PCG struct{ hi, lo uint64 }

// unpredictable, in both words, marks a PCG that may give any numbers.
const unpredictable = 1<<64 - 1

func NewPCG(seed1, seed2 uint64) *PCG {
	p := new(PCG)
	p.Seed(seed1, seed2)
	return p
}

func (p *PCG) Seed(seed1, seed2 uint64) {
	if prim.Unpredictable(int64(seed1)) || prim.Unpredictable(int64(seed2)) {
		seed1, seed2 = unpredictable, unpredictable
	}
	p.hi, p.lo = seed1, seed2
}

func (p *PCG) Uint64() (n uint64) {
	hi, lo := p.hi, p.lo
	if hi == unpredictable && lo == unpredictable {
		p.lo = lo
		return Uint64()
	}
	n, p.hi, p.lo = prim.PCG(hi, lo)
	return n
}

// The real package allocates a ChaCha8. These methods use only its first word, which each writes.
type ChaCha8 struct{ used int }

func (c *ChaCha8) Seed(seed [32]byte) {
	prim.Note("A ChaCha8 is taken to give any numbers, whatever its seed.")
	c.used = 0
}

func (c *ChaCha8) Uint64() uint64 {
	c.used = 0
	return Uint64()
}

func (c *ChaCha8) Read(p []byte) (n int, err error) {
	c.used = 0
	return prim.FillRandomly(p), nil
}

func (c *ChaCha8) MarshalBinary() ([]byte, error)
func (c *ChaCha8) AppendBinary(b []byte) ([]byte, error)
func (c *ChaCha8) UnmarshalBinary(data []byte) error
