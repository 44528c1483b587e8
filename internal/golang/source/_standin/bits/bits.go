package bits

import "linrefine/prim"

// As one operation, the machine can see what it does to a random number.
func Mul64(x, y uint64) (hi, lo uint64) { return prim.HighProduct(x, y), x * y }
