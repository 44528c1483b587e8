package recorded

// This file parses EDN and JSON values.

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"
)

// errShort says that the text ended inside a value.
var errShort = errors.New("the text ends too soon")

// A parser reads EDN or JSON values from a piece of text.
type parser struct {
	text   []byte
	at     int  // the next byte
	json   bool // the syntax is JSON, and not EDN
	values *Values
	// discard says that values are only checked, and come out as Nil.
	discard bool

	stack     []Value // the elements of the collections that are open
	unescaped []byte  // the last string that had escapes
}

// Parse reads one EDN or JSON value and adds it to the table.
func (t *Values) Parse(text string) (Value, error) {
	v, err := t.parseAs(text, true)
	if err != nil {
		v, err = t.parseAs(text, false)
	}
	return v, err
}

func (t *Values) parseAs(text string, json bool) (Value, error) {
	p := parser{text: []byte(text + "\n"), values: t, json: json}
	v, err := p.value(0)
	p.space()
	if err == nil && p.at < len(p.text) {
		err = fmt.Errorf("unexpected %s after the value", p.found())
	}
	return v, err
}

// The classes of bytes.
const (
	blank     = 1 << iota
	delimiter // ends a word
)

var classes = func() (c [256]uint8) {
	for _, b := range []byte(" \t\r\n\f\v") {
		c[b] = blank | delimiter
	}
	for _, b := range []byte(`,;"()[]{}`) {
		c[b] = delimiter
	}
	return c
}()

// space passes over white space, which in EDN includes commas and comments.
func (p *parser) space() {
	for p.at < len(p.text) {
		switch c := p.text[p.at]; {
		case classes[c]&blank != 0, c == ',' && !p.json:
			p.at++
		case c == ';' && !p.json:
			p.at += lineLength(p.text[p.at:])
		default:
			return
		}
	}
}

func lineLength(text []byte) int {
	if n := bytes.IndexByte(text, '\n'); n >= 0 {
		return n
	}
	return len(text)
}

// peek returns the first byte of the next token.
func (p *parser) peek(depth int) (byte, error) {
	for {
		p.space()
		if p.at == len(p.text) {
			return 0, errShort
		}
		if c := p.text[p.at]; c != '#' || p.json || !bytes.HasPrefix(p.text[p.at:], []byte("#_")) {
			return c, nil
		}
		p.at += 2
		if err := p.skip(depth + 1); err != nil {
			return 0, err
		}
	}
}

// found quotes the text at which the parser stands, for a message.
func (p *parser) found() string {
	rest := p.text[p.at:]
	return excerpt(rest[:lineLength(rest)])
}

func excerpt(text []byte) string {
	text = bytes.TrimSpace(text)
	if len(text) > 24 {
		return strconv.Quote(string(bytes.ToValidUTF8(text[:24], nil)) + "…")
	}
	return strconv.Quote(string(text))
}

func (p *parser) skip(depth int) error {
	was := p.discard
	p.discard = true
	_, err := p.value(depth)
	p.discard = was
	return err
}

func (p *parser) value(depth int) (Value, error) {
	if depth > MaxDepth {
		return Nil, fmt.Errorf("values are nested more than %d deep", MaxDepth)
	}
	c, err := p.peek(depth)
	switch {
	case err != nil:
		return Nil, err
	case c == '"':
		text, err := p.quoted()
		return p.atom(KindString, text), err
	case c == '[':
		return p.collection(KindList, ']', depth)
	case c == '{':
		return p.collection(KindMap, '}', depth)
	case c == '(' && !p.json:
		return p.collection(KindList, ')', depth)
	case c == '#' && !p.json:
		return p.dispatch(depth)
	case classes[c]&delimiter != 0:
		return Nil, fmt.Errorf("want a value, found %s", p.found())
	}
	word, err := p.word()
	if err != nil {
		return Nil, err
	}
	return p.scalar(word)
}

func (p *parser) atom(kind Kind, text []byte) Value {
	if p.discard {
		return Nil
	}
	return p.values.atom(kind, text)
}

// word reads up to a delimiter, which must be there: else the word may go on.
func (p *parser) word() ([]byte, error) {
	text, from := p.text, p.at
	i := from
	if i < len(text) && text[i] == '\\' { // a character, such as \(
		i += 2
	}
	for ; i < len(text); i++ {
		if classes[text[i]]&delimiter != 0 {
			p.at = i
			return text[from:i], nil
		}
	}
	return nil, errShort
}

func (p *parser) scalar(word []byte) (Value, error) {
	if isDigit(word[0]) || len(word) > 1 && (word[0] == '-' || word[0] == '+') && isDigit(word[1]) {
		if p.discard { // Clojure prints addresses and ratios, too
			return Nil, nil
		}
		if v, ok := p.values.number(word); ok {
			return v, nil
		}
		return Nil, fmt.Errorf("%s is not a decimal number", excerpt(word))
	}
	switch string(word) {
	case "true":
		return True, nil
	case "false":
		return False, nil
	case "null":
		return Nil, nil
	}
	switch {
	case p.json:
		return Nil, fmt.Errorf("%s is not a JSON value", excerpt(word))
	case string(word) == "nil":
		return Nil, nil
	case word[0] == ':':
		return p.atom(KindKeyword, word[1:]), nil
	}
	return p.atom(KindSymbol, word), nil
}

// dispatch reads what starts with #: a set, a tagged value or a symbolic number.
func (p *parser) dispatch(depth int) (Value, error) {
	tag, err := p.word()
	switch {
	case err != nil:
		return Nil, err
	case len(tag) == 1 && p.text[p.at] == '{':
		return p.collection(KindSet, '}', depth)
	case len(tag) > 1 && (tag[1] == '#' || tag[1] == '\''):
		return p.atom(KindSymbol, tag), nil
	}
	v, err := p.value(depth + 1)
	if err != nil || p.discard {
		return Nil, err
	}
	return p.values.collection(KindTagged, []Value{p.values.atom(KindSymbol, tag[1:]), v}), nil
}

// more passes over what separates two elements, and reports whether another
// comes before the closing bracket.
func (p *parser) more(closer byte, first bool, depth int) (bool, error) {
	c, err := p.peek(depth)
	switch {
	case err != nil:
		return false, err
	case c == closer:
		p.at++
		return false, nil
	case c == ']' || c == '}' || c == ')':
		return false, fmt.Errorf("want %q, found %q", closer, c)
	case p.json && !first:
		return true, p.expect(',')
	}
	return true, nil
}

func (p *parser) expect(c byte) error {
	p.space()
	if p.at == len(p.text) {
		return errShort
	}
	if p.text[p.at] != c {
		return fmt.Errorf("want %q, found %s", c, p.found())
	}
	p.at++
	return nil
}

func (p *parser) collection(kind Kind, closer byte, depth int) (Value, error) {
	p.at++
	base := len(p.stack)
	defer func() { p.stack = p.stack[:base] }()
	for {
		more, err := true, error(nil)
		switch n := len(p.stack) - base; {
		case kind != KindMap || n%2 == 0:
			more, err = p.more(closer, n == 0, depth)
		case p.json:
			err = p.expect(':')
		}
		if err != nil {
			return Nil, err
		}
		if !more {
			break
		}
		v, err := p.value(depth + 1)
		if err != nil {
			return Nil, err
		}
		p.stack = append(p.stack, v)
	}
	if p.discard {
		return Nil, nil
	}
	return p.values.collection(kind, p.stack[base:]), nil
}

// quoted reads a string. The result is good until the next one is read.
func (p *parser) quoted() ([]byte, error) {
	text, from := p.text, p.at+1
	escaped := false
	for i := from; i < len(text); i++ {
		switch c := text[i]; {
		case c > '"' && c != '\\':
		case c == '"':
			p.at = i + 1
			if escaped {
				return p.unescape(text[from:i])
			}
			return text[from:i], nil
		case c == '\\':
			escaped = true
			i++
		case c == '\r':
			escaped = true
		case c == '\n' && p.json:
			return nil, errors.New("a string is not closed on its line")
		}
	}
	return nil, errShort
}

func (p *parser) unescape(text []byte) ([]byte, error) {
	const letters, meanings = `"\/bfnrt`, "\"\\/\b\f\n\r\t"
	out := p.unescaped[:0]
	for len(text) > 0 {
		if bytes.HasPrefix(text, []byte("\r\n")) {
			text = text[1:]
		}
		if text[0] != '\\' {
			out = append(out, text[0])
			text = text[1:]
			continue
		}
		if i := bytes.IndexByte([]byte(letters), text[1]); i >= 0 {
			out = append(out, meanings[i])
			text = text[2:]
			continue
		}
		r, ok := codeUnit(text)
		if !ok {
			return nil, fmt.Errorf("bad escape in a string at %s", excerpt(text))
		}
		text = text[6:]
		if low, ok := codeUnit(text); ok && utf16.DecodeRune(r, low) != utf8.RuneError {
			r, text = utf16.DecodeRune(r, low), text[6:]
		}
		if utf16.IsSurrogate(r) { // half a pair must not become equal to every other half
			out = append(out, 0xED, 0x80|byte(r>>6&63), 0x80|byte(r&63))
		} else {
			out = utf8.AppendRune(out, r)
		}
	}
	p.unescaped = out
	return out, nil
}

// codeUnit reads an escape of the form \u0041.
func codeUnit(text []byte) (rune, bool) {
	if len(text) < 6 || text[0] != '\\' || text[1] != 'u' {
		return 0, false
	}
	n, err := strconv.ParseUint(string(text[2:6]), 16, 16)
	return rune(n), err == nil
}
