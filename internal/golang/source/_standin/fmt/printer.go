package fmt

// This file writes operands.

import (
	"linrefine/prim"
	"reflect"
)

// A printer gathers the text of one call. It is the State that a Formatter gets.
type printer struct {
	text string
	style

	unread bool // nothing will read the text, so an address may be made up

	wrapped []bool // in Errorf, whether a %w has taken each operand; otherwise nil
	wraps   int    // how many times one has

	complaining bool // of a bad verb, so no methods are called
	panicking   bool // the value of a method's panic is being written
}

func (p *printer) Width() (int, bool)     { return p.width, p.hasWidth }
func (p *printer) Precision() (int, bool) { return p.precision, p.hasPrecision }

func (p *printer) Flag(c int) bool {
	return c == '#' && (p.sharp || p.goSyntax) || c == '+' && (p.plus || p.fieldNames) ||
		c == '-' && p.minus || c == ' ' && p.space || c == '0' && p.zero
}

func (p *printer) Write(b []byte) (int, error) { return p.WriteString(string(b)) }

func (p *printer) WriteString(s string) (int, error) {
	p.text += s
	return len(s), nil
}

// basic writes a value of a basic type with a verb that suits it. The first of
// the verbs is the one that %v stands for.
func (p *printer) basic(x any, verb rune, verbs string) (suits bool) {
	if verb != 'v' && !among(verb, verbs) {
		return false
	}
	s := printer{style: p.style}
	s.fieldNames = false
	if verb == 'v' && !s.goSyntax {
		verb = rune(verbs[0])
	} else if verb != 'v' {
		s.goSyntax = false
	}
	if s.style == (style{}) {
		p.text += prim.Format("%"+string(verb), x)
	} else {
		p.text += prim.Format(FormatString(&s, verb), x)
	}
	return true
}

func among(verb rune, verbs string) bool { return prim.Index(verbs, string(verb)) >= 0 }

// The verbs that suit each kind of value.
const (
	integerVerbs = "dboOxXcqU"
	floatVerbs   = "gGbxXfFeE"
	stringVerbs  = "sxXq"
	addressVerbs = "bodxX"
)

// padded writes text to the width, whatever the precision.
func (p *printer) padded(text string) {
	was := p.style
	p.hasPrecision = false
	p.basic(text, 's', stringVerbs)
	p.style = was
}

// complain writes a value with a verb that does not suit it.
func (p *printer) complain(v reflect.Value, verb rune) {
	p.text += "%!" + string(verb) + "("
	if v.IsValid() {
		p.text += v.Type().String() + "="
		p.complaining = true
		p.value(v, 'v', true)
		p.complaining = false
	} else {
		p.text += "<nil>"
	}
	p.text += ")"
}

func (p *printer) operand(x any, verb rune) {
	if p.plain(x, verb) {
		return
	}
	v := reflect.ValueOf(x)
	switch inner, isValue := x.(reflect.Value); {
	case x == nil && (verb == 'v' || verb == 'T'):
		p.padded("<nil>")
	case x == nil:
		p.complain(v, verb)
	case verb == 'T':
		p.basic(v.Type().String(), 's', stringVerbs)
	case verb == 'p':
		p.address(v, verb)
	case isValue && !inner.IsValid():
		p.text += "<invalid reflect.Value>"
	case isValue:
		p.part(inner, verb, true)
	case v.Type() == reflect.TypeFor[[]byte]() && verb == 'v':
		p.list(v, verb, "[]byte")
	case v.Type() == reflect.TypeFor[[]byte](): // a %w is not refused as a whole, but for each byte
		p.value(v, verb, true)
	case !p.method(x, verb):
		p.value(v, verb, true)
	}
}

// plain writes the commonest operands without reflection.
func (p *printer) plain(x any, verb rune) bool {
	switch x.(type) {
	case int, int32, int64, uint32, uint64:
		return p.basic(x, verb, integerVerbs)
	case string:
		return p.basic(x, verb, stringVerbs)
	}
	return false
}

// method writes a value by one of its own methods, if it has one for the verb.
func (p *printer) method(x any, verb rune) (done bool) {
	if p.complaining {
		return false
	}
	if verb == 'w' {
		if _, ok := x.(error); !ok || p.wrapped == nil {
			p.complain(reflect.ValueOf(x), verb)
			return true
		}
		verb = 'v'
	}
	formatter, isFormatter := x.(Formatter)
	goStringer, isGoStringer := x.(GoStringer)
	err, isError := x.(error)
	stringer, isStringer := x.(Stringer)
	textual := !p.goSyntax && (verb == 'v' || among(verb, stringVerbs))
	switch {
	case isFormatter:
		p.guard(x, verb, "Format", func() { formatter.Format(p, verb) })
	case isGoStringer && p.goSyntax:
		p.guard(x, verb, "GoString", func() { p.basic(goStringer.GoString(), 's', stringVerbs) })
	case isError && textual:
		p.guard(x, verb, "Error", func() { p.basic(err.Error(), verb, stringVerbs) })
	case isStringer && textual:
		p.guard(x, verb, "String", func() { p.basic(stringer.String(), verb, stringVerbs) })
	default:
		return false
	}
	return true
}

// guard makes a call of a method of x, and writes its panic if it has one.
func (p *printer) guard(x any, verb rune, method string, call func()) {
	defer func() {
		cause := recover()
		if cause == nil {
			return
		}
		if v := reflect.ValueOf(x); v.Kind() == reflect.Pointer && v.IsNil() {
			p.text += "<nil>"
			return
		}
		if p.panicking {
			panic(cause)
		}
		was := p.style
		p.text += "%!" + string(verb) + "(PANIC=" + method + " method: "
		p.style, p.panicking = style{}, true
		p.operand(cause, 'v')
		p.text += ")"
		p.style, p.panicking = was, false
		p.width, p.precision = 0, 0 // Go restores the flags, but not the numbers
	}()
	call()
}

// part writes a value by its methods if they may be called, and otherwise by its contents.
func (p *printer) part(v reflect.Value, verb rune, outermost bool) {
	if !v.CanInterface() || !p.method(v.Interface(), verb) {
		p.value(v, verb, outermost)
	}
}

// value writes a value by its contents.
func (p *printer) value(v reflect.Value, verb rune, outermost bool) {
	suits := true
	switch kind := v.Kind(); {
	case kind == reflect.Bool:
		suits = p.basic(v.Bool(), verb, "t")
	case v.CanInt():
		suits = p.basic(v.Int(), verb, integerVerbs)
	case v.CanUint():
		suits = p.basic(v.Uint(), verb, integerVerbs)
	case kind == reflect.Float32:
		suits = p.basic(float32(v.Float()), verb, floatVerbs)
	case kind == reflect.Float64:
		suits = p.basic(v.Float(), verb, floatVerbs)
	case v.CanComplex():
		suits = p.complex(v, verb)
	case kind == reflect.String:
		suits = p.basic(v.String(), verb, stringVerbs)
	case kind == reflect.Interface:
		p.dynamic(v, verb)
	case kind == reflect.Struct:
		p.structure(v, verb)
	case kind == reflect.Array || kind == reflect.Slice:
		p.list(v, verb, v.Type().String())
	case kind == reflect.Map:
		p.mapping(v, verb)
	case kind == reflect.Pointer && outermost && isComposite(v.Elem().Kind()):
		p.text += "&"
		p.part(v.Elem(), verb, false)
	default:
		p.address(v, verb)
	}
	if !suits {
		p.complain(v, verb)
	}
}

func (p *printer) complex(v reflect.Value, verb rune) (suits bool) {
	if verb != 'v' && !among(verb, floatVerbs) {
		return false
	}
	c, was := v.Complex(), p.style
	re, im := any(real(c)), any(imag(c))
	if v.Kind() == reflect.Complex64 {
		re, im = float32(real(c)), float32(imag(c))
	}
	p.text += "("
	p.basic(re, verb, floatVerbs)
	if p.goSyntax { // whose digits are those of %g, but which would take the plus sign for its own
		verb, p.goSyntax = 'g', false
	}
	p.plus = true
	p.basic(im, verb, floatVerbs)
	p.text += "i)"
	p.style = was
	return true
}

func isComposite(k reflect.Kind) bool {
	return k == reflect.Array || k == reflect.Slice || k == reflect.Struct || k == reflect.Map
}

func (p *printer) dynamic(v reflect.Value, verb rune) {
	switch inner := v.Elem(); {
	case inner.IsValid():
		p.part(inner, verb, false)
	case p.goSyntax:
		p.text += v.Type().String() + "(nil)"
	default:
		p.text += "<nil>"
	}
}

// enclose writes n items between the brackets, or in Go's syntax between braces.
func (p *printer) enclose(typeName, opening, closing string, n int, item func(i int)) {
	separator := " "
	if p.goSyntax {
		opening, separator, closing = typeName+"{", ", ", "}"
	}
	p.text += opening
	for i := range n {
		if i > 0 {
			p.text += separator
		}
		item(i)
	}
	p.text += closing
}

func (p *printer) structure(v reflect.Value, verb rune) {
	p.enclose(v.Type().String(), "{", "}", v.NumField(), func(i int) {
		if p.fieldNames || p.goSyntax {
			p.text += v.Type().Field(i).Name + ":"
		}
		p.part(v.Field(i), verb, false)
	})
}

func (p *printer) list(v reflect.Value, verb rune, typeName string) {
	switch {
	case v.Type().Elem().Kind() == reflect.Uint8 && among(verb, stringVerbs):
		bytes := make([]byte, v.Len())
		for i := range bytes {
			bytes[i] = byte(v.Index(i).Uint())
		}
		p.basic(string(bytes), verb, stringVerbs)
	case p.goSyntax && v.Kind() == reflect.Slice && v.IsNil():
		p.text += typeName + "(nil)"
	default:
		p.enclose(typeName, "[", "]", v.Len(), func(i int) { p.part(v.Index(i), verb, false) })
	}
}

// madeUpAddress has as many digits as one in Go's heap.
const madeUpAddress = 0xc000000000

func (p *printer) address(v reflect.Value, verb rune) {
	k := v.Kind()
	refers := k == reflect.Chan || k == reflect.Func || k == reflect.Map || k == reflect.Pointer ||
		k == reflect.Slice || k == reflect.UnsafePointer
	if !refers || verb != 'v' && verb != 'p' && !among(verb, addressVerbs) {
		p.complain(v, verb)
		return
	}
	address := uint64(0)
	if !v.IsNil() {
		p.requireUnread("the address in a " + v.Type().String())
		address = madeUpAddress
	}
	was := p.style
	switch {
	case verb == 'v' && p.goSyntax:
		p.text += "(" + v.Type().String() + ")("
		if address == 0 {
			p.text += "nil"
		} else {
			p.basic(address, 'v', integerVerbs)
		}
		p.text += ")"
	case verb == 'v' && address == 0:
		p.padded("<nil>")
	case verb == 'v' || verb == 'p':
		p.sharp = !p.sharp
		p.basic(address, 'x', integerVerbs)
	default:
		p.basic(address, verb, integerVerbs)
	}
	p.style = was
}

// requireUnread refuses text that depends on addresses, unless it makes no difference.
func (p *printer) requireUnread(what string) {
	if !p.unread {
		prim.Refuse("formatting " + what + " into text that the program can read (objects have no addresses here)")
	}
}
