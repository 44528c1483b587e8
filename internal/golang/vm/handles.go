package vm

// This file asks, from types alone, whether a caller could end a wait without
// calling one of the object's methods.

import (
	"go/types"
	"slices"

	"github.com/linrefine/linrefine/internal/golang/source"
)

// A handleSearch looks through the types of what an object gives to its callers.
type handleSearch struct {
	object   types.Type // without a pointer
	forLocks bool       // the wait is for locks, which no channel can end
	seen     map[types.Type]bool
}

// givesHandles reports whether a result or an exported field of the object may let
// a caller release a lock or, unless forLocks is set, use a channel.
func (m *machine) givesHandles(forLocks bool) bool {
	receiver := m.Program.TypeAt(m.image.rootTag).Go
	h := handleSearch{object: withoutPointer(receiver), forLocks: forLocks, seen: map[types.Type]bool{}}
	for method := range types.NewMethodSet(receiver).Methods() {
		if !method.Obj().Exported() || fromSync(method) {
			continue
		}
		for result := range method.Type().(*types.Signature).Results().Variables() {
			// The object itself, or another like it, has only the methods that are tried anyway.
			if !types.Identical(withoutPointer(result.Type()), h.object) && h.isHandle(result.Type()) {
				return true
			}
		}
	}
	fields, ok := h.object.Underlying().(*types.Struct)
	return ok && !forLocks && slices.ContainsFunc(slices.Collect(fields.Fields()), func(field *types.Var) bool {
		_, channel := field.Type().Underlying().(*types.Chan)
		return channel && field.Exported()
	})
}

func (h handleSearch) isHandle(t types.Type) bool {
	if h.seen[t] {
		return false
	}
	h.seen[t] = true
	switch u := t.Underlying().(type) {
	case *types.Signature:
		return true
	case *types.Chan:
		return !h.forLocks
	case *types.Interface: // an error, or a value of the caller's own, is only data
		return !u.Empty() && !types.Identical(t, types.Universe.Lookup("error").Type())
	case *types.Pointer:
		return types.Identical(u.Elem(), h.object) || source.IsLock(u.Elem()) || h.isHandle(u.Elem())
	case *types.Struct:
		for field := range u.Fields() {
			if h.isHandle(field.Type()) {
				return true
			}
		}
	case interface{ Elem() types.Type }: // a slice, an array or a map
		return h.isHandle(u.Elem())
	}
	return false
}

func withoutPointer(t types.Type) types.Type {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		return pointer.Elem()
	}
	return t
}
