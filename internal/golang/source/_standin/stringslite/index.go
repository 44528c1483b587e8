package stringslite

import "linrefine/prim"

// The real Index chooses its algorithm by the processor.
func Index(s, substr string) int { return prim.Index(s, substr) }
