// Package testkit makes random models and decides them by brute force, for
// the property tests of the fast checks. Its oracles share no code with
// internal/possible or the searches, on purpose.
package testkit

import (
	"os"
	"strconv"
	"testing"
)

// Seeds runs a subtest for each of n seeds, which the subtest is named after.
//
// A plain go test has time for a quarter of them, and -short for a tenth. In a long
// run LINREFINE_SCALE multiplies n. LINREFINE_SEED gives the first seed.
func Seeds(t *testing.T, n int, test func(t *testing.T, seed uint64)) {
	t.Helper()
	failures := 0
	for _, seed := range SeedList(t, n) {
		if !t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) { test(t, seed) }) {
			failures++
		}
		if failures == 5 {
			break
		}
	}
}

// Long reports whether LINREFINE_SCALE is set, which asks for all that a plain go test leaves out.
func Long(t *testing.T) bool { return setting(t, "LINREFINE_SCALE", 0) > 0 }

// OnlyLong skips the test unless the run is long.
func OnlyLong(t *testing.T) {
	if !Long(t) {
		t.Skip("set LINREFINE_SCALE=1 to run it")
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
