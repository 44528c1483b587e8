package recorded

import (
	"math/big"
	"strings"
	"testing"
)

// Each row is one value in several spellings, the first as it is written. The rows ascend.
var spellings = [][]string{
	{"nil", "null"}, {"false"}, {"true"},
	{"-1e500", "-10e499"},
	{"-0.5", "-5e-1"},
	{"0", "-0", "0.0", "0e99"},
	{"0.001", "1E-3", "0.0010M"},
	{"42", "42.0", "4.2e1", "+42", "42N", "420e-1"},
	{"9007199254740992"}, {"9007199254740993", "9007199254740993.0"},
	{"999999999999999999"}, {"1000000000000000000", "1e18"},
	{"123456789012345678901234567890"},
	{"1e999999"},
	{`"42"`}, {`"a\n😀"`, `"\u0061\n\ud83d\ude00"`},
	{":a"}, {"a"},
	{"[]", "()"}, {"[1 [2]]", "[1.0, [2]]", "(1 (2))"},
	{"#{1 2}", "#{2 1}"},
	{`{"a" 1 "b" 2}`, `{"b": 2, "a": 1}`},
	{`#inst "x"`},
}

func TestEqualValuesHaveOneName(t *testing.T) {
	var values Values
	var previous Value
	for i, row := range spellings {
		first, _ := values.Parse(row[0])
		for _, text := range row {
			if v, err := values.Parse(text); err != nil || v != first || values.Format(v) != row[0] {
				t.Errorf("%s is read as %s, error %v; want %s", text, values.Format(v), err, row[0])
			}
		}
		if i > 0 && (values.Compare(previous, first) >= 0 || values.Compare(first, previous) <= 0) {
			t.Errorf("%s is not after %s", row[0], spellings[i-1][0])
		}
		previous = first
	}
	a, _ := values.Parse(`"\ud800"`)
	if b, _ := values.Parse(`"\ud801"`); a == b {
		t.Error("two lone surrogates are equal")
	}
}

func FuzzNumbers(f *testing.F) {
	f.Add("42.0", "4.2e1")
	f.Add("-0.10", "1e-400")
	f.Add("999999999999999999", "1000000000000000000")
	f.Fuzz(func(t *testing.T, a, b string) {
		var values Values
		var exact [2]*big.Rat
		var read [2]Value
		for i, text := range []string{a, b} {
			d, ok := parseDecimal(text)
			if !ok || max(d.exponent, -d.exponent) > 2000 {
				return
			}
			exact[i], ok = new(big.Rat).SetString(strings.TrimRight(text, "NM"))
			if !ok {
				return
			}
			read[i], _ = values.number([]byte(text))
		}
		if want := exact[0].Cmp(exact[1]); values.Compare(read[0], read[1]) != want || (read[0] == read[1]) != (want == 0) {
			t.Errorf("%s and %s do not compare as %d", a, b, want)
		}
	})
}
