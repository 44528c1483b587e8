// Package language holds programs that the interpreter and the Go compiler must
// agree on. Each other file is one model, loaded alone. The test makes every
// call of its client's domain in turn, on one object, and compares the results.
package language

// Topics maps each file to a new object of its type.
func Topics() map[string]any {
	return map[string]any{
		"integers.go":   new(Integers),
		"floats.go":     new(Floats),
		"strings.go":    new(Strings),
		"composites.go": new(Composites),
		"slices.go":     new(Slices),
		"maps.go":       new(Maps),
		"functions.go":  new(Functions),
		"control.go":    new(Control),
		"panics.go":     new(Panics),
		"interfaces.go": new(Interfaces),
		"generics.go":   new(Generics),
		"globals.go":    new(Globals),
		"errors.go":     new(Errors),
		"atomics.go":    new(Atomics),
		"sync.go":       new(Sync),
		"channels.go":   new(Channels),
		"library.go":    new(Library),
		"order.go":      new(Order),
		"unsafe.go":     new(Unsafe),
		"complex.go":    new(Complex),
		"steps.go":      new(Steps),
	}
}
