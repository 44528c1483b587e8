package library

import (
	"fmt"
	"hash/maphash"
	"math"
	"math/rand"
	randv2 "math/rand/v2"
)

//linrefine:impl
type Chance struct{}

func (*Chance) Seeded() string {
	r := rand.New(rand.NewSource(42))
	bytes := make([]byte, 9)
	r.Read(bytes)
	text := fmt.Sprint(r.Intn(10), r.Int63(), r.Uint64(), r.Float64(), r.Perm(5), bytes, r.NormFloat64(),
		r.ExpFloat64(),
		rand.NewZipf(r, 2, 1, 100).Uint64())
	r.Seed(-1)
	return text + fmt.Sprint(r.Uint32())
}

func (*Chance) SeededPCG() string {
	r := randv2.New(randv2.NewPCG(1, 2))
	return fmt.Sprint(r.IntN(10), r.Uint64(), r.Float32(), r.Perm(5))
}

type counting struct{ n int64 }

func (c *counting) Int63() int64 { c.n += 1 << 32; return c.n }
func (c *counting) Seed(int64)   {}

func (*Chance) OwnSource() string {
	r := rand.New(new(counting))
	return fmt.Sprint(r.Intn(4), r.Intn(3), r.Uint64())
}

// cause returns the value of f's panic.
func cause(f func()) (value any) {
	defer func() { value = recover() }()
	f()
	return nil
}

func (*Chance) Panics() string {
	return fmt.Sprintln(cause(func() { rand.Intn(0) }), cause(func() { rand.Int31n(-1) }),
		cause(func() { rand.Int63n(0) }),
		cause(func() { rand.Shuffle(-1, nil) }), cause(func() { rand.Perm(-1) }) != nil,
		cause(func() { randv2.IntN(0) }),
		cause(func() { randv2.N(int8(-1)) }), cause(func() { randv2.Uint64N(0) }),
		cause(func() { maphash.String(maphash.Seed{}, "") }),
		cause(func() { new(maphash.Hash).SetSeed(maphash.Seed{}) }),
		cause(func() { maphash.Comparable[any](maphash.MakeSeed(), []int{}) }) != nil)
}

// HashLaws gives what package maphash promises, which must hold under every hash function.
func (*Chance) HashLaws() string {
	var h maphash.Hash
	h.WriteString("ab")
	h.WriteByte('c')
	seed, sum := h.Seed(), h.Sum64()
	clone, _ := h.Clone()
	h.Reset()
	h.Write([]byte("abc"))
	type key struct {
		s string
		v any
	}
	return fmt.Sprint(sum == maphash.String(seed, "abc"), sum == maphash.Bytes(seed, []byte("abc")), sum == h.Sum64(),
		string(clone.Sum(nil)) == string(h.Sum(nil)), h.Sum(nil)[0] == byte(sum), h.Size(), h.BlockSize(),
		maphash.Comparable(seed, 0.0) == maphash.Comparable(seed, math.Copysign(0, -1)),
		maphash.Comparable(seed, key{"ab", [2]int{1, 2}}) == maphash.Comparable(seed, key{"abc"[:2], [2]int{1, 2}}))
}
