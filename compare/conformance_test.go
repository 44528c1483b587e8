package compare_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/compare"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

// TestConformance checks small generated models. Their expected verdicts, and
// the kinds of failure of trace refinement, come from a separate implementation
// of the semantics that has no reductions. Never bend a row to the checker.
func TestConformance(t *testing.T) {
	dir := filepath.Join("testdata", "conformance")
	table, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.Trim(string(table), "\n"), "\n")[1:] {
		row := append(strings.Split(line, "\t"), "")
		t.Run(row[0], func(t *testing.T) {
			var options []load.Option
			for _, flag := range strings.Split(row[1], "--")[1:] {
				name, value, _ := strings.Cut(strings.TrimSpace(flag), " ")
				options = append(options, load.Option{Name: name, Value: value})
			}
			want := append(slices.Clone(row[2:8]), strings.Trim(row[8], "-"))
			variants := [][]load.Option{options}
			if testkit.Long(t) {
				variants = append(variants, append(options, noReduce))
			}
			for _, options := range variants {
				m, err := load.Path(t.Context(), filepath.Join(dir, row[0]), options...)
				if err != nil {
					t.Fatal(err)
				}
				r, err := compare.Check(t.Context(), m, compare.Options{})
				if err != nil {
					t.Fatalf("with %v: %v", options, err)
				}
				var got []string
				for _, name := range sixChecks {
					got = append(got, string(r.Overall(name)))
				}
				got = append(got, strings.Join(kinds(r.Checks[verdict.TraceRefinement]), ","))
				if !slices.Equal(got, want) {
					t.Errorf("with %v:\n got %v\nwant %v", options, got, want)
				}
			}
		})
	}
}
