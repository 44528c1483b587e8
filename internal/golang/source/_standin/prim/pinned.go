package prim

import "unsafe"

// pinned lists the objects whose addresses a run has kept as numbers. Only the
// machine reads and writes it: see vm/addresses.go.
var pinned [32]struct {
	object unsafe.Pointer
	rank   int // its place, from 1, among the objects whose addresses have been ordered; or 0
}
