package prim

// This file declares random numbers and hashes.

// These hold what a run has settled. Only the machine touches them.
var (
	hashing int // which hash function the run uses, once it has needed one
	seeds   int // how many seeds its constructor has drawn, and from which series
)

// Random returns any of 0..most.
func Random(most uint64) uint64 { return draw(&seeds, most) }

// RandomFloat returns any multiple of 2^-bits that is at least 0 and below 1.
func RandomFloat(bits uint) float64 { return float64(Random(1<<bits-1)) / float64(uint64(1)<<bits) }

// Seed returns a number that is not zero, where it matters only whether two are equal.
func Seed() uint64 { return seed(&seeds) }

// Hash returns the hash of a value under a seed. It panics as a map would if the value has none.
func Hash(seed uint64, v any) uint64 { return hash(&hashing, seed, v) }

func draw(seeds *int, most uint64) uint64
func seed(seeds *int) uint64
func hash(hashing *int, seed uint64, v any) uint64

// Seeded returns what call number n, from 0, of Uint64 gives on math/rand's NewSource(seed).
func Seeded(seed int64, n int) uint64

// PCG returns the next number and the next state of the generator of that name in math/rand/v2.
func PCG(hi, lo uint64) (n, nextHi, nextLo uint64)

// HighProduct returns the high half of the product of x and y.
func HighProduct(x, y uint64) uint64

// Unpredictable reports whether a generator's seed is so large that it is likely
// to come from the clock or from chance. Such a generator may give any numbers.
func Unpredictable(seed int64) bool {
	if -1<<24 < seed && seed < 1<<24 {
		return false
	}
	Note("A generator whose seed is 2^24 or more, as from the clock, is taken to give any numbers.")
	return true
}

// Exponential returns any positive number that rand.ExpFloat64 can, up to 36.
func Exponential() float64 { return -Math("Log", float64(Random(1<<52-2)+1)/(1<<52), 0) }

// Normal returns any number that rand.NormFloat64 can, from -8 to 8.
func Normal() float64 { return 16*RandomFloat(53) - 8 }

// Shuffle is rand.Shuffle.
func Shuffle(n int, swap func(i, j int)) {
	if n < 0 {
		panic("invalid argument to Shuffle")
	}
	for last := n - 1; last > 0; last-- {
		swap(last, int(Random(uint64(last))))
	}
}

// Perm is rand.Perm.
func Perm(n int) []int {
	p := make([]int, n)
	for i := range p {
		p[i] = i
	}
	Shuffle(n, func(i, j int) { p[i], p[j] = p[j], p[i] })
	return p
}

// FillRandomly gives p one of a few contents, and returns its length.
func FillRandomly(p []byte) int {
	Note("Random bytes were sampled: each read of them gives one of a few contents.")
	bits := Seed()
	for i := range p {
		bits = bits*0x9e3779b97f4a7c15 + 1
		p[i] = byte(bits >> 56)
	}
	return len(p)
}
