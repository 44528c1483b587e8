package recorded

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Value names an EDN or JSON value in a table of Values. Equal values have
// equal names: 42 and 42.0 do, and so do a list and a vector of the same elements.
type Value uint64

// The values that every table has.
const (
	Nil Value = iota
	False
	True
	firstEntry
)

// Integers of up to 18 digits need no entry: they are stored in the Value, offset by zeroValue.
const (
	zeroValue    Value = 3 << 62
	inlineDigits       = 18
)

func inline(n int64) Value { return zeroValue + Value(n) }

// Int returns the value as an integer, if it is one of at most 18 digits.
func (v Value) Int() (int64, bool) { return int64(v - zeroValue), v>>63 == 1 }

// A Kind is the type of a Value.
type Kind uint8

// The kinds, in the order of Values.Compare.
const (
	KindNil Kind = iota
	KindBool
	KindNumber
	KindString
	KindKeyword
	KindSymbol
	KindList
	KindSet
	KindMap
	KindTagged
)

// Values is a table of values. The zero value is empty.
type Values struct {
	entries  []entry          // by Value, from firstEntry on
	elements []Value          // of all the collections, side by side
	index    map[string]Value // by kind and content
	key      []byte           // scratch for a key of index
}

type entry struct {
	text     string
	from, to uint32 // in elements
	kind     Kind
}

// Kind returns the type of v.
func (t *Values) Kind(v Value) Kind {
	switch _, small := v.Int(); {
	case small:
		return KindNumber
	case v == Nil:
		return KindNil
	case v < firstEntry:
		return KindBool
	}
	return t.entries[v-firstEntry].kind
}

// Elements returns the elements of a list or a set, or the keys and values of
// a map in turn. The result must not be changed.
func (t *Values) Elements(v Value) []Value {
	if t.Kind(v) < KindList {
		return nil
	}
	e := &t.entries[v-firstEntry]
	return t.elements[e.from:e.to:e.to]
}

// Text returns the content of a string, the name of a keyword or a symbol, and
// the Format of anything else.
func (t *Values) Text(v Value) string {
	if k := t.Kind(v); k >= KindString && k <= KindSymbol {
		return t.entries[v-firstEntry].text
	}
	return t.Format(v)
}

// Format writes v as EDN, on one line and without control characters.
func (t *Values) Format(v Value) string {
	if n, ok := v.Int(); ok {
		return strconv.FormatInt(n, 10)
	}
	if v < firstEntry {
		return [...]string{"nil", "false", "true"}[v]
	}
	e := &t.entries[v-firstEntry]
	switch e.kind {
	case KindString:
		return strconv.Quote(e.text)
	case KindKeyword:
		return ":" + printable(e.text)
	case KindNumber, KindSymbol:
		return printable(e.text)
	}
	parts := make([]string, e.to-e.from)
	for i, element := range t.Elements(v) {
		parts[i] = t.Format(element)
	}
	brackets := [...][2]string{{"[", "]"}, {"#{", "}"}, {"{", "}"}, {"#", ""}}[e.kind-KindList]
	return brackets[0] + strings.Join(parts, " ") + brackets[1]
}

func printable(text string) string {
	if utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return text
	}
	quoted := strconv.Quote(text)
	return quoted[1 : len(quoted)-1]
}

// Compare orders all values: by kind, then numbers by size, text by its bytes
// and collections by their elements.
func (t *Values) Compare(a, b Value) int {
	if a == b || a>>63 == 1 && b>>63 == 1 {
		return cmp.Compare(a, b)
	}
	switch ka, kb := t.Kind(a), t.Kind(b); {
	case ka != kb:
		return cmp.Compare(ka, kb)
	case ka == KindBool:
		return cmp.Compare(a, b)
	case ka == KindNumber:
		x, _ := parseDecimal(t.Format(a))
		y, _ := parseDecimal(t.Format(b))
		return x.compare(y)
	case ka < KindList:
		return strings.Compare(t.Text(a), t.Text(b))
	}
	return slices.CompareFunc(t.Elements(a), t.Elements(b), t.Compare)
}

// String returns the value that is the string s.
func (t *Values) String(s string) Value { return t.atom(KindString, []byte(s)) }

func (t *Values) atom(kind Kind, text []byte) Value {
	t.key = append(append(t.key[:0], byte(kind)), text...)
	if v, ok := t.index[string(t.key)]; ok {
		return v
	}
	key := string(t.key)
	return t.add(key, entry{kind: kind, text: key[1:]})
}

// collection returns the value with these elements, which it may reorder.
func (t *Values) collection(kind Kind, elements []Value) Value {
	switch kind {
	case KindSet:
		slices.SortFunc(elements, t.Compare)
		elements = slices.Compact(elements)
	case KindMap:
		pairs := slices.Collect(slices.Chunk(elements, 2))
		slices.SortStableFunc(pairs, func(a, b []Value) int { return t.Compare(a[0], b[0]) })
		elements = slices.Concat(pairs...)
	}
	t.key = append(t.key[:0], byte(kind))
	for _, v := range elements {
		t.key = binary.LittleEndian.AppendUint64(t.key, uint64(v))
	}
	if v, ok := t.index[string(t.key)]; ok {
		return v
	}
	from := uint32(len(t.elements))
	t.elements = append(t.elements, elements...)
	return t.add(string(t.key), entry{kind: kind, from: from, to: uint32(len(t.elements))})
}

func (t *Values) add(key string, e entry) Value {
	if t.index == nil {
		t.index = map[string]Value{}
	}
	v := firstEntry + Value(len(t.entries))
	t.entries = append(t.entries, e)
	t.index[key] = v
	return v
}
