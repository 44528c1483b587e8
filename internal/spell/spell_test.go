package spell

import "testing"

func TestHint(t *testing.T) {
	names := []string{"queue", "deque", "stack", "set", "example1", "example2", "example3", "example4"}
	const all = "try queue, deque, stack, set, example1, example2, example3, example4"
	for typed, want := range map[string]string{
		"Queue":   "did you mean queue?",
		"qeueu":   "did you mean queue?",
		"stak":    "did you mean stack?",
		"st":      "did you mean stack or set?",
		"exmple4": "did you mean example4?",
		"exam":    "did you mean example1 or example2 or example3?",
		"s":       all,
		"":        all,
		"treap":   all,
	} {
		if got := Hint(typed, names, "try"); got != want {
			t.Errorf("%q: got %q, want %q", typed, got, want)
		}
	}
	if got := Hint("queue", nil, "try"); got != "" {
		t.Errorf("with no candidates: got %q", got)
	}
}
