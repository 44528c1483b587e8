package testkit

import "testing"

// SeedList returns the seeds for a test of n random cases. It is for cases that
// are too many and too small to be a subtest each, and is the one place where
// LINREFINE_SCALE, LINREFINE_SEED and -short are read; see Seeds.
func SeedList(t *testing.T, n int) []uint64 {
	t.Helper()
	switch {
	case Long(t):
		n *= setting(t, "LINREFINE_SCALE", 1)
	case testing.Short():
		n = (n + 9) / 10
	default:
		n = (n + 3) / 4
	}
	first := setting(t, "LINREFINE_SEED", 0)
	seeds := make([]uint64, n)
	for i := range seeds {
		seeds[i] = uint64(first + i)
	}
	return seeds
}
