package maps

import "linrefine/prim"

// The runtime supplies this one to the real package.
func clone(m any) any { return prim.CloneMap(m) }
