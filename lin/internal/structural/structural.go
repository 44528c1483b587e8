// Package structural compares and hashes values of any type by their content.
package structural

import (
	"hash/maphash"
	"reflect"
)

var seed = maphash.MakeSeed()

// Equal returns reflect.DeepEqual for T, or something faster that agrees with it.
func Equal[T any]() func(a, b T) bool {
	if isFlat(reflect.TypeFor[T]()) {
		return func(a, b T) bool { return any(a) == any(b) }
	}
	return func(a, b T) bool { return reflect.DeepEqual(a, b) }
}

// Hash returns a function that gives one number to values that are Equal.
func Hash[T any]() func(T) uint64 {
	if isFlat(reflect.TypeFor[T]()) {
		return func(v T) uint64 { return maphash.Comparable(seed, any(v)) }
	}
	return func(v T) uint64 { return hash(reflect.ValueOf(v), 0) }
}

// isFlat reports whether == looks at all the content of a value of the type.
func isFlat(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Interface, reflect.Func:
		return false
	case reflect.Array:
		return isFlat(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			if !isFlat(field.Type) {
				return false
			}
		}
	}
	return true
}

// maxDepth is the number of references that hash follows. It ends cycles.
const maxDepth = 6

func hash(v reflect.Value, depth int) (h uint64) {
	mix := func(x uint64) { h = (h^h>>32)*0x9E3779B97F4A7C15 + x + 1 }
	switch kind := v.Kind(); {
	case kind == reflect.Invalid || depth > maxDepth:
	case v.CanInt():
		mix(uint64(v.Int()))
	case v.CanUint():
		mix(v.Uint())
	case v.CanFloat():
		mix(maphash.Comparable(seed, v.Float()))
	case kind == reflect.Bool:
		mix(maphash.Comparable(seed, v.Bool()))
	case kind == reflect.String:
		mix(maphash.String(seed, v.String()))
	case kind == reflect.Pointer || kind == reflect.Interface:
		mix(hash(v.Elem(), depth+1))
	case kind == reflect.Slice || kind == reflect.Array:
		for i := range v.Len() {
			mix(hash(v.Index(i), depth+1))
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			mix(hash(v.Field(i), depth))
		}
	case kind == reflect.Map: // in no order
		for key, value := range v.Seq2() {
			h += maphash.Comparable(seed, [2]uint64{hash(key, depth+1), hash(value, depth+1)})
		}
	}
	return h
}
