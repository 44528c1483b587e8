package lin_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/lin/internal/historytest"
	"github.com/linrefine/linrefine/model/verdict"
)

// The test suites of Porcupine and Knossos are not ours to ship. docs/histories.md says how to lay them out.
func TestPublicHistories(t *testing.T) {
	publicHistories := os.Getenv("LINREFINE_HISTORIES")
	if publicHistories == "" {
		t.Skip("LINREFINE_HISTORIES does not name a folder of public histories")
	}
	table, err := os.ReadFile(filepath.Join(publicHistories, "expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	rows := strings.Split(strings.TrimSpace(string(table)), "\n")[1:]
	for _, row := range rows {
		columns := strings.Split(row, "\t")
		file, want := columns[0], verdict.Fails
		if columns[3] == "linearizable" {
			want = verdict.Holds
		}
		text, err := os.ReadFile(filepath.Join(publicHistories, file))
		if err != nil {
			t.Fatal(err)
		}
		h := historytest.Read(t, string(text))
		specs := []lin.HistorySpec{{Name: columns[1], Initial: columns[2]}}
		if strings.Contains(file, "etcd_") { // as Porcupine reads them
			specs = append(specs, lin.HistorySpec{FailedCAS: true})
		}
		for _, spec := range specs {
			r, err := lin.CheckHistory(t.Context(), h, spec, lin.HistoryOptions{Linearization: true})
			if err != nil {
				t.Fatalf("%s: %v", file, err)
			}
			check := r.Checks[verdict.Linearizability]
			if check.Verdict != want {
				t.Errorf("%s with %+v: %s, want %s", file, spec, check.Verdict, want)
			} else if want == verdict.Fails {
				w := check.Witnesses[0]
				isExcerpt := strings.Contains(strings.Join(w.Notes, ""), "excerpt")
				if !strings.HasPrefix(w.Summary, "The first return") || len(w.History) > 60 || isExcerpt {
					t.Errorf("%s: a witness of %d events: %s %v", file, len(w.History), w.Summary, w.Notes)
				}
			}
		}
	}
	if len(rows) == 0 {
		t.Error("expected.tsv lists no histories")
	}
}
