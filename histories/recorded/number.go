package recorded

import (
	"cmp"
	"strconv"
	"strings"
)

// A decimal is the exact number ±digits × 10^exponent. The digits have no
// leading or trailing zeros, so each number has one form; zero has no digits.
type decimal struct {
	negative bool
	digits   string
	exponent int
}

// maxZeros is the most zeros that are written out in place of an exponent.
const maxZeros = 400

// parseDecimal reads an EDN or JSON number.
func parseDecimal(text string) (d decimal, ok bool) {
	if n := len(text); n > 0 && (text[n-1] == 'N' || text[n-1] == 'M') {
		text = text[:n-1]
	}
	if text != "" && (text[0] == '-' || text[0] == '+') {
		d.negative, text = text[0] == '-', text[1:]
	}
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		exponent, err := strconv.ParseInt(text[i+1:], 10, 30)
		if err != nil {
			return d, false
		}
		d.exponent, text = int(exponent), text[:i]
	}
	whole, fraction, _ := strings.Cut(text, ".")
	digits := whole + fraction
	if whole == "" || strings.Trim(digits, "0123456789") != "" {
		return d, false
	}
	digits = strings.TrimLeft(digits, "0")
	d.digits = strings.TrimRight(digits, "0")
	if d.digits == "" {
		return decimal{}, true
	}
	d.exponent += len(digits) - len(d.digits) - len(fraction)
	return d, d.exponent > -1<<29 && d.exponent < 1<<29
}

func (d decimal) String() string {
	sign := ""
	if d.negative {
		sign = "-"
	}
	switch point := len(d.digits) + d.exponent; {
	case d.digits == "":
		return "0"
	case d.exponent > maxZeros || point < -maxZeros:
		return sign + d.digits + "e" + strconv.Itoa(d.exponent)
	case d.exponent >= 0:
		return sign + d.digits + strings.Repeat("0", d.exponent)
	case point > 0:
		return sign + d.digits[:point] + "." + d.digits[point:]
	default:
		return sign + "0." + strings.Repeat("0", -point) + d.digits
	}
}

func (d decimal) sign() int {
	switch {
	case d.digits == "":
		return 0
	case d.negative:
		return -1
	}
	return 1
}

func (d decimal) compare(e decimal) int {
	if d.sign() != e.sign() {
		return cmp.Compare(d.sign(), e.sign())
	}
	byMagnitude := cmp.Compare(len(d.digits)+d.exponent, len(e.digits)+e.exponent)
	return d.sign() * cmp.Or(byMagnitude, strings.Compare(d.digits, e.digits))
}

// number returns the value of a numeral.
func (t *Values) number(text []byte) (Value, bool) {
	if n, ok := smallInteger(text); ok {
		return inline(n), true
	}
	d, ok := parseDecimal(string(text))
	if !ok {
		return Nil, false
	}
	canonical := []byte(d.String())
	if n, ok := smallInteger(canonical); ok {
		return inline(n), true
	}
	return t.atom(KindNumber, canonical), true
}

func smallInteger(text []byte) (int64, bool) {
	sign := int64(1)
	if len(text) > 0 && text[0] == '-' {
		sign, text = -1, text[1:]
	}
	if len(text) == 0 || len(text) > inlineDigits {
		return 0, false
	}
	var n int64
	for _, c := range text {
		if !isDigit(c) {
			return 0, false
		}
		n = n*10 + int64(c-'0')
	}
	return sign * n, true
}

func isDigit(c byte) bool { return c-'0' <= 9 }
