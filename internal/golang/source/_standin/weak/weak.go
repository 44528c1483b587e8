package weak

import "linrefine/prim"

type Pointer[T any] struct{ target *T }

func Make[T any](ptr *T) Pointer[T] {
	prim.Note("No garbage is collected, so a weak pointer never becomes nil.")
	return Pointer[T]{ptr}
}

func (p Pointer[T]) Value() *T { return p.target }
