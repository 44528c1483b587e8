package lang

// This file turns text into tokens, and gives the parser its view of them.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/linrefine/linrefine/internal/system"
)

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	word
	number
	symbol
)

type token struct {
	kind tokenKind
	text string
	at   system.Position
}

func (t token) String() string {
	if t.kind == endOfFile {
		return "the end of the file"
	}
	return strconv.Quote(t.text)
}

var (
	// Longer symbols come first.
	symbols   = strings.Fields(`... == != <= >= -> ≠ ≤ ≥ → … ’ < > = . , ; : ' * + - ( ) [ ] { }`)
	spellings = map[string]string{"≠": "!=", "≤": "<=", "≥": ">=", "->": ".", "→": ".", "…": "...", "’": "'"}
	keywords  = strings.Fields("version bounds struct int init interaction relations malloc free READ return ID NULL")
)

// fail ends the parse. Parse recovers the error.
func fail(at system.Position, format string, args ...any) {
	panic(&system.ModelError{Position: at, Cause: fmt.Sprintf(format, args...)})
}

func scan(file, text string) []token {
	var tokens []token
	at := system.Position{File: file, Line: 1, Column: 1}
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		span := func(belongs func(rune) bool) int { return len(text) - len(strings.TrimLeftFunc(text, belongs)) }
		switch {
		case unicode.IsSpace(r):
		case strings.HasPrefix(text, "//"):
			size = span(func(r rune) bool { return r != '\n' })
		case strings.HasPrefix(text, "/*"):
			size = strings.Index(text[2:], "*/") + 4
			if size < 4 {
				fail(at, "this comment has no closing */")
			}
		case r == '_' || unicode.IsLetter(r):
			size = span(func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) })
			tokens = append(tokens, token{word, text[:size], at})
		case '0' <= r && r <= '9':
			size = span(func(r rune) bool { return '0' <= r && r <= '9' })
			tokens = append(tokens, token{number, text[:size], at})
		case r == utf8.RuneError:
			fail(at, "the file is not valid UTF-8; save it in that encoding")
		default:
			i := slices.IndexFunc(symbols, func(s string) bool { return strings.HasPrefix(text, s) })
			if i < 0 {
				fail(at, "unexpected character %q", r)
			}
			spelling, ok := spellings[symbols[i]]
			size = len(symbols[i])
			if !ok {
				spelling = symbols[i]
			}
			tokens = append(tokens, token{symbol, spelling, at})
		}
		for _, r := range text[:size] {
			at.Column++
			if r == '\n' {
				at.Line, at.Column = at.Line+1, 1
			}
		}
		text = text[size:]
	}
	return append(tokens, token{endOfFile, "", at})
}

type cursor struct {
	tokens []token
	next   int
}

func (c *cursor) ahead(n int) token { return c.tokens[min(c.next+n, len(c.tokens)-1)] }
func (c *cursor) peek() token       { return c.ahead(0) }

func (c *cursor) take() token {
	t := c.peek()
	c.next++
	return t
}

func (c *cursor) accept(text string) bool {
	found := c.peek().text == text
	if found {
		c.next++
	}
	return found
}

func (c *cursor) expected(what string) { fail(c.peek().at, "expected %s, found %v", what, c.peek()) }

func (c *cursor) expect(text string) {
	if !c.accept(text) {
		c.expected(strconv.Quote(text))
	}
}

func (t token) isName() bool { return t.kind == word && !slices.Contains(keywords, t.text) }

func (c *cursor) name(what string) token {
	if !c.peek().isName() {
		c.expected(what)
	}
	return c.take()
}

func (c *cursor) number() int64 {
	if c.peek().kind != number {
		c.expected("a number")
	}
	t := c.take()
	n, err := strconv.ParseInt(t.text, 10, 64)
	if err != nil || n > MaxLiteral {
		fail(t.at, "%s is too large: numbers go up to %d", t.text, MaxLiteral)
	}
	return n
}
