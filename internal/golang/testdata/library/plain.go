package library

import (
	"bufio"
	"bytes"
	"encoding/base32"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"math"
	"math/bits"
	"path"
	"strconv"
	"strings"
	"unique"
	"weak"
)

//linrefine:impl
type Plain struct{}

func (*Plain) Strconv() (text string) {
	for _, s := range []string{"0", "-12", "0x1f", "1e3", "0.1", "3.4e39", "1e-320", "NaN", "true",
		"99999999999999999999", "x"} {
		f, floatErr := strconv.ParseFloat(s, 64)
		single, singleErr := strconv.ParseFloat(s, 32)
		n, intErr := strconv.ParseInt(s, 0, 16)
		text += fmt.Sprintln(f, floatErr, single, singleErr, n, intErr, strconv.FormatFloat(f, 'g', -1, 64),
			strconv.FormatFloat(single, 'e', -1, 32), strconv.FormatFloat(f, 'f', 3, 64), strconv.Quote(s+"\té"))
	}
	return text
}

func (*Plain) Math() (text string) {
	for _, x := range []float64{0, -0.5, 2.5, 1e10, math.Inf(1), math.NaN()} {
		whole, fraction := math.Modf(x)
		text += fmt.Sprintln(math.Max(x, math.NaN()), math.Min(-x, math.NaN()), math.Max(x, -x), math.Floor(x),
			math.Ceil(x),
			math.Round(x), math.RoundToEven(x), math.Sqrt(x), math.Hypot(x, 1), math.Abs(x), math.Mod(x, 2), whole,
			fraction,
			math.Float32bits(float32(x))>>22, math.IsInf(x, 0))
		text += fmt.Sprintf("%.9g\n", []float64{math.Exp(x), math.Exp2(x), math.Log(x), math.Log2(x), math.Log10(x),
			math.Pow(x, 1.5), math.Sin(x), math.Atan2(x, 1), math.Cbrt(x), math.FMA(x, x, 1), math.Log1p(x)})
	}
	return text + fmt.Sprint(bits.Mul64(1<<63+5, 77))
}

func (*Plain) Searching() string {
	long := strings.Repeat("ab", 50) + "needle" + strings.Repeat("c", 70)
	b := []byte(long)
	var builder strings.Builder
	builder.Grow(5)
	return fmt.Sprint(strings.Index(long, "needle"), strings.LastIndex(long, "ba"), strings.Count(long, "c"),
		bytes.Index(b, b[99:104]),
		bytes.Index(b, b[60:170]), bytes.IndexByte(b, 'z'), bytes.Count(b, b[:1]), bytes.Compare(b[:3], b[:2]),
		bytes.Compare(b[:3], b[1:]),
		bytes.Equal(b[:2], b[2:4]), strings.Compare("a", "b"), builder.Cap(), strings.Fields(" a b "),
		strings.ToUpper("é"),
		strings.NewReplacer("a", "1", "bc", "2").Replace("abcd"))
}

func (*Plain) Encodings() string {
	data := []byte("some data")
	decoded, err := base64.StdEncoding.DecodeString(base64.StdEncoding.EncodeToString(data))
	return fmt.Sprint(hex.EncodeToString(data), base32.StdEncoding.EncodeToString(data), string(decoded), err,
		crc32.ChecksumIEEE(data), path.Join("a/../b", "./c/"))
}

func (*Plain) Buffers() string {
	var out bytes.Buffer
	w := bufio.NewWriterSize(&out, 16)
	for scanner := bufio.NewScanner(strings.NewReader("one\ntwo")); scanner.Scan(); {
		fmt.Fprintf(w, "[%s]", scanner.Text())
	}
	return fmt.Sprint(out.Len(), w.Flush(), &out)
}

func (*Plain) Handles() string {
	n := new(int)
	return fmt.Sprint(unique.Make("a") == unique.Make("a"), unique.Make("") == unique.Handle[string]{},
		unique.Make(3).Value(),
		weak.Make(n) == weak.Make(n), weak.Make(n).Value() == n, weak.Pointer[int]{}.Value() == nil)
}
