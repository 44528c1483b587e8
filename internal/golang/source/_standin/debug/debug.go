package debug

import "linrefine/prim"

func Stack() []byte { return []byte(prim.StackTrace()) }
func PrintStack()   {}
func FreeOSMemory() {}
