package language

//linrefine:impl
type Complex struct{}

func (*Complex) Arithmetic(a, b int) (float64, float64, bool) {
	x, y := complex(float64(a), 0.5), complex(-3, float64(b))
	z := -(x*y + x/y - 2i)
	return real(z), imag(z), z != x
}

func (*Complex) Single(a int) (float64, float64) {
	z := complex64(complex(float64(a)/3, 0.1))
	z = z*z + (0.1 + 0.7i)
	return real(complex128(z)), float64(imag(z))
}

func (*Complex) AsKey(a int) int {
	return map[any]int{1i: 5, complex64(1i): 6}[complex(0, float64(a))]
}
