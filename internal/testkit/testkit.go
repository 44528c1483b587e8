// Package testkit makes random models and decides them by brute force, for
// the property tests of the fast checks.
package testkit

import (
	"os"
	"strconv"
	"testing"
)

// Seeds runs a subtest for each of n seeds, which the subtest is named after.
//
// For a longer run, LINREFINE_SCALE multiplies n and LINREFINE_SEED gives the
// first seed. With -short there are a tenth as many.
func Seeds(t *testing.T, n int, test func(t *testing.T, seed uint64)) {
	t.Helper()
	if n *= setting(t, "LINREFINE_SCALE", 1); testing.Short() {
		n = (n + 9) / 10
	}
	first := setting(t, "LINREFINE_SEED", 0)
	for seed, failures := first, 0; seed < first+n && failures < 5; seed++ {
		if !t.Run(strconv.Itoa(seed), func(t *testing.T) { test(t, uint64(seed)) }) {
			failures++
		}
	}
}

func setting(t *testing.T, name string, otherwise int) int {
	text := os.Getenv(name)
	if text == "" {
		return otherwise
	}
	n, err := strconv.Atoi(text)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return n
}
