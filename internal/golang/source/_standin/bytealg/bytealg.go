package bytealg

// These replace the assembly that packages strings and bytes rest on.

func MakeNoZero(n int) []byte { return make([]byte, n) }

func Compare(a, b []byte) int { return CompareString(string(a), string(b)) }

func CompareString(a, b string) int {
	switch {
	case a < b:
		return -1
	case a > b:
		return 1
	}
	return 0
}

func IndexByte(b []byte, c byte) int       { return IndexByteString(string(b), c) }
func IndexByteString(s string, c byte) int { return IndexString(s, string([]byte{c})) }
func Index(a, b []byte) int                { return IndexString(string(a), string(b)) }

func IndexString(a, b string) int {
	for i := 0; i+len(b) <= len(a); i++ {
		if a[i:i+len(b)] == b {
			return i
		}
	}
	return -1
}

func Count(b []byte, c byte) int { return CountString(string(b), c) }

func CountString(s string, c byte) (n int) {
	for i := range len(s) {
		if s[i] == c {
			n++
		}
	}
	return n
}
