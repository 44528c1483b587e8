package rand

import "linrefine/prim"

// Randomness is a choice, whatever the seed.

func Intn(n int) int       { return prim.Choose(n) }
func Int31n(n int32) int32 { return int32(prim.Choose(int(n))) }
func Int63n(n int64) int64 { return int64(prim.Choose(int(n))) }
func Seed(seed int64)      {}

// These have too many results to try. The compiler accepts a call whose result
// is at once cut down by %, & or a comparison with a constant.
func Int() int
func Int31() int32
func Int63() int64
func Uint32() uint32
func Uint64() uint64
func Float32() float32
func Float64() float64

func Shuffle(n int, swap func(i, j int)) {
	for ; n > 1; n-- {
		swap(n-1, prim.Choose(n))
	}
}

func Perm(n int) []int {
	p := make([]int, n)
	for i := range p {
		p[i] = i
	}
	Shuffle(n, func(i, j int) { p[i], p[j] = p[j], p[i] })
	return p
}

type Source interface {
	Int63() int64
	Seed(seed int64)
}

type Rand struct{}

func NewSource(seed int64) Source { return nil }
func New(src Source) *Rand        { return new(Rand) }

func (r *Rand) Intn(n int) int                     { return Intn(n) }
func (r *Rand) Int31n(n int32) int32               { return Int31n(n) }
func (r *Rand) Int63n(n int64) int64               { return Int63n(n) }
func (r *Rand) Perm(n int) []int                   { return Perm(n) }
func (r *Rand) Shuffle(n int, swap func(i, j int)) { Shuffle(n, swap) }
