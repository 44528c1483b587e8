package fmt

// This file writes maps, in the order of their keys.

import "reflect"

type entry struct{ key, value reflect.Value }

func (p *printer) mapping(v reflect.Value, verb rune) {
	if p.goSyntax && v.IsNil() {
		p.text += v.Type().String() + "(nil)"
		return
	}
	var entries []entry
	reflect.EachEntry(v, func(key, value reflect.Value) {
		entries = append(entries, entry{key, value})
		for i := len(entries) - 1; i > 0 && p.compare(entries[i].key, entries[i-1].key) < 0; i-- {
			entries[i], entries[i-1] = entries[i-1], entries[i]
		}
	})
	p.enclose(v.Type().String(), "map[", "]", len(entries), func(i int) {
		p.part(entries[i].key, verb, false)
		p.text += ":"
		p.part(entries[i].value, verb, false)
	})
}

// compare orders two keys of one type.
func (p *printer) compare(a, b reflect.Value) int {
	switch kind := a.Kind(); {
	case a.CanInt():
		return order(a.Int(), b.Int())
	case a.CanUint():
		return order(a.Uint(), b.Uint())
	case a.CanFloat():
		return order(a.Float(), b.Float())
	case kind == reflect.String:
		return order(a.String(), b.String())
	case kind == reflect.Bool:
		return falseFirst(a.Bool(), b.Bool())
	case kind == reflect.Struct:
		return p.compareParts(a, b, a.NumField(), reflect.Value.Field)
	case kind == reflect.Array:
		return p.compareParts(a, b, a.Len(), reflect.Value.Index)
	case a.CanComplex():
		x, y := a.Complex(), b.Complex()
		if c := order(real(x), real(y)); c != 0 {
			return c
		}
		return order(imag(x), imag(y))
	case a.IsNil() || b.IsNil():
		return falseFirst(!a.IsNil(), !b.IsNil())
	case kind == reflect.Interface && a.Elem().Type() == b.Elem().Type():
		return p.compare(a.Elem(), b.Elem())
	}
	p.requireUnread("a map whose keys are ordered by the addresses of objects or of types")
	return 0
}

func (p *printer) compareParts(a, b reflect.Value, n int, part func(reflect.Value, int) reflect.Value) int {
	for i := range n {
		if c := p.compare(part(a, i), part(b, i)); c != 0 {
			return c
		}
	}
	return 0
}

// order puts a NaN first.
func order[T int64 | uint64 | float64 | string](a, b T) int {
	if a != a || b != b {
		return falseFirst(a == a, b == b)
	}
	return falseFirst(a > b, b > a)
}

func falseFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}
