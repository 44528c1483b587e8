package bytealg

import "linrefine/prim"

// These replace the assembly that packages strings and bytes rest on. Those that
// stop at the first match or difference read no further, so they race with no more.

// The real one rounds the capacity up to a size class, as append does.
func MakeNoZero(n int) []byte { return append([]byte{}, make([]byte, n)...) }

func Compare(a, b []byte) int {
	for i := range min(len(a), len(b)) {
		if x, y := a[i], b[i]; x != y {
			return order(x, y)
		}
	}
	return order(len(a), len(b))
}

func CompareString(a, b string) int { return order(a, b) }

func order[T byte | int | string](a, b T) int {
	switch {
	case a < b:
		return -1
	case a > b:
		return 1
	}
	return 0
}

func IndexByte(b []byte, c byte) int {
	for i := range b {
		if b[i] == c {
			return i
		}
	}
	return -1
}

func IndexByteString(s string, c byte) int { return prim.Index(s, string([]byte{c})) }
func Index(a, b []byte) int                { return prim.Index(string(a), string(b)) }
func IndexString(a, b string) int          { return prim.Index(a, b) }

func Count(b []byte, c byte) int { return CountString(string(b), c) }

func CountString(s string, c byte) (n int) {
	for i := range len(s) {
		if s[i] == c {
			n++
		}
	}
	return n
}

// The real package sets this by the processor. At 0, callers use their own loops.
var MaxLen int
