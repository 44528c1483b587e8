package language

//linrefine:impl values=9
type Integers struct{ small int8 }

type integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// edge returns the i-th of nine awkward values of a type with so many bits.
func edge[T integer](i, bits int) T {
	top := T(1) << (bits - 1)
	return [...]T{0, 1, 7, ^T(0), ^T(6), top, top - 1, top + 1, top>>1 | 5}[i-1]
}

// operate folds the results of every operator into a number for each group.
func operate[T integer](i, j, bits int) (arithmetic, logic, quotient, order uint64) {
	a, b := edge[T](i, bits), edge[T](j, bits)
	for _, v := range [...]T{a + b, a - b, a * b, -a, min(a, b), max(a, b, 3)} {
		arithmetic = arithmetic*1000003 + uint64(v)
	}
	for _, v := range [...]T{a & b, a | b, a ^ b, a &^ b, ^a} {
		logic = logic*1000003 + uint64(v)
	}
	if b != 0 {
		quotient = uint64(a/b)*1000003 + uint64(a%b)
	}
	for _, holds := range [...]bool{a < b, a <= b, a == b, a != b, a >= b, a > b, a+b < a, a < 0} {
		if order <<= 1; holds {
			order++
		}
	}
	return
}

func (*Integers) Int(i, j int) (a, b, c, d uint64)     { return operate[int](i, j, 64) }
func (*Integers) Int8(i, j int) (a, b, c, d uint64)    { return operate[int8](i, j, 8) }
func (*Integers) Int16(i, j int) (a, b, c, d uint64)   { return operate[int16](i, j, 16) }
func (*Integers) Int32(i, j int) (a, b, c, d uint64)   { return operate[int32](i, j, 32) }
func (*Integers) Int64(i, j int) (a, b, c, d uint64)   { return operate[int64](i, j, 64) }
func (*Integers) Uint(i, j int) (a, b, c, d uint64)    { return operate[uint](i, j, 64) }
func (*Integers) Uint8(i, j int) (a, b, c, d uint64)   { return operate[uint8](i, j, 8) }
func (*Integers) Uint16(i, j int) (a, b, c, d uint64)  { return operate[uint16](i, j, 16) }
func (*Integers) Uint32(i, j int) (a, b, c, d uint64)  { return operate[uint32](i, j, 32) }
func (*Integers) Uint64(i, j int) (a, b, c, d uint64)  { return operate[uint64](i, j, 64) }
func (*Integers) Uintptr(i, j int) (a, b, c, d uint64) { return operate[uintptr](i, j, 64) }

func shift[T integer](i, j, bits int) (T, T) {
	count := [...]uint64{0, 1, 7, 8, 31, 32, 63, 64, 1 << 63}[j-1]
	return edge[T](i, bits) << count, edge[T](i, bits) >> count
}

func (*Integers) ShiftInt8(i, j int) (int8, int8)       { return shift[int8](i, j, 8) }
func (*Integers) ShiftInt32(i, j int) (int32, int32)    { return shift[int32](i, j, 32) }
func (*Integers) ShiftInt64(i, j int) (int64, int64)    { return shift[int64](i, j, 64) }
func (*Integers) ShiftUint16(i, j int) (uint16, uint16) { return shift[uint16](i, j, 16) }
func (*Integers) ShiftUint64(i, j int) (uint64, uint64) { return shift[uint64](i, j, 64) }

func (*Integers) NegativeShift(i int) int   { return 1 << int8(i-3) }
func (*Integers) DivideByZero(i int) int    { return 100 / (i - 2) }
func (*Integers) RemainderOfZero(i int) int { return int(uint8(100) % uint8(i*128)) }

func (*Integers) Narrow(i int) (int8, uint8, int16, uint16, int32, uint32, uint64) {
	v := edge[int64](i, 64) ^ 0x80008080
	return int8(v), uint8(v), int16(v), uint16(v), int32(v), uint32(v), uint64(v)
}

func (*Integers) Widen(i int) (int64, uint64, int64, uint32, int16) {
	s, u := edge[int8](i, 8), edge[uint32](i, 32)
	return int64(s), uint64(s), int64(u), uint32(s), int16(u)
}

func (*Integers) Constants(i int) (uint64, int64, int, rune, byte) {
	const huge = 1 << 100
	const (
		first = 1 << (iota * 3)
		second
		third
	)
	return 1<<64 - 1 - uint64(i), -1 << 63, huge>>98 + first + second + third, 'é' + rune(i), 'z' + byte(i*30)
}

// Accumulate wraps around in a field, which is stored between calls.
func (n *Integers) Accumulate(i int) int8 {
	n.small += int8(i * 20)
	n.small <<= 1
	n.small--
	return n.small
}
