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
// For a longer run, LINREFINE_SCALE multiplies n and LINREFINE_SEED gives the
// first seed. With -short there are a tenth as many.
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

// Long reports whether LINREFINE_SCALE asks for more than go test has time for.
func Long(t *testing.T) bool { return setting(t, "LINREFINE_SCALE", 1) > 1 }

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
