package runtime

import "linrefine/clock"

// Packages reach this by //go:linkname. It is time's runtimeNano too.
func nanotime() int64 { return clock.Monotonic() }
