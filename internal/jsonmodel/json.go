package jsonmodel

// This file reads JSON into a tree that remembers where each value is.

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/linrefine/linrefine/internal/bom"
	"github.com/linrefine/linrefine/internal/system"
)

type jsonKind string

const (
	kindNull   jsonKind = "null"
	kindBool   jsonKind = "true or false"
	kindNumber jsonKind = "a number"
	kindString jsonKind = "a string"
	kindArray  jsonKind = "an array"
	kindObject jsonKind = "an object"
)

// A value is a JSON value. A nil *value is one that is missing.
type value struct {
	kind   jsonKind
	offset int
	text   string   // of a scalar; a string without its quotes
	keys   []*value // of an object, in the file's order
	items  []*value // of an array, or for each of keys
}

func (v *value) field(key string) *value {
	if i := slices.IndexFunc(v.keys, func(k *value) bool { return k.text == key }); i >= 0 {
		return v.items[i]
	}
	return nil
}

// String returns text that two values share just if they are equal. Null is ⊥.
func (v *value) String() string {
	if v == nil {
		return "⊥"
	}
	switch v.kind {
	case kindNull:
		return "⊥"
	case kindNumber:
		return canonicalNumber(v.text)
	case kindString:
		return fmt.Sprintf("%q", v.text)
	case kindArray:
		texts := make([]string, len(v.items))
		for i, item := range v.items {
			texts[i] = item.String()
		}
		return "[" + strings.Join(texts, ", ") + "]"
	case kindObject:
		fields := map[string]string{}
		for i, key := range v.keys {
			fields[key.text] = v.items[i].String()
		}
		return objectText(fields)
	}
	return v.text
}

// plainKey matches the keys that need no quotes.
var plainKey = regexp.MustCompile(`^\w+$`)

func objectText(fields map[string]string) string {
	var texts []string
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		name := key
		if !plainKey.MatchString(key) {
			name = fmt.Sprintf("%q", key)
		}
		texts = append(texts, name+"="+fields[key])
	}
	return "{" + strings.Join(texts, " ∧ ") + "}"
}

// canonicalNumber writes 1, 1.0 and 10e-1 alike, without rounding any number.
func canonicalNumber(text string) string {
	mantissa, exponentText, _ := strings.Cut(strings.ToLower(text), "e")
	exponent := new(big.Int)
	if exponentText != "" {
		exponent.SetString(exponentText, 10)
	}
	sign := ""
	if mantissa[0] == '-' {
		sign, mantissa = "-", mantissa[1:]
	}
	whole, fraction, _ := strings.Cut(mantissa, ".")
	digits := strings.TrimRight(whole+fraction, "0")
	exponent.Add(exponent, big.NewInt(int64(len(whole)-len(digits))))
	digits = strings.TrimLeft(digits, "0")
	if digits == "" {
		return "0"
	}
	switch shift := int(exponent.Int64()); {
	case exponent.CmpAbs(big.NewInt(30)) > 0:
		return sign + digits + "e" + exponent.String()
	case shift >= 0:
		return sign + digits + strings.Repeat("0", shift)
	default:
		digits = strings.Repeat("0", max(0, 1-shift-len(digits))) + digits
		return sign + digits[:len(digits)+shift] + "." + digits[len(digits)+shift:]
	}
}

// A file is the text of a machine file, as UTF-8 with plain newlines.
type file struct {
	name       string
	text       []byte
	lineStarts []int
}

func newFile(name string, text []byte) *file {
	text = bom.Decode(text)
	text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	f := &file{name: name, text: text, lineStarts: []int{0}}
	for i, c := range text {
		if c == '\n' {
			f.lineStarts = append(f.lineStarts, i+1)
		}
	}
	return f
}

func (f *file) position(offset int) system.Position {
	line, _ := slices.BinarySearch(f.lineStarts, offset+1)
	return system.Position{File: f.name, Line: line, Column: offset - f.lineStarts[line-1] + 1}
}

func (f *file) errorAt(offset int, hint, format string, args ...any) error {
	return &system.ModelError{Position: f.position(offset), Cause: fmt.Sprintf(format, args...), Hint: hint}
}

func (f *file) parse() (*value, error) {
	if len(bytes.TrimSpace(f.text)) == 0 {
		return nil, f.errorAt(0, shapeHint, "the file is empty")
	}
	for offset := 0; offset < len(f.text); {
		r, size := utf8.DecodeRune(f.text[offset:])
		if r == utf8.RuneError && size == 1 {
			return nil, f.errorAt(offset, "save it as UTF-8", "the file is not UTF-8 or UTF-16")
		}
		offset += size
	}
	// Unmarshal places a syntax error exactly, which Token does not, and it limits the nesting.
	var syntax *json.SyntaxError
	if err := json.Unmarshal(f.text, new(json.RawMessage)); errors.As(err, &syntax) {
		return nil, f.errorAt(max(0, int(syntax.Offset)-1), "JSON has no comments and no trailing commas, "+
			"and its strings and keys are in double quotes", "not valid JSON: %v", err)
	}
	decoder := json.NewDecoder(bytes.NewReader(f.text))
	decoder.UseNumber()
	return f.read(decoder)
}

func (f *file) read(decoder *json.Decoder) (*value, error) {
	v := &value{offset: len(f.text) - len(bytes.TrimLeft(f.text[decoder.InputOffset():], " \t\n,:"))}
	token, err := decoder.Token()
	if err != nil {
		return nil, f.errorAt(v.offset, "", "not valid JSON: %v", err)
	}
	switch token := token.(type) {
	case nil:
		v.kind = kindNull
	case bool:
		v.kind, v.text = kindBool, fmt.Sprint(token)
	case json.Number:
		v.kind, v.text = kindNumber, string(token)
	case string:
		v.kind, v.text = kindString, token
	case json.Delim:
		v.kind = kindArray
		if token == '{' {
			v.kind = kindObject
		}
		return v, f.readMembers(decoder, v)
	}
	return v, nil
}

func (f *file) readMembers(decoder *json.Decoder, v *value) error {
	seen := map[string]int{}
	for decoder.More() {
		if v.kind == kindObject {
			key, err := f.read(decoder)
			if err != nil {
				return err
			}
			if first, twice := seen[key.text]; twice {
				return f.errorAt(key.offset, fmt.Sprintf("the first is at %s; rename or remove one", f.position(first)),
					"the key %q appears twice", key.text)
			}
			seen[key.text], v.keys = key.offset, append(v.keys, key)
		}
		item, err := f.read(decoder)
		if err != nil {
			return err
		}
		v.items = append(v.items, item)
	}
	_, err := decoder.Token()
	return err
}
