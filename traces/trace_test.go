package traces

import (
	"strings"
	"testing"
)

func TestTraceRemovesFiniteStuttering(t *testing.T) {
	// What follows a bar repeats for ever.
	for behaviour, want := range map[string]string{
		"|": "|", "aabccca|": "abca|", "aab|bb": "a|b", "|a": "|a", "ab|c": "ab|c",
		"a|abba": "|ab", "|abab": "|ab", "cc|aabca": "|cab", "ca|bbaa": "c|ab",
	} {
		stem, cycle, _ := strings.Cut(behaviour, "|")
		trace := Trace(Lasso[byte]{[]byte(stem), []byte(cycle)})
		if got := string(trace.Stem) + "|" + string(trace.Cycle); got != want {
			t.Errorf("trace(%s) = %s, want %s", behaviour, got, want)
		}
	}
}
