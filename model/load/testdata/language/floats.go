package language

import "math"

//linrefine:impl values=7
type Floats struct{ total float32 }

func awkward(i int) float64 {
	zero := 0.0
	return [...]float64{0, -zero, 0.1, -2.5, 1e300, 1 / zero, zero / zero}[i-1]
}

// bitsOf hides which NaN a processor makes.
func bitsOf(f float64) uint64 {
	if f != f {
		return 1
	}
	return math.Float64bits(f)
}

func (*Floats) Double(i, j int) (sum, difference, product, quotient, least, most uint64) {
	a, b := awkward(i), awkward(j)
	return bitsOf(a + b), bitsOf(a - b), bitsOf(a * b), bitsOf(a / b), bitsOf(min(a, b)), bitsOf(max(a, b))
}

func (*Floats) Single(i, j int) (sum, product, quotient uint64) {
	a, b := float32(awkward(i)), float32(j)/3
	return bitsOf(float64(a + b)), bitsOf(float64(a * b)), bitsOf(float64(a / b))
}

func (*Floats) Compare(i, j int) (less, atMost, equal, unequal, notLess, boxed, inStruct bool) {
	a, b := awkward(i), awkward(j)
	return a < b, a <= b, a == b, a != b, !(a < b), any(a) == any(b), struct{ f float64 }{a} == struct{ f float64 }{b}
}

func (*Floats) Convert(i int) (int, uint8, uint64, uint64, uint64) {
	return int(float64(i) * -1.7), uint8(float32(i) * 30.9), bitsOf(float64(^uint64(i))),
		bitsOf(float64(float32(1<<24 + i))), uint64(float64(i) * 2e18)
}

func (*Floats) Keys(i, j int) int {
	return len(map[float64]bool{awkward(i): true, awkward(j): true})
}

func (f *Floats) Accumulate(i int) uint32 {
	f.total += float32(i) / 10
	return math.Float32bits(f.total)
}

func (*Floats) Math(i int) (floor, ceiling, abs, root, log uint64, nan bool) {
	v := awkward(i)
	return bitsOf(math.Floor(v)), bitsOf(math.Ceil(v)), bitsOf(math.Abs(v)), bitsOf(math.Sqrt(v)),
		bitsOf(math.Log2(float64(int(1) << i))), math.IsNaN(v)
}
