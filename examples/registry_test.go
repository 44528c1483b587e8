package examples

import "testing"

func TestEntriesAreComplete(t *testing.T) {
	seen := map[string]bool{}
	for _, e := range All() {
		if seen[e.Name] {
			t.Errorf("two examples are named %s", e.Name)
		}
		seen[e.Name] = true
		if e.Title == "" || len(e.Want) == 0 {
			t.Errorf("%s needs a title and an expected verdict", e.Name)
		}
		if _, err := e.Source(); err != nil {
			t.Errorf("%s: %v", e.Name, err)
		}
	}
}
