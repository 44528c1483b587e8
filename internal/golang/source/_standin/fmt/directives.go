package fmt

// This file reads format strings.

import (
	"linrefine/prim"
	"reflect"
)

// A style is what stands between a percent sign and its verb.
type style struct {
	sharp, plus, minus, space, zero bool
	goSyntax, fieldNames            bool // what sharp and plus become under %v

	width, precision       int
	hasWidth, hasPrecision bool
}

// maxNumber is the largest width or precision.
const maxNumber = 1_000_000

// A cursor is a place in a format string and in its operands.
type cursor struct {
	rest     string
	operands []any
	next     int // the operand that a verb or a star takes

	indexed    bool // some directive has had an index
	afterIndex bool // an index was the last thing read
	badIndex   bool // in this directive
}

func (p *printer) printf(format string, operands []any) string {
	c := &cursor{rest: format, operands: operands}
	for {
		percent := prim.Index(c.rest, "%")
		if percent < 0 {
			break
		}
		p.text += c.rest[:percent]
		c.rest = c.rest[percent+1:]
		p.directive(c)
	}
	p.text += c.rest
	if !c.indexed && c.next < len(operands) {
		p.extra(operands[c.next:])
	}
	return p.text
}

// directive reads and carries out what follows a percent sign.
func (p *printer) directive(c *cursor) {
	c.badIndex = false
	p.readFlags(c)
	c.index()
	p.readWidth(c)
	if len(c.rest) > 1 && c.take(".") {
		p.readPrecision(c)
	}
	if !c.afterIndex {
		c.index()
	}
	switch verb := c.verb(); {
	case verb < 0:
		p.text += "%!(NOVERB)"
	case verb == '%':
		p.text += "%"
	case c.badIndex:
		p.text += "%!" + string(verb) + "(BADINDEX)"
	case c.next >= len(c.operands):
		p.text += "%!" + string(verb) + "(MISSING)"
	default:
		if verb == 'v' || verb == 'w' {
			p.goSyntax, p.fieldNames = p.sharp, p.plus
			p.sharp, p.plus = false, false
		}
		if verb == 'w' && p.wrapped != nil {
			p.wrapped[c.next] = true
			p.wraps++
		}
		p.operand(c.operands[c.next], verb)
		c.next++
	}
}

func (p *printer) readFlags(c *cursor) {
	p.style = style{}
	for ; c.rest != ""; c.rest = c.rest[1:] {
		switch c.rest[0] {
		case '#':
			p.sharp = true
		case '+':
			p.plus = true
		case '-':
			p.minus = true
		case ' ':
			p.space = true
		case '0':
			p.zero = true
		default:
			return
		}
	}
}

func (p *printer) readWidth(c *cursor) {
	if !c.take("*") {
		p.width, p.hasWidth = c.number()
		c.badIndex = c.badIndex || c.afterIndex && p.hasWidth
		return
	}
	p.width, p.hasWidth = c.star()
	if !p.hasWidth {
		p.text += "%!(BADWIDTH)"
	}
	if p.width < 0 {
		p.width, p.minus, p.zero = -p.width, true, false
	}
}

func (p *printer) readPrecision(c *cursor) {
	c.badIndex = c.badIndex || c.afterIndex
	c.index()
	if !c.take("*") {
		p.precision, _ = c.number()
		p.hasPrecision = true
		return
	}
	p.precision, p.hasPrecision = c.star()
	if p.precision < 0 || !p.hasPrecision {
		p.precision, p.hasPrecision = 0, false
		p.text += "%!(BADPREC)"
	}
}

// extra writes the operands that no verb took.
func (p *printer) extra(operands []any) {
	p.style = style{}
	separator := "%!(EXTRA "
	for _, operand := range operands {
		p.text += separator
		if operand != nil {
			p.text += reflect.TypeOf(operand).String() + "="
		}
		p.operand(operand, 'v')
		separator = ", "
	}
	p.text += ")"
}

// take passes over one byte, if it is next.
func (c *cursor) take(b string) bool {
	if c.rest == "" || c.rest[:1] != b {
		return false
	}
	c.rest = c.rest[1:]
	return true
}

// verb reads a rune, or gives -1 at the end.
func (c *cursor) verb() rune {
	verb, size := rune(-1), len(c.rest)
	for i, r := range c.rest {
		if i > 0 {
			size = i
			break
		}
		verb = r
	}
	c.rest = c.rest[size:]
	return verb
}

// number reads digits. Too many of them use up the rest of the format.
func (c *cursor) number() (n int, ok bool) {
	for ; c.rest != "" && '0' <= c.rest[0] && c.rest[0] <= '9'; c.rest = c.rest[1:] {
		if n > maxNumber {
			c.rest = ""
			return 0, false
		}
		n, ok = 10*n+int(c.rest[0]-'0'), true
	}
	return n, ok
}

// star takes the next operand as a width or a precision.
func (c *cursor) star() (n int, ok bool) {
	c.afterIndex = false
	if c.next >= len(c.operands) {
		return 0, false
	}
	v := reflect.ValueOf(c.operands[c.next])
	c.next++
	switch {
	case v.CanInt() && -maxNumber <= v.Int() && v.Int() <= maxNumber:
		return int(v.Int()), true
	case v.CanUint() && v.Uint() <= maxNumber:
		return int(v.Uint()), true
	}
	return 0, false
}

// index reads an operand's number in brackets, if one is next.
func (c *cursor) index() {
	c.afterIndex = false
	if !c.take("[") {
		return
	}
	c.indexed = true
	end := prim.Index(c.rest, "]")
	if end < 0 || len(c.rest) < 2 {
		c.badIndex = true
		return
	}
	inside := &cursor{rest: c.rest[:end]}
	n, ok := inside.number()
	c.rest, c.afterIndex = c.rest[end+1:], ok && inside.rest == ""
	if c.afterIndex && 1 <= n && n <= len(c.operands) {
		c.next = n - 1
	} else {
		c.badIndex = true
	}
}
