// Package library holds programs that use the standard library. A test calls each
// method, compiled and interpreted, and the two must return the same text.
package library

// Topics returns the type that each file is about.
func Topics() map[string]any {
	return map[string]any{
		"format.go":  new(Format),
		"reflect.go": new(Reflect),
		"plain.go":   new(Plain),
		"effects.go": new(Effects),
		"chance.go":  new(Chance),
	}
}
