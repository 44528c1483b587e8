// Package rand has the top-level functions, which may give any result, and the
// standard source. The real package supplies Rand.
package rand

import "linrefine/prim"

// below returns any of 0..n-1.
func below(n int64, function string) int64 {
	if n <= 0 {
		panic("invalid argument to " + function)
	}
	return int64(prim.Random(uint64(n - 1)))
}

func Intn(n int) int       { return int(below(int64(n), "Intn")) }
func Int31n(n int32) int32 { return int32(below(int64(n), "Int31n")) }
func Int63n(n int64) int64 { return below(n, "Int63n") }

func Int() int         { return int(Int63()) }
func Int31() int32     { return int32(prim.Random(1<<31 - 1)) }
func Int63() int64     { return int64(prim.Random(1<<63 - 1)) }
func Uint32() uint32   { return uint32(prim.Random(1<<32 - 1)) }
func Uint64() uint64   { return prim.Random(1<<64 - 1) }
func Float32() float32 { return float32(prim.RandomFloat(24)) }
func Float64() float64 { return prim.RandomFloat(53) }

func ExpFloat64() float64  { return prim.Exponential() }
func NormFloat64() float64 { return prim.Normal() }

// Since Go 1.24 the real one does nothing too.
func Seed(seed int64) {}

func Shuffle(n int, swap func(i, j int)) { prim.Shuffle(n, swap) }
func Perm(n int) []int                   { return prim.Perm(n) }

func Read(p []byte) (n int, err error) { return prim.FillRandomly(p), nil }

// A source keeps its place in the real sequence, not the 607 words behind it.
// Every use writes it, so uses that are not ordered race, as in Go.
type source struct {
	seed          int64
	drawn         int
	unpredictable bool
}

func NewSource(seed int64) interface {
	Int63() int64
	Seed(seed int64)
} {
	s := new(source)
	s.Seed(seed)
	return s
}

func (s *source) Seed(seed int64) {
	if prim.Unpredictable(seed) {
		*s = source{unpredictable: true}
	} else {
		*s = source{seed: seed}
	}
}

func (s *source) Int63() int64   { return int64(s.next(1<<63 - 1)) }
func (s *source) Uint64() uint64 { return s.next(1<<64 - 1) }

func (s *source) next(mask uint64) uint64 {
	if s.unpredictable {
		s.drawn = 0
		return prim.Random(mask)
	}
	n := s.drawn
	s.drawn = n + 1
	return prim.Seeded(s.seed, n) & mask
}
