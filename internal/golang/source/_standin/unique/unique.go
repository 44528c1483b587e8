package unique

import "linrefine/prim"

// A Handle holds the value itself, since equal values have equal handles.
type Handle[T comparable] struct {
	value T
	made  bool
}

func Make[T comparable](value T) Handle[T] {
	if value != value {
		prim.Refuse("a call of unique.Make on a value that holds a NaN")
	}
	return Handle[T]{value, true}
}

func (h Handle[T]) Value() T {
	if !h.made {
		return *(*T)(nil) // panics, as in Go
	}
	return h.value
}
