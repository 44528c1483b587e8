//go:build !linux

package hugepage

// Advise does nothing on this system.
func Advise[T byte | uint64](array []T) {}
